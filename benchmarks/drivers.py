"""Does serving the tightest trip first save bags? By real paired replays, with times that vary."""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.common import Targets
from benchmarks.rivals import SAMPLES
from tbp import Settings, load_day
from tbp.analysis import mean_interval, written
from tbp.data import with_varying_times
from tbp.experiments import Cache, ReplaySpec, Runner, redraw_specs
from tbp.experiments.drivers.driver_questions import ORDERS, DriversBusy, DriverWaits
from tbp_core.policies import DET

SHORTAGES = {"mild": 0.65, "deep": 0.5}
"""The drivers are this share of those who get a trip on the day as it was, if none waits."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", default=SAMPLES)
    parser.add_argument("--redraws", type=int, default=3, help="of each day (3)")
    options = parser.parse_args()
    found: dict[str, list[np.ndarray]] = {name: [] for name in SHORTAGES}
    print(f"{'Missed bags':<12}{'Drivers':>8}{'Enough':>9}{'Ready':>9}{'Tightest':>9}")
    with tempfile.TemporaryDirectory() as folder, Runner(Cache(Path(folder))) as runner:
        for name in options.days:
            day = load_day(name)
            settings = with_varying_times(day, Settings())
            (busy,) = runner.run_all([DriversBusy(ReplaySpec.of(day, DET, settings, None))])
            for shortage, share in SHORTAGES.items():
                count = max(1, round(share * int(busy["used"])))
                short = [replace(settings, drivers=count, driver_order=one) for one in ORDERS]
                questions = [
                    DriverWaits(spec)
                    for own in (settings, *short)
                    for spec in redraw_specs(day, DET, own, options.redraws, delays=True)
                ]
                missed = np.reshape([one["missed"] for one in runner.run_all(questions)], (3, -1))
                found[shortage].append(missed)
                means = "".join(f"{mean:>9,.0f}" for mean in missed.mean(axis=1))
                print(f"{name[:6]:<6}{shortage:<6}{count:>8}{means}", flush=True)
    targets = Targets()
    for shortage, each in found.items():
        enough, ready, tightest = np.hstack(each)
        added, saved = mean_interval(ready - enough), mean_interval(ready - tightest)
        print(
            f"A {shortage} shortage adds {written(added)} missed bags a day, and "
            f"tightest first saves {written(saved)}, over {len(ready)} redraws."
        )
        # It must clearly help in a deep shortage, and do no clear harm in a mild one.
        end, bags = ("least", saved.low) if shortage == "deep" else ("most", saved.high)
        targets.at_least(f"bags saved in a {shortage} shortage, at the {end}", bags, 0)
    targets.exit()


if __name__ == "__main__":
    main()
