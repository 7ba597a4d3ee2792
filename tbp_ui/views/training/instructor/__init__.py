"""These modules draw the parts of the Instructor page."""
