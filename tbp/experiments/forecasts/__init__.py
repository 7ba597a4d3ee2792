"""Forecast a coming day, by replaying it with the delays of its airport's past days."""
