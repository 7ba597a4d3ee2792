"""Play what the dispatchers did on a day, and what they usually do where no log says."""
