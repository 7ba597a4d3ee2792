"""Rank what would save bags on a day: planning, people, direct runs and the timetable."""
