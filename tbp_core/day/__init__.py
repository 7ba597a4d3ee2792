"""This folder says what a day is: its tables, id, problems and times. It parses no files."""
