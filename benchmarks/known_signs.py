"""What-ifs whose sign is known, judged as the page judges them by default.

More staff in a crowded area must help. Less staff there, slower belts and more bags must hurt.
"""

import argparse
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.common import Targets
from tbp import Day, Settings, load_day
from tbp.analysis.outcome import Outcome
from tbp.data.synthetic.samples import samples
from tbp.experiments.cache import Cache
from tbp.experiments.changes.change import Change, ChangeKind
from tbp.experiments.redraws.replay_spec import redraw_specs
from tbp.experiments.redraws.shuffling import USUAL_REDRAWS
from tbp.experiments.redraws.verdicts import effects
from tbp.experiments.runner import Runner
from tbp.experiments.staffing.proposing import staffed_hours
from tbp.experiments.what_ifs.effect import Effect
from tbp_core.policies.catalogue import BUILT_IN, DET
from tbp_core.replay.rolling_horizon import replay_to_end
from tbp_core.replay.timeline import Timeline
from tbp_ui.reports.plots import with_interval


def known_signs(day: Day) -> list[tuple[Change, int]]:
    outcome = Outcome.of(replay_to_end(Timeline.of(day), DET, Settings()))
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
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="*", help="to use as well as the samples")
    parser.add_argument("--policy", default="det", choices=BUILT_IN)
    options, calls = parser.parse_args(), Counter[int]()
    for day in map(load_day, [*samples(), *options.days]):
        known = known_signs(day)
        specs = redraw_specs(day, BUILT_IN[options.policy], Settings(), USUAL_REDRAWS)
        with tempfile.TemporaryDirectory() as folder, Runner(Cache(Path(folder))) as runner:
            questions = [Effect(spec, (change,)) for change, _ in known for spec in specs]
            answers = runner.run_all(questions)
        for at, (change, sign) in enumerate(known):
            cost = effects(answers[at * len(specs) :][: len(specs)])["objective"]
            calls[cost.sign * sign] += 1
            call = ("too close to call", "right", "WRONG")[cost.sign * sign]
            print(f"{day.name:<8.8}{change!s:<62}{with_interval(cost):<34}{call}", flush=True)
    print(f"{calls[1]} clearly right, {calls[0]} too close to call")
    targets = Targets()
    targets.at_least("changes", calls.total(), 60)
    targets.at_most("confidently wrong", calls[-1], 1)
    targets.exit()


if __name__ == "__main__":
    main()
