"""`semi-plus` against DET and the careful rule on very bad days, over paired redraws.

The days are samples, and any that are given, with areas closed, half the staff or a bunched wave.
The constants were tuned on other days, but `d1` and `small` served to find why it failed in jams.
"""

import argparse
from dataclasses import replace

import numpy as np

from benchmarks.common import Targets
from benchmarks.rivals import SAMPLES, figures_of, percent_more
from tbp import Day, Settings, load_day
from tbp.data import with_varying_times
from tbp.experiments import Change, redraw_specs
from tbp_core.policies import CAREFUL, DET, SEMI_PLUS
from tbp_core.replay import Timeline

KINDS = ("half the staff", "half closed", "bunched wave", "all closed", "sudden closure")
THREE_HALLS = [
    Change(kind="staffing", value=0, area=area, start=390, end=510)
    for area in ("A-HALL", "B-HALL", "WEST")
]


def troubles(day: Day) -> dict[str, list[Change]]:
    """Return each of KINDS, laid over the two hours in which most bags arrive."""
    timeline = Timeline.of(day)
    hub, starts = timeline.hub, np.arange(0, 1440, 30)
    since = timeline.final.on_block[hub.trips.arrival] - starts[:, None]
    start = int(starts[np.argmax(((since >= 0) & (since < 120)) @ hub.trips.bags)])
    room = timeline.final.staffing.capacity(start // 30, 4, 30).sum(axis=1)
    largest = hub.area_names[np.argsort(-room, kind="stable")].tolist()
    shut = Change(kind="staffing", value=0, start=start, end=start + 120)
    changes = (
        [Change(kind="staffing", value=0.5)],
        [replace(shut, area=area) for area in largest[: len(largest) // 2]],
        [Change(kind="flights", value=60, start=start - 30, end=start + 30)],
        [shut],
        [replace(shut, area=largest[0], announced=start)],
    )
    return dict(zip(KINDS, changes, strict=True))


def bad_days(others: list[str]) -> list[tuple[Day, str, list[Change]]]:
    """Give `small` and the other days every kind, and the full-size samples one each in turn."""
    samples = list(map(load_day, SAMPLES))
    found = [(samples[0], "three halls closed", THREE_HALLS)]
    for number, day in enumerate(samples):
        found.append((day, kind := KINDS[number % len(KINDS)], troubles(day)[kind]))
    for day in map(load_day, ["small", *others]):
        found += [(day, *trouble) for trouble in troubles(day).items()]
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", help="to use as well as the samples")
    parser.add_argument("--redraws", type=int, default=8, help="of each bad day (8)")
    parser.add_argument("--vary", action="store_true", help="let times vary")
    options, worse = parser.parse_args(), 0
    days = bad_days(options.days)
    columns = ("Points, DET", "Bags, DET", "Points, careful", "Bags, careful")
    print(f"{'SEMI+ in % more':<28}{'DET missed':>10}", *(f"{name:>16}" for name in columns))
    for day, kind, changes in days:
        settings = with_varying_times(day, Settings()) if options.vary else Settings()
        each = (redraw_specs(day, p, settings, options.redraws) for p in (SEMI_PLUS, DET, CAREFUL))
        specs = [[spec.with_changes(changes) for spec in row] for row in zip(*each, strict=True)]
        own, *rivals = figures_of(specs)
        more = [one for theirs in rivals for one in map(percent_more, own, theirs)]
        worse += (clearly := any(one.sign > 0 for one in more))
        cells = (f"{f'{one.mean:+.1f} ± {one.high - one.mean:.1f}':>16}" for one in more)
        name = f"{day.name[:7]}, {kind}"
        print(f"{name:<28}{rivals[0][1].mean():>10,.0f}", *cells, "WORSE" * clearly, flush=True)
    targets = Targets()
    targets.at_least("bad days", len(days), 20 if options.days else 15)
    targets.at_most("on which it is clearly worse", worse, 0)
    targets.exit()


if __name__ == "__main__":
    main()
