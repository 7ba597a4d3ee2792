"""Ask how many drivers some days need, and what too few would cost."""
