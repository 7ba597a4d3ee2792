"""Gets days into tbp and out again: files, tables, importers, logs, maps and the generator."""
