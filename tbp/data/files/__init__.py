"""Turn files into grids of text and back. `sheets.py` lists the formats; `read.py` reads a day."""
