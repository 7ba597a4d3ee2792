"""The uncertainty table for days that bring none. It is an assumption: see docs/model.md."""

from functools import cache
from pathlib import Path

import pandas as pd

UNCERTAINTY_FILE = Path(__file__).with_name("uncertainty.csv")


@cache
def built_in_uncertainty() -> pd.DataFrame:
    return pd.read_csv(UNCERTAINTY_FILE)
