"""Proposed shifts: their rules, their prices, the MILP, and the check by replays."""
