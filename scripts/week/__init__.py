"""Simulate a made-up airport bag by bag, and write what its systems would export.

It shares no code with tbp, so that tbp can be held against it.
"""
