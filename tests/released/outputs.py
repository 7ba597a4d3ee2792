"""Run commands on tiny days, for the keys that `--json` prints and the files that `--out` writes.

It runs on a release's code and on today's alike.
"""

import contextlib
import io
import json
import shutil
import sys
from pathlib import Path

import openpyxl

from tbp_ui.cli import main

DATA = Path(__file__).parents[1] / "data"
QUICK = "--every 30 --workers 1"
RUNS = {
    "replay": "tiny --policy det --every 10 --json --out out",
    "replay, overruled": "tiny --policy leaves_all_out:policy --every 10 --out out",
    "score": "tiny tiny.plan.csv --json",
    "bound": "tiny --json",
    "direct-runs": "tiny --vehicles 1 --every 10 --bound --json --out out",
    "generate": "--bags 300 --areas 2 --seed 0 --out out",
    "generate, a workbook": "--bags 300 --areas 2 --seed 0 --out out/day.xlsx",
    "import": "flights.csv --airport-map map.json --out out",
    "import, a range": "flights.csv --date 2026-03-09 --until 2026-03-09 --out out",
    "setup": "--areas North,South --out out/airport.toml",
    "learn": "flights.csv bag-log.csv --json --out out/airport.toml",
    "validate": "logged --json",
    "fit": "d1 --json --out out/uncertainty.csv",
    "study": f"tiny --seeds 2 {QUICK} --out out",
    "study, redraws": f"tiny --redraws 2 --bound {QUICK} --out out",
    "study, paper": f"tiny --preset paper --seeds 1 {QUICK} --out out",
    "study, omega": f"tiny --preset omega --seeds 1 {QUICK} --out out",
    "what-if": f"tiny what-if.json --redraws 2 {QUICK} --json",
    "staff": f"tiny --curve --redraws 2 {QUICK} --json --out out/staffing.csv",
    "drivers": f"tiny --only 1 --redraws 2 {QUICK} --json",
    "forecast": f"tiny {QUICK} --json --out out/forecast.html",
    "connections": f"tiny {QUICK} --json",
    "review": f"tiny {QUICK} --out out/review.xlsx",
    "report": f"tiny --redraws 2 {QUICK} --out out/report.html",
}
"""Each holds the arguments of the command that its name begins with."""

GATES = [
    {"type": "node", "id": n, "lat": 0, "lon": n / 1000, "tags": {"aeroway": "gate", "ref": ref}}
    for n, ref in enumerate(["A1", "A2"])
]
INPUTS = {
    "leaves_all_out.py": "def policy(observation):\n    return {}\n",
    "what-if.json": '{"format": 3, "changes": [{"kind": "bags", "value": 1.2}]}',
    "map.json": json.dumps({"elements": GATES}),
    "bag-log.csv": """BagTag,InboundFlight,OutboundFlight,InductionLine,FirstScan,Loaded
0014000001,XH1,XH3,NORTH-01,2026-03-09 08:15:10,Y
0014000002,XH1,XH4,NORTH-01,2026-03-09 08:15:20,Y
0014000003,XH2,XH3,SOUTH-01,2026-03-09 08:21:00,N
""",
    "flights.csv": """Flight,A/D,Scheduled,Actual,Stand
XH1,A,2026-03-09 08:00,2026-03-09 08:05,A1
XH2,A,2026-03-09 08:10,2026-03-09 08:10,A2
XH3,D,2026-03-09 09:30,2026-03-09 09:30,A1
XH4,D,2026-03-09 09:50,2026-03-09 09:55,A2
""",
}


def outputs_of(run, folder):
    """Describe what one of RUNS prints and writes, working in a new folder."""
    shutil.copytree(DATA / "tiny", folder / "tiny")
    shutil.copy(DATA / "tiny.plan.csv", folder)
    for name, text in INPUTS.items():
        (folder / name).write_text(text)
    (folder / "out").mkdir()
    arguments, found = RUNS[run].split(), {}
    if "logged" in arguments:
        with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()):
            assert main(["import", "flights.csv", "bag-log.csv", "--out", "logged"]) == 0
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main([run.partition(",")[0], *arguments]) == 0
    sys.modules.pop("leaves_all_out", None)
    if "--json" in arguments:
        found[f"{run} --json"] = _keys(json.loads(printed.getvalue()))
    if "--out" in arguments:
        found[f"{run} --out"] = _contents(folder / "out")
    return found


def _keys(value):
    if isinstance(value, list) and value:
        return _keys(value[0])
    if not isinstance(value, dict):
        return {}
    # The keys of `solves` are the statuses that this replay happened to meet.
    return {key: {} if key == "solves" else _keys(inner) for key, inner in value.items()}


def _contents(path):
    """Give a folder's files, a workbook's sheets, a table's columns or an object's keys."""
    if path.name == "runs":  # a study's, which are named by their settings and the code
        return _merged([_keys(json.loads(run.read_bytes())) for run in sorted(path.iterdir())])
    if path.is_dir():
        return {inner.name: _contents(inner) for inner in sorted(path.iterdir())}
    if path.suffix == ".xlsx":
        return {sheet.title: list(next(sheet.values)) for sheet in openpyxl.load_workbook(path)}
    if path.suffix == ".csv":
        return path.read_text("utf-8-sig").partition("\n")[0].split(",")
    return _keys(json.loads(path.read_bytes())) if path.suffix == ".json" else {}


def _merged(trees):
    keys = dict.fromkeys(key for tree in trees for key in tree)
    return {key: _merged([tree[key] for tree in trees if key in tree]) for key in keys}
