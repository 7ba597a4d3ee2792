"""The Training and Instructor pages: their records, their state and their parts."""
