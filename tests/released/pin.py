"""Pin a release: write pinned/VERSION from the code of the checkout that you stand in.

    PYTHONPATH=. python /path/to/tests/released/pin.py VERSION

First put what that release stores into tests/data/released/VERSION. The tests find both folders by
themselves. Never edit or remake the pins to make a test pass: they are what users rely on.
"""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import outputs
import surface
import visiting

from tbp_core import POLICIES, Settings, load_day
from tbp_core.model.named_settings import flatten
from tbp_ui.navigation import PAGES
from tbp_ui.view import View

HERE = Path(__file__).parent
SAMPLES = ["small", *(f"d{number}" for number in range(1, 10))]
TABS = ["what-if", "staffing", "runs", "studies"]
OTHER_WORDS = {"lock": "on-block", "engine": "exact", "effort": "thorough", "price_queueing": True}


def queries(home):
    """Give every part that an address can have, away from its default, and the stored ids."""
    settings = flatten(Settings()).items()
    wanted = [{name: str(OTHER_WORDS.get(name) or value + 1) for name, value in settings}]
    wanted += [{"day": day, "t": "25:30"} for day in SAMPLES]
    wanted += [{"day": path.stem} for path in sorted(home.glob("*/*.zip"))]
    wanted += [
        {"t": "08:05", "policy": first, "a": first, "b": second}
        for first, second in zip(POLICIES, [*POLICIES[1:], POLICIES[0]], strict=True)
    ]
    for path in sorted(home.glob("logs/*/*.json")):
        wanted.append(
            {"day": path.parent.name} | dict.fromkeys(("policy", "a"), f"log-{path.stem}")
        )
    wanted += [{"what_if": path.stem} for path in sorted(home.glob("what-ifs/*.json"))]
    wanted += [
        {"redraws": "7", "delays": "true", "vehicles": "2", "show": "apron"},
        {"step": "3", "guest": "Hubwing"},
        {"tab": "staffing", "find": "XH100", "period": "true", "dispatchers": "true"},
        {"from": "07:00", "to": "25:00", "airline": "Hubwing", "area": "WEST", "terminal": "A"},
    ]
    found = [View.at_address(parts).address() for parts in wanted]
    assert list(map(surface.lost, wanted, found)) == [[]] * len(wanted)
    return found


def tabs():
    """Give the title of the tab of Plan that each word in an address opens."""
    visits = {tab: visiting.visit("plan", **visiting.QUICK, tab=tab) for tab in TABS}
    found = {tab: visiting.open_tab(app) for tab, app in visits.items()}
    assert list(found.values()) == [tab.label for tab in visits["what-if"].tabs]
    return found


def pins(release, scratch):
    home = shutil.copytree(HERE.parent / "data" / "released" / release / "home", scratch / "home")
    os.environ["TBP_HOME"] = str(home)
    written = {}
    for run in outputs.RUNS:
        written |= outputs.outputs_of(run, scratch / run)
    return {
        "api": surface.api(),
        "results": surface.results(),
        "command_lines": surface.command_lines(),
        "outputs": written,
        "addresses": {"pages": PAGES, "tabs": tabs(), "queries": queries(home)},
        "sample_ids": {name: load_day(name).digest for name in SAMPLES},
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        found = pins(sys.argv[1], Path(scratch))
    (folder := HERE / "pinned" / sys.argv[1]).mkdir()  # it refuses a release that has its pins
    for name, data in found.items():
        text = json.dumps(data, indent=1, ensure_ascii=False) + "\n"
        (folder / f"{name}.json").write_text(text, "utf-8")
