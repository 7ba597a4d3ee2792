"""This package holds the parts of the Review page."""
