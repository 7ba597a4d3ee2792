"""The tables that make up a day: declared, read, checked, written and generated."""
