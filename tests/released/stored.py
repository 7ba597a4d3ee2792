"""What the release stored, and what was pinned from its code."""

import json
import shutil
from pathlib import Path

from tests.days import DATA

KEPT_DAYS = {"c2b9dbdb22702dbc": "My Monday", "90937fd1202c6fb6": "small", "72e0ea6a580d22d8": "d1"}
STUDY = "studies/d9ce1bc41208"


def pinned(name):
    return json.loads((Path(__file__).with_name("pinned") / f"{name}.json").read_bytes())


def copy_of(part, folder):
    """Opening may migrate it, so no test opens the original."""
    return shutil.copytree(DATA / "released" / part, folder, dirs_exist_ok=True)
