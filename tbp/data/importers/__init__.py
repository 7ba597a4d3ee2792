"""Make a day of flight lists, in the steps that `pipeline.py` puts in order."""
