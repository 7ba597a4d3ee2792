"""Propose shifts, and check them by replays."""
