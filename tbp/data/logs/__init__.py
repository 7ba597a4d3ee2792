"""Read a log of real decisions, and play it as a policy."""
