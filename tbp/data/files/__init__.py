"""Bytes to tables and back: CSV, workbooks and zips, and safe writing."""
