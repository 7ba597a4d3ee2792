"""Replay many days, and find what recurs in them."""
