"""These modules draw the instructor's parts of the Training page."""
