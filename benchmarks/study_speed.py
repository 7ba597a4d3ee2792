"""A study on two cores against the same study on one."""

import tempfile
import time
from pathlib import Path

from benchmarks.common import Targets
from tbp import Settings, load_day, replay_day
from tbp.experiments.cache import Cache
from tbp.experiments.runner import Runner
from tbp.experiments.studies.running import run_study
from tbp.experiments.studies.study import Study
from tbp.experiments.workers import LocalWorkers
from tbp_core.policies.catalogue import DET, SEMI


def main() -> None:
    replay_day(load_day("small"), "semi", Settings(every=10))
    days = load_day("d8"), load_day("d9")
    study = Study(days=days, policies=(SEMI, DET), seeds=4, settings=Settings(every=2))
    seconds = {}
    for workers in (1, 2):
        with tempfile.TemporaryDirectory() as folder:
            began = time.perf_counter()
            with Runner(Cache(Path(folder, "cache")), LocalWorkers(workers)) as runner:
                assert not run_study(study, Path(folder), runner)
            seconds[workers] = time.perf_counter() - began
    targets = Targets()
    targets.at_least(
        f"{seconds[1]:.0f} s on one core, {seconds[2]:.0f} s on two",
        seconds[1] / seconds[2],
        1.7,
        "x",
    )
    targets.exit()


if __name__ == "__main__":
    main()
