"""Build a day from real flights; the generator supplies what is missing."""
