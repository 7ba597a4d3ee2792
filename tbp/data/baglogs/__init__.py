"""Read a baggage system's log: where and when each bag went in, and whether it flew."""
