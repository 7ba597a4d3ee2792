"""Describe changes to a day as plain data, and apply them to its timeline."""
