"""Flight lists made into a day: files, tables, columns, rows, and then what they lack."""
