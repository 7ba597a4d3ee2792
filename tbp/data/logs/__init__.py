"""A log of real decisions: read, played as a policy, and set against the optimiser."""
