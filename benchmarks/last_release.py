"""Time replays and Compare's verdict beside the last release, which none may fall behind.

The two versions take turns, and swap places in each round, as a shared machine's speed drifts.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np
from playwright.sync_api import Browser

from benchmarks.against_release import ROOT, Replayer, check_out_release, replay, start_replayer
from benchmarks.common import Targets
from benchmarks.verdict_speed import seconds_until, signs
from tbp import Day, load_day
from tbp.analysis.intervals import mean_interval
from tests.browser import Server, chromium, new_page

LAST_RELEASE = "b7c2e67"


def replay_seconds(process: Replayer, day: Day, policy: str, seed: int) -> float:
    return replay(process, day, policy, seed, every=1)[0]


def verdict_seconds(browser: Browser, folder: Path, day: str, _: int) -> float:
    """Time a fresh server with an empty cache, from opening Compare to its verdict."""
    with (
        tempfile.TemporaryDirectory() as home,
        Server(Path(home), day, PYTHONPATH=str(folder)) as server,
    ):
        page, began = new_page(browser), time.perf_counter()
        page.goto(f"{server.url}/compare")
        seconds = seconds_until(began, *signs(page)["/compare"])
        page.context.close()
    return seconds


def compare(targets: Targets, what: str, timers: list[Callable[[int], float]], rounds: int) -> None:
    """Report the new time as a share of the old. The target is missed if it is clearly more."""
    seconds = np.zeros((2, rounds))
    for number in range(rounds):
        for side in (1, 0) if number % 2 else (0, 1):
            seconds[side, number] = timers[side](number)
    ratio, low, high = np.exp(mean_interval(np.log(seconds[1] / seconds[0])))
    old, new = seconds.mean(axis=1)
    print(f"{what}: {old:.2f} s, now {new:.2f} s; ratio {ratio:.3f} ({low:.3f} to {high:.3f})")
    targets.at_most(f"{what}: the low end of the ratio's interval", low, 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("day", nargs="?", default="d1", help="a sample (d1)")
    parser.add_argument("--replays", type=int, default=10, help="of each policy and version")
    parser.add_argument("--verdicts", type=int, default=4, help="of each version")
    options, targets = parser.parse_args(), Targets()
    day, folders = load_day(options.day), (check_out_release(LAST_RELEASE), ROOT)
    with ExitStack() as stack:
        processes = [stack.enter_context(start_replayer(folder)) for folder in folders]
        for policy in ("det", "semi", "semi-plus"):
            timers: list[Callable[[int], float]] = [
                partial(replay_seconds, process, day, policy) for process in processes
            ]
            for timer in timers:
                timer(0)  # so that all is compiled and loaded
            compare(targets, policy, timers, options.replays)
    with chromium() as browser:
        timers = [partial(verdict_seconds, browser, folder, options.day) for folder in folders]
        compare(targets, "Compare's verdict", timers, options.verdicts)
    targets.exit()


if __name__ == "__main__":
    main()
