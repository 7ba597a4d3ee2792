"""Generate made-up days, and offer the samples."""
