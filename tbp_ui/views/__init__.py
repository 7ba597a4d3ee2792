"""The panels of each page, a folder a page."""
