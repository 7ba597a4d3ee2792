"""This package holds the panels of the Control room page."""
