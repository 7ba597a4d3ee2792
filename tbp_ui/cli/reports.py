"""Run the commands that write a report: report, on one day, and review, on many."""

from argparse import Namespace

from tbp.analysis import Outcome, find_airline, require_vehicles
from tbp.data import Hints, is_coming, is_sample, samples, write_safely
from tbp.experiments import LeverTrials, evidence_for, require_redraws, review_period
from tbp_core.day import Day, as_given
from tbp_core.model import Settings, SettingsError
from tbp_core.policies import SEMI_PLUS
from tbp_core.replay import Timeline, replay_to_end
from tbp_ui.cli.connections import airline_report
from tbp_ui.cli.days import describe
from tbp_ui.cli.forecasts import print_forecast, require_html
from tbp_ui.cli.options import (
    changes_from,
    day_and_settings,
    hints_from,
    policy_from,
    refuse_failures,
    settings_from,
    several_days,
    sources_in,
)
from tbp_ui.cli.runner import runner_from
from tbp_ui.reports.airport_figures import MOST_MONEY, usual_cost_a_bag
from tbp_ui.reports.caveats import SPREADS, times_in_words
from tbp_ui.reports.many_days import ONE_REPLAY, findings, period_workbook
from tbp_ui.reports.review import expected_under
from tbp_ui.reports.story.lever_steps import summary
from tbp_ui.reports.story.story import Story
from tbp_ui.reports.story.take_home import report_html
from tbp_ui.storage.home import cache


def report(options: Namespace) -> None:
    """Write a day's briefing, a coming day's forecast, or an airline's report on a period."""
    require_vehicles(options.vehicles)
    if options.cost is not None and not 0 <= options.cost <= MOST_MONEY:
        most, given = as_given(MOST_MONEY), as_given(options.cost)
        raise SettingsError(f"--cost must be from 0 to {most}, not {given}")
    is_page = options.out.suffix.lower() in (".html", ".htm") and not options.out.is_dir()
    dated = options.date or options.until or options.target is not None
    if several_days(options.day) or dated or (options.airline and not is_page):
        airline_report(options)
        return
    require_html(options.out)
    day, settings = day_and_settings(options, vary=True)
    airline = None if options.airline is None else find_airline(day, options.airline, options.leg)
    if is_coming(day) or options.history:
        print_forecast(day, Namespace(**vars(options), policy=None, json=False), airline)
    else:
        _briefing(options, day, settings, airline)


def _briefing(options: Namespace, day: Day, settings: Settings, airline: str | None) -> None:
    """Try the levers on a day, and write its story as one HTML file."""
    cost = usual_cost_a_bag(day) if options.cost is None else options.cost
    options.out.parent.mkdir(parents=True, exist_ok=True)  # fail before the work, not after
    require_redraws(options.redraws)
    trials = LeverTrials(day, settings, options.redraws, options.vehicles)
    with runner_from(options, "replay") as runner:
        answers, chosen = trials.run(runner.run_all)
    timeline = Timeline.of(day)
    today = replay_to_end(timeline, trials.baseline, trials.baseline_settings)
    title = f"Sample: {samples()[day.name].title}" if is_sample(options.day[0]) else day.name
    story = Story(
        trials, title, today, Outcome.of(today), cost, answers, chosen, airline, options.leg,
        evidence_for([day], cache()),
    )  # fmt: skip
    html = report_html(story, replay_to_end(timeline, SEMI_PLUS, settings)).encode()
    write_safely(options.out, html)
    print(describe(day), summary(story.for_the_airline_alone()), sep="\n")
    print(story.how_checked, times_in_words(day, settings), sep="\n")
    if settings.times_vary:
        print("For exact times, add", *(f"--set {name}=0" for name in SPREADS))
    print(f"Written to {options.out} ({len(html) / 1e6:.1f} MB)")


def review(options: Namespace) -> None:
    """Replay many days, print what recurs in them, and write it as a workbook."""
    if options.out.suffix.lower() != ".xlsx":
        raise SettingsError(f"--out must name an .xlsx file, not {options.out}")
    policy = policy_from(options.policy) if options.policy else None
    settings_from(options)  # bad ones are refused before a day is read
    sources, hints = sources_in(options.days), Hints(**hints_from(options))
    with runner_from(options, "day", *filter(None, [policy])) as runner:
        period = review_period(sources, policy, changes_from(options), runner, hints)
    if period.summaries:
        write_safely(options.out, period_workbook(period))
        print(*period.notes, period.agreement, sep="\n")
        print(f"{expected_under(period.days['policy'].tolist())}:", *findings(period), sep="\n")
        origins = ". ".join(period.days["origin"].unique())
        print(ONE_REPLAY, f"{origins}.", f"Written to {options.out}", sep="\n")
    refuse_failures(period.failures, "the review")
