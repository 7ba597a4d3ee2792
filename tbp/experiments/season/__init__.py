"""Many days, reviewed together."""
