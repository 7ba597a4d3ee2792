"""What a day is: its tables, its id, its problems and clock times. Nothing here parses files."""
