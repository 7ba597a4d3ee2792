"""Saved what-ifs."""

import hashlib
from pathlib import Path

from tbp import InputError, Problem
from tbp.data.files.disk import write_safely
from tbp.experiments.what_ifs.saved import WhatIf
from tbp_ui.storage.home import home


def save_what_if(what_if: WhatIf) -> str:
    """Returns its id, which is its file's name."""
    text = what_if.as_json().encode()
    write_safely(
        home() / "what-ifs" / f"{(key := hashlib.sha256(text).hexdigest()[:12])}.json", text
    )
    return key


def saved_what_if(key: str) -> WhatIf | None:
    return next((one for path, one in saved_what_ifs()[0].items() if path.stem == key), None)


def saved_what_ifs() -> tuple[dict[Path, WhatIf], list[Problem]]:
    """With what is wrong with the files that cannot be read."""
    found, problems = {}, list[Problem]()
    for path in sorted((home() / "what-ifs").glob("*.json")):
        try:
            found[path] = WhatIf.from_json(path.read_bytes(), path.name)
        except InputError as error:
            problems += error.problems
    return found, problems
