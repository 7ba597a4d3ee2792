"""The two engines each take a window and return a plan."""
