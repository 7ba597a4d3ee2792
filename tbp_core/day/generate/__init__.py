"""A seeded generator of synthetic days. Inside it, times are minutes from midnight."""
