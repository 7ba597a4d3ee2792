"""This package holds the panels of the Compare page."""
