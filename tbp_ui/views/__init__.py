"""This package holds each page's own panels, in a folder a page."""
