"""Hold the replays of days against their bag logs, and say how well they agree."""
