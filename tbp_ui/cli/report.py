"""Run `tbp report`."""

from argparse import Namespace

from tbp.analysis import find_airline, require_vehicles
from tbp.data import is_sample, samples, write_safely
from tbp.experiments import DayFigures, Question, RunsSaved, redraw_specs
from tbp_core.model import SettingsError
from tbp_core.policies import BUILT_IN
from tbp_core.replay import Timeline, replay_to_end
from tbp_ui.cli.days import day_from, describe
from tbp_ui.cli.results import settings_from
from tbp_ui.cli.runner import runner_from
from tbp_ui.reports.briefing import (
    BEST,
    COST_A_BAG,
    REDRAWN,
    WAYS,
    Briefing,
    settings_for,
)
from tbp_ui.reports.take_home import TakeHome


def report(options: Namespace) -> None:
    """Replay a day under the briefing's policies, and write the briefing as one HTML file."""
    require_vehicles(options.vehicles)
    if options.out.suffix.lower() not in (".html", ".htm") or options.out.is_dir():
        raise SettingsError(f"--out must name an .html file, not {options.out}")
    cost = COST_A_BAG if options.cost is None else options.cost
    if not 0 <= cost <= 1e6:
        raise SettingsError(f"--cost must be from 0 to 1,000,000, not {cost:g}")
    settings, day = settings_from(options), day_from(options)
    airline = None if options.airline is None else find_airline(day, options.airline, options.leg)
    options.out.parent.mkdir(parents=True, exist_ok=True)  # fail before the work, not after
    drawn = {way: redraw_specs(day, BUILT_IN[way], settings, options.redraws) for way in REDRAWN}
    questions: list[Question] = [DayFigures(draw) for way in REDRAWN for draw in drawn[way]]
    questions += [RunsSaved(draw, options.vehicles) for draw in drawn[BEST] if options.vehicles]
    with runner_from(options, "replay") as runner:
        answers = runner.run_all(questions)
    timeline, figures = Timeline.of(day), len(REDRAWN) * options.redraws
    records = {w: replay_to_end(timeline, BUILT_IN[w], settings_for(w, settings)) for w in WAYS}
    title = f"Sample: {samples()[day.name].title}" if is_sample(options.day[0]) else day.name
    briefing = Briefing.of(day, title, records.values(), answers[:figures])
    made = TakeHome(briefing, records, options.vehicles, answers[figures:])
    write_safely(options.out, html := made.html(airline, options.leg, BEST, cost).encode())
    print(describe(day))
    print(f"Written to {options.out} ({len(html) / 1e6:.1f} MB)")
