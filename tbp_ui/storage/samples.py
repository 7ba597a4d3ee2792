"""Keep the samples as they were last read, beside Python's compiled files, to open at once."""

import contextlib
import pickle
from pathlib import Path

import numpy as np
import pandas as pd

from tbp.data import SAMPLE_FOLDER, load_sample, write_safely
from tbp_core.day import Day
from tbp_core.model import UNCERTAINTY_FILE, digest_of, module_fingerprint

FOLDER = Path(__file__).with_name("__pycache__")


def open_sample(name: str) -> Day:
    """Load a sample, from a kept copy while the code, libraries and its files are the same."""
    sources = digest_of([SAMPLE_FOLDER / "recipes.csv", *(SAMPLE_FOLDER / name).glob("*.csv")])
    code = module_fingerprint(load_sample.__module__), digest_of([UNCERTAINTY_FILE])
    kept = FOLDER / f"{name}.{'-'.join([*code, sources, np.__version__, pd.__version__])}.pickle"
    with contextlib.suppress(Exception):  # missing or damaged, in whatever way
        found: Day = pickle.loads(kept.read_bytes())
        return found
    day = load_sample(name)
    _ = day.digest  # so that it is kept too
    with contextlib.suppress(OSError):  # an installation may be read-only
        for older in FOLDER.glob(f"{name}.*.pickle"):
            older.unlink()
        write_safely(kept, pickle.dumps(day))
    return day
