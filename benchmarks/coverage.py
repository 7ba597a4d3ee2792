"""Whether 95% intervals are that: a policy against itself with other seeds differs by nothing."""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

from benchmarks.common import Targets
from tbp import Settings, load_day
from tbp.analysis.intervals import mean_interval
from tbp.experiments.cache import Cache
from tbp.experiments.redraws.questions import DayFigures
from tbp.experiments.redraws.replay_spec import redraw_specs
from tbp.experiments.redraws.shuffling import USUAL_REDRAWS
from tbp.experiments.redraws.verdicts import figure_of
from tbp.experiments.runner import Runner
from tbp_core.policies.catalogue import BUILT_IN

TRIALS = 100
OTHER_SEEDS = 1_000_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--policy", default="semi", choices=BUILT_IN)
    parser.add_argument("--every", type=int, default=1)
    options, day = parser.parse_args(), load_day("small")
    questions = [
        DayFigures(replace(spec, settings=replace(spec.settings, seed=spec.settings.seed + more)))
        for first in range(0, TRIALS * USUAL_REDRAWS, USUAL_REDRAWS)
        for spec in redraw_specs(
            day, BUILT_IN[options.policy], Settings(seed=first, every=options.every), USUAL_REDRAWS
        )
        for more in (0, OTHER_SEEDS)
    ]
    with tempfile.TemporaryDirectory() as folder, Runner(Cache(Path(folder))) as runner:
        answers = runner.run_all(questions)
    targets = Targets()
    for figure in ("objective", "missed_bags_with_queueing"):
        pairs = figure_of(answers, figure).reshape(TRIALS, USUAL_REDRAWS, 2)
        covered = sum(mean_interval(trial[:, 1] - trial[:, 0]).sign == 0 for trial in pairs)
        targets.at_least(f"{figure}: intervals that cover zero", covered, 90, f"/{TRIALS}")
    targets.exit()


if __name__ == "__main__":
    main()
