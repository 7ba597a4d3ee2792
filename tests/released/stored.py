"""What the releases stored, and what was pinned from their code."""

import json
import shutil
from pathlib import Path

from tests.days import DATA

STORED, PINNED = DATA / "released", Path(__file__).with_name("pinned")
RELEASES = sorted(folder.name for folder in PINNED.iterdir())


def pinned(name, release="0.1"):
    return json.loads((PINNED / release / f"{name}.json").read_bytes())


def stored(pattern):
    """List the stored files of every release that match, each as `release/path`."""
    found = sorted(path.relative_to(STORED).as_posix() for path in STORED.glob(f"*/{pattern}"))
    assert found
    return found


def copy_of(part, folder, release="0.1"):
    """Copy a stored folder. Opening may migrate it, so no test opens the original."""
    return shutil.copytree(STORED / release / part, folder, dirs_exist_ok=True)
