"""Reads rosters, which say how many people work in each area and when."""
