"""This package does what the server needs around the pages, however it was started."""
