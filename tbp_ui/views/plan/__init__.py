"""This package holds the tabs of the Plan page."""
