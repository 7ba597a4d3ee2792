"""Describes an airport once, and builds its days from that description."""
