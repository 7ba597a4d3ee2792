"""The parts of the Instructor page."""
