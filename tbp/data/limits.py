"""How much tbp takes in. Each is well above a hub ten times Frankfurt's size."""

UPLOAD_MB = 200
UNPACKED_MB = 500
FILES = 10_000
ROWS = 3_000_000
COLUMNS = 2_000
CELLS = 20_000_000
"""In a workbook or JSON file, which is held whole. Repeated and merged cells count in full."""
SHEETS = 1_000
LINE_MB = 4
"""One row of a CSV file, or one tag of a workbook."""
GZIP_PARTS = 50_000
JSON_MB = 200
JSON_VALUES = 10_000_000
NESTING = 64
DIGITS = 100
HEADING_LENGTH = 1_000
AREAS = 200
FLIGHTS = 100_000
DAYS_FROM_THE_MIDDLE = 3
