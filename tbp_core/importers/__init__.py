"""Flight lists and US on-time files, made into a day."""
