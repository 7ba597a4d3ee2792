"""`tbp report`."""

from argparse import Namespace
from dataclasses import replace

from tbp import Day
from tbp.analysis.airlines import Leg, airline_of, airlines_by_bags
from tbp.analysis.direct_runs.fleet import require_vehicles
from tbp.analysis.outcome import Outcome
from tbp.data.files.disk import write_safely
from tbp.data.synthetic.samples import is_sample, samples
from tbp.data.tables.grid import plain_name
from tbp.experiments.redraws.questions import DayFigures, Question
from tbp.experiments.redraws.replays import draws_of
from tbp.experiments.redraws.vehicles import RunsSaved
from tbp_core.day.problems import quoted
from tbp_core.day.wording import listed
from tbp_core.model.settings import SettingsError
from tbp_core.policies.catalogue import BUILT_IN
from tbp_core.replay.loop import replay_through
from tbp_core.replay.timeline import Timeline
from tbp_ui.cli.days import day_from, describe
from tbp_ui.cli.results import settings_from
from tbp_ui.cli.workers import runner_from
from tbp_ui.reports.briefing import BASELINE, BEST, COST_A_BAG, REDRAWN, WAYS, Briefing
from tbp_ui.reports.take_home import TakeHome


def report(options: Namespace) -> None:
    require_vehicles(options.vehicles)
    if options.out.suffix.lower() not in (".html", ".htm") or options.out.is_dir():
        raise SettingsError(f"--out must name an .html file, not {options.out}")
    cost = COST_A_BAG if options.cost is None else options.cost
    if not 0 <= cost <= 1e6:
        raise SettingsError(f"--cost must be from 0 to 1,000,000, not {cost:g}")
    settings, day = settings_from(options), day_from(options)
    airline = None if options.airline is None else _airline(day, options.airline, options.leg)
    options.out.parent.mkdir(parents=True, exist_ok=True)  # fail before the work, not after
    drawn = {way: draws_of(day, BUILT_IN[way], settings, options.redraws) for way in REDRAWN}
    questions: list[Question] = [DayFigures(draw) for way in REDRAWN for draw in drawn[way]]
    questions += [RunsSaved(draw, options.vehicles) for draw in drawn[BEST] if options.vehicles]
    timeline, records, each = Timeline.of(day), {}, options.redraws
    with runner_from(options, "replay") as runner:
        answers = runner.run_all(questions)
    for way in WAYS:
        own = replace(settings, lock="on-block") if way == BASELINE else settings
        records[way] = replay_through(timeline, BUILT_IN[way], own)
    briefing = Briefing(
        day,
        f"Sample: {samples()[day.name].title}" if is_sample(options.day[0]) else day.name,
        {way: Outcome.of(record) for way, record in records.items()},
        {way: answers[at * each :][:each] for at, way in enumerate(REDRAWN)},
    )
    made = TakeHome(briefing, records, options.vehicles, answers[len(REDRAWN) * each :])
    write_safely(options.out, html := made.html(airline, options.leg, BEST, cost).encode())
    print(describe(day))
    print(f"Written to {options.out} ({len(html) / 1e6:.1f} MB)")


def _airline(day: Day, wanted: str, leg: Leg) -> str:
    """By its name in any spelling, or by the code that begins its flight numbers."""
    airlines, flights = airlines_by_bags(day, leg), airline_of(day, leg)
    key = plain_name(wanted)
    coded = {
        str(name)
        for number, name in flights.items()
        if plain_name(str(number)).rstrip("0123456789") == key
    }
    for found in (
        [n for n in airlines if n == wanted],
        [n for n in airlines if plain_name(n) == key],
        coded & set(airlines),
    ):
        if len(found) == 1:
            return next(iter(found))
    known = listed(list(map(quoted, airlines)), 12)
    raise SettingsError(
        f"no airline {quoted(wanted)} has transfer bags on this day; there are {known}"
    )
