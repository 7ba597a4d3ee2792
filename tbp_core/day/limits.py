"""How much tbp takes in. Each is well above a hub ten times Frankfurt's size."""

UPLOAD_MB = 200
UNPACKED_MB = 500
FILES = 10_000
ROWS = 3_000_000
COLUMNS = 2_000
AREAS = 200
FLIGHTS = 100_000
DAYS_FROM_THE_MIDDLE = 3
