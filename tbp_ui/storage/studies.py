"""Find the studies that the pages have run."""

import contextlib
import hashlib
from pathlib import Path

from tbp import InputError
from tbp.experiments import DESIGN_FILE, Study, StudyDesign, read_design
from tbp_ui.storage.home import home, newest_first


def study_folder(study: Study) -> Path:
    """Return the folder in which the pages keep this study."""
    keys = "".join(run.key + run.variant for run in study.runs)
    return home() / "studies" / hashlib.sha256(keys.encode()).hexdigest()[:12]


def saved_studies() -> dict[Path, StudyDesign]:
    """Return the designs by folder, the latest first, whichever release made them."""
    found = {}
    for path in newest_first((home() / "studies").glob(f"*/{DESIGN_FILE}")):
        with contextlib.suppress(InputError):
            found[path.parent] = read_design(path.parent)
    return found
