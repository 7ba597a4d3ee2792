"""Make a day of flight lists, in the steps that `pipeline.py` puts in order.

A new source's headings go in `vocabulary.py`, and its statuses in `statuses.py`. One with fixed
headings of its own gets a file like `us_on_time.py`, which `layout.decide_layout` asks.
"""
