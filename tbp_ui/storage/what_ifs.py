"""Keep the what-ifs that users have saved."""

import hashlib
from pathlib import Path

from tbp import Problem
from tbp.data import write_safely
from tbp.experiments import WhatIf
from tbp_ui.storage.files import read_files
from tbp_ui.storage.home import home


def save_what_if(what_if: WhatIf) -> str:
    """Store a what-if and return its id, which is its file's name."""
    text = what_if.as_json().encode()
    key = hashlib.sha256(text).hexdigest()[:12]
    write_safely(home() / "what-ifs" / f"{key}.json", text)
    return key


def saved_what_if(key: str) -> WhatIf | None:
    """Return the what-if with this id, or None if it is missing or cannot be read."""
    return next((one for path, one in saved_what_ifs()[0].items() if path.stem == key), None)


def saved_what_ifs() -> tuple[dict[Path, WhatIf], list[Problem]]:
    """Return the what-ifs by file, and what is wrong with the files that cannot be read."""
    return read_files(sorted((home() / "what-ifs").glob("*.json")), WhatIf.from_json)
