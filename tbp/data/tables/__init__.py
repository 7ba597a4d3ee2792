"""Turn grids of text into a day's typed tables, and check them."""
