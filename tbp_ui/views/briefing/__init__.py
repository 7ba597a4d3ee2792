"""The Briefing page tells the story of a day, to be read or presented."""
