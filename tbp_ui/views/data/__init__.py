"""This package holds the tabs of the Data page."""
