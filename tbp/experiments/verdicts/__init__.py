"""Answers that survive luck: paired replays of many redraws, kept on disk, and their intervals."""
