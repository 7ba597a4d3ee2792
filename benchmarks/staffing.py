"""Are the proposed shifts cheaper than today's, on redraws that the planner never saw?"""

import argparse
import tempfile
import time
from pathlib import Path

from benchmarks.common import Targets
from tbp import Settings, load_day, replay_day
from tbp.analysis import written
from tbp.experiments.cache import Cache
from tbp.experiments.redraws.shuffling import USUAL_REDRAWS
from tbp.experiments.runner import Runner
from tbp.experiments.staffing.proposing import ShiftPlanner
from tbp.experiments.staffing.shift_rules import ShiftLimits, ShiftRules, capacity_hours
from tbp_core.policies.catalogue import DET

SAMPLES = [f"d{number}" for number in range(1, 10)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", default=SAMPLES)
    names, cheaper, seconds = parser.parse_args().days, 0, []
    replay_day(load_day("small"))
    print(f"{'':<6}{'Hours, % of today':>18}  {'Cost, %':<24}{'Missed bags':<24}Seconds")
    for name in names:
        with tempfile.TemporaryDirectory() as folder, Runner(Cache(Path(folder))) as runner:
            began, day = time.perf_counter(), load_day(name)
            planner = ShiftPlanner([day], DET, Settings(), USUAL_REDRAWS, runner)
            (found,) = planner.propose([ShiftRules.of(day, ShiftLimits())])
            seconds.append(time.perf_counter() - began)
        share = found.hours / capacity_hours(found.rules.today)
        cheaper += found.is_better and share <= 1 + 1e-9
        cost = written(found.cost_percent, sign=True)
        missed = written(found.added["missed_bags_with_queueing"], sign=True)
        print(
            f"{day.name[:5]:<6}{share:>18.1%}  {cost:<24}{missed:<24}{seconds[-1]:.0f}", flush=True
        )
    targets = Targets()
    targets.at_least("share of days that are clearly cheaper", cheaper / len(names), 7 / 9, "")
    targets.at_most("the slowest day", max(seconds), 120, "s")
    targets.exit()


if __name__ == "__main__":
    main()
