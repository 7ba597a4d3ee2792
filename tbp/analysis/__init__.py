"""Analyse a replay: what a minute or the whole day looked like, and why."""
