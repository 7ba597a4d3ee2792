"""Speed and cost beside the first release, which is checked out from this repository's history.

Both replay the same redraws of full-size days, solving every 2 minutes. Times are taken in this
run, one right after the other. The release's costs never change and take half an hour, so they
are kept in build/ for the next run.
"""

import argparse
import io
import os
import pickle
import queue
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from benchmarks.common import Targets
from tbp.analysis.intervals import mean_interval
from tbp.experiments.cache import Cache, key_of
from tbp.experiments.workers import cores
from tbp_core import Day, load_day, redraw_day

RELEASE = "6517507"
ROOT = Path(__file__).resolve().parents[1]
RELEASED = ROOT / "build" / RELEASE
TIMES_AS_FAST = {"det": 4, "semi": 3, "semi-plus": 2.5}

# It uses only the public API, so that either version can run it.
REPLAYER = """
import pickle, sys, time, tbp_core as tbp
assert tbp.__file__.startswith(sys.argv[1])
tbp.replay_day(tbp.load_day("small"), "semi-plus", tbp.Settings(every=10))
while sys.stdin.buffer.peek(1):
    tables, policy, seed, every = pickle.load(sys.stdin.buffer)
    began = time.perf_counter()
    settings = tbp.Settings(every=every, seed=seed)
    score = tbp.replay_day(tbp.Day("day", tables), policy, settings).score
    pickle.dump((time.perf_counter() - began, score.objective), sys.stdout.buffer)
    sys.stdout.flush()
"""

Replayer = subprocess.Popen[bytes]


def start_replayer(folder: Path) -> Replayer:
    return subprocess.Popen(
        [sys.executable, "-c", REPLAYER, str(folder)],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
    )


def replay(
    process: Replayer, day: Day, policy: str, seed: int, every: int = 2
) -> tuple[float, float]:
    """Return the seconds that it took, and the cost."""
    assert process.stdin and process.stdout
    pickle.dump((day.tables, policy, seed, every), process.stdin)
    process.stdin.flush()
    seconds, cost = pickle.load(process.stdout)
    return seconds, cost


def replay_released(
    process: Replayer, day: Day, policy: str, seed: int, *, timed: bool
) -> tuple[float, float]:
    cache, key = Cache(RELEASED / "costs"), key_of(day.digest, policy, seed)
    if not timed and (kept := cache.get(key)):
        return np.nan, float(kept["cost"])
    seconds, cost = replay(process, day, policy, seed)
    cache.put(key, {"cost": np.array(cost)})
    return seconds, cost


def check_out_release(commit: str = RELEASE) -> Path:
    if not (folder := ROOT / "build" / commit).exists():
        archive = subprocess.check_output(["git", "archive", "--format=zip", commit], cwd=ROOT)
        with zipfile.ZipFile(io.BytesIO(archive)) as files:
            files.extractall(folder)
    return folder


def report(table: pd.DataFrame) -> None:
    targets = Targets()
    for policy, runs in table.groupby("policy", sort=False):
        timed = runs.dropna()
        old, new = timed["old_seconds"].mean(), timed["new_seconds"].mean()
        more = (runs["new_cost"] - runs["old_cost"]).to_numpy() / runs["old_cost"].mean()
        mean, low, high = mean_interval(100 * more)
        what = f"{policy}: {old:.2f} s, now {new:.2f} s, over {len(timed)}"
        targets.at_least(what, old / new, TIMES_AS_FAST[str(policy)], "x")
        what = f"{policy}: extra cost ({low:+.2f} to {high:+.2f}) over {len(runs)}"
        targets.at_most(what, mean, 0.2, "%")
    targets.exit()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", default=[f"d{n}" for n in range(1, 10)])
    parser.add_argument("--redraws", type=int, default=200, help="in all, over the days in turn")
    parser.add_argument("--timed", type=int, default=18, help="at least this many are timed")
    parser.add_argument("--policies", nargs="+", default=list(TIMES_AS_FAST))
    options = parser.parse_args()
    days, free = list(map(load_day, options.days)), queue.SimpleQueue[list[Replayer]]()

    def both(seed: int) -> list[tuple[Any, ...]]:
        day, (old, new) = redraw_day(days[seed % len(days)], seed=seed), free.get()
        try:
            return [
                (
                    policy,
                    *replay_released(old, day, policy, seed, timed=seed < options.timed),
                    *replay(new, day, policy, seed),
                )
                for policy in options.policies
            ]
        finally:
            free.put([old, new])

    check_out_release()
    with ExitStack() as stack:
        for _ in range(cores()):
            free.put([stack.enter_context(start_replayer(folder)) for folder in (RELEASED, ROOT)])
        done = stack.enter_context(ThreadPoolExecutor(cores())).map(both, range(options.redraws))
        rows = [row for rows in tqdm(done, total=options.redraws, mininterval=30) for row in rows]
    columns = ["policy", "old_seconds", "old_cost", "new_seconds", "new_cost"]
    report(pd.DataFrame(rows, columns=columns))


if __name__ == "__main__":
    main()
