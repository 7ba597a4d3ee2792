"""This package holds the tabs of the Analysis page."""
