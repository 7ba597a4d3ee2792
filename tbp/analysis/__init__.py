"""Reading a replay: what a minute looked like, and why."""
