"""This package holds the panels of the Briefing page."""
