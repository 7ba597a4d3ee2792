"""The public functions take whatever a program hands over, and call the parts that do the work."""
