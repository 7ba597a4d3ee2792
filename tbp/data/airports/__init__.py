"""Keeps airports and their days in the data folder, and hands them on as one file."""
