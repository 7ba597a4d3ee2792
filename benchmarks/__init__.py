"""Run each from the checkout's top, as `python -m benchmarks.NAME`, on an idle machine."""
