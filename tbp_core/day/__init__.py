"""What a day is: its tables, their checks and problems, and clock times as text."""
