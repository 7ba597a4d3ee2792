"""Days with no uncertainty table get this one. It is an assumption: see docs/model.md."""

from functools import cache
from pathlib import Path

import pandas as pd

UNCERTAINTY_FILE = Path(__file__).with_name("uncertainty.csv")


@cache
def built_in_uncertainty() -> pd.DataFrame:
    """Read the built-in uncertainty table, once."""
    return pd.read_csv(UNCERTAINTY_FILE)
