"""The generator of made-up days, and the samples."""
