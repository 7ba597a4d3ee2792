"""Plan small vehicles that take tight bags from aircraft to aircraft. See docs/direct-runs.md."""
