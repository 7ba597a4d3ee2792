"""The parts that pages are laid out from, one a file."""
