"""Save what-ifs, and measure what their changes add to a replay."""
