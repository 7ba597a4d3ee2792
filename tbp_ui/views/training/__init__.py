"""These modules draw the parts of the Training page."""
