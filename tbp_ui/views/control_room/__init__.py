"""The parts of the Control room page."""
