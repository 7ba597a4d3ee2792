"""What-ifs whose sign is known, judged as the page judges them by default.

More staff in a crowded area must help. Less staff there, slower belts, more bags and larger
spreads must cost points, and fewer drivers must cost bags.
"""

import argparse
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.common import Targets
from tbp import Day, Settings, load_day
from tbp.analysis import Interval, Outcome, mean_interval, written
from tbp.data import with_varying_times
from tbp.data.synthetic.samples import samples
from tbp.experiments import DayFigures, figure_of
from tbp.experiments.cache import Cache
from tbp.experiments.changes.change import Change, ChangeKind
from tbp.experiments.redraws.replay_spec import redraw_specs
from tbp.experiments.redraws.shuffling import USUAL_REDRAWS
from tbp.experiments.redraws.verdicts import effects
from tbp.experiments.runner import Runner
from tbp.experiments.staffing.proposing import staffed_hours
from tbp.experiments.what_ifs.effect import Effect
from tbp_core.policies import Policy
from tbp_core.policies.catalogue import BUILT_IN, DET
from tbp_core.replay.rolling_horizon import replay_to_end
from tbp_core.replay.timeline import Timeline

SHORTAGE, LARGER = 0.65, 1.5
"""These multiply the drivers who get a trip if none waits, and the spreads."""


def known_signs(day: Day) -> list[tuple[Change, int]]:
    outcome = Outcome.of(replay_to_end(Timeline.of(day), DET, Settings(drivers=10_000)))
    areas = outcome.hub.area_names.tolist()

    def is_staffed(hour: Change) -> bool:
        return not outcome.facts.staffing.closures(
            areas.index(hour.area), hour.start + 25, hour.end - 25
        )

    first, second, third, *_ = 3 * list(filter(is_staffed, staffed_hours(outcome, 5)))

    def around(hour: Change, kind: ChangeKind, value: float, minutes: int = 0) -> Change:
        start, end = hour.start - minutes, hour.end + minutes
        return Change(kind=kind, value=value, area=hour.area, start=start, end=end)

    return [
        (around(first, "staffing", 1.2, 60), -1),
        (around(third, "staffing", 1.2), -1),
        (second, -1),
        (around(second, "staffing", 0.8), 1),
        (around(first, "belts", 1.5), 1),
        (Change(kind="bags", value=1.03), 1),
        (Change(kind="drivers", value=round(SHORTAGE * (outcome.facts.driver.max() + 1))), 1),
    ]


def judged(day: Day, policy: Policy) -> Iterator[tuple[str, Interval, int]]:
    """Yield each change in words, with what it adds and the sign that this must have."""
    known, usual = known_signs(day), with_varying_times(day, Settings())
    unload, drive = LARGER * usual.unload_spread, LARGER * usual.drive_spread
    rougher = replace(usual, unload_spread=unload, drive_spread=drive)
    specs, rough = (redraw_specs(day, policy, own, USUAL_REDRAWS) for own in (usual, rougher))
    with tempfile.TemporaryDirectory() as folder, Runner(Cache(Path(folder))) as runner:
        for change, sign in known:
            answers = runner.run_all([Effect(spec, (change,)) for spec in specs])
            figure = "missed_bags_with_queueing" if change.kind == "drivers" else "objective"
            yield str(change), effects(answers)[figure], sign
        after = figure_of(runner.run_all(list(map(DayFigures, rough))), "objective")
    yield (
        f"Spreads {LARGER:g} times as large",
        mean_interval(after - figure_of(answers, "objective")),
        1,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", help="to use as well as the samples")
    parser.add_argument("--policy", default="det", choices=BUILT_IN)
    options, calls = parser.parse_args(), Counter[int]()
    for day in map(load_day, [*samples(), *options.days]):
        for what, added, sign in judged(day, BUILT_IN[options.policy]):
            calls[added.sign * sign] += 1
            call = ("too close to call", "right", "WRONG")[added.sign * sign]
            print(f"{day.name:<8.8}{what:<62}{written(added, sign=True):<34}{call}", flush=True)
    print(f"{calls[1]} clearly right, {calls[0]} too close to call")
    targets = Targets()
    targets.at_least("changes", calls.total(), 60)
    targets.at_most("confidently wrong", calls[-1], 1)
    targets.exit()


if __name__ == "__main__":
    main()
