"""Write pinned/ from commit 6517507, whose modules this imports. From a checkout of that commit:

    PYTHONPATH=. python /path/to/tests/released/pin.py

Never edit the files to make a test pass: they are what users rely on.
"""

import json
import os
import shutil
import tempfile
from dataclasses import asdict
from pathlib import Path

import surface
from tbp_core.analysis.disruption_text import describe
from tbp_core.day.samples import samples
from tbp_ui.desk import Desk
from tbp_ui.training.sitting import Sitting

from tbp_core import POLICIES, Settings, load_day
from tbp_core.model.named_settings import flatten
from tbp_ui.navigation import PAGES

HERE = Path(__file__).parent


def addresses():
    """Between them, every part that an address can have, away from its default."""
    words = {"lock": "on-block", "engine": "exact", "price_queueing": True}
    changes = {name: words.get(name) or value + 1 for name, value in flatten(Settings()).items()}
    wanted = [{name: str(value) for name, value in changes.items()}]
    wanted += [{"day": day, "t": "25:30"} for day in samples()]
    wanted += [
        {"day": "c2b9dbdb22702dbc", "t": "08:05", "policy": first, "a": first, "b": second}
        for first, second in zip(POLICIES, [*POLICIES[1:], POLICIES[0]], strict=True)
    ]
    return [Desk.at_address(parts).address() for parts in wanted]


def debriefs():
    found = {}
    for sitting in map(Sitting, range(1, 14)):
        if sitting.saved.finished:
            debrief = found[sitting.saved.id] = asdict(sitting.debrief)
            debrief["news"] = list(map(describe, sitting.attempt.stretch.disruptions))
            for review in debrief["reviews"]:
                del review["arrival"]  # a row's number; `flight` is its name
    return found


def write(name, data):
    text = json.dumps(data, indent=1, ensure_ascii=False) + "\n"
    (HERE / "pinned" / f"{name}.json").write_text(text, "utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        home = shutil.copytree(HERE.parent / "data" / "released" / "home", Path(scratch, "home"))
        os.environ["TBP_HOME"] = str(home)
        write("api", surface.api())
        write("results", surface.results())
        write("command_lines", surface.command_lines())
        write("outputs", surface.outputs(Path(scratch)))
        write("addresses", {"pages": PAGES, "queries": addresses()})
        write("sample_ids", {name: load_day(name).digest for name in samples()})
        write("debriefs", debriefs())
