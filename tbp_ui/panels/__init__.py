"""This package holds the panels that several pages share."""
