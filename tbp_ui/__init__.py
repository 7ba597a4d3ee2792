"""This package is the dashboard and the command line. None of it is public Python API."""
