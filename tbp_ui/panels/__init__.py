"""The parts that several pages share, one a file."""
