"""This folder plays a day under a policy and scores it. `result.py` is the way in."""
