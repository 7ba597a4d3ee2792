"""Replay a day with other luck, measure each replay, and draw verdicts from the pairs."""
