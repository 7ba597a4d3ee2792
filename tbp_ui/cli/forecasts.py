"""Run the command that forecasts a coming day, and give other commands that day's history."""

from argparse import Namespace
from pathlib import Path

from tbp.analysis import hour_in_words
from tbp.data import (
    Hints,
    airport_of,
    is_coming,
    load_day,
    usual_policy,
    write_safely,
)
from tbp.experiments import (
    AsPastDays,
    ComingDay,
    DayConnections,
    DayForecast,
    KeptForecast,
    PastDay,
    Runner,
    ask_each_day,
    coming_day,
    connections_of,
    forecast_assumptions,
    forecast_questions,
    forecast_record,
    keep_forecast,
    kept_history,
)
from tbp_core.day import Day
from tbp_core.model import SettingsError
from tbp_ui.cli.options import (
    changes_from,
    day_and_settings,
    hints_from,
    policy_from,
    refuse_failures,
    settings_on,
    sources_in,
)
from tbp_ui.cli.results import about_day, as_records, print_report
from tbp_ui.cli.runner import runner_from
from tbp_ui.reports.forecast import (
    LIKELY,
    forecast_html,
    headline,
    in_tens,
    method_in_words,
    outcome_in_words,
    queues_in_words,
    record_in_words,
    watching_in_words,
)


def forecast(options: Namespace) -> None:
    """Replay a day with past days' delays, and print what to expect of it."""
    if options.out:
        require_html(options.out)
    print_forecast(day_and_settings(options)[0], options)


def require_html(path: Path) -> None:
    """Refuse an --out that is not for a page."""
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise SettingsError(f"--out must name an .html file, not {path}")


def as_coming(day: Day, options: Namespace) -> Day:
    """Return a day as it is, or with its history if it has no actual times or is given one."""
    if not (is_coming(day) or options.history):
        return day
    with runner_from(options, "day") as runner:
        return _with_history(day, options, runner)


def days_to_plan(options: Namespace) -> tuple[list[Day], list[Day]]:
    """Return a command's days as they were given, and the same days after `as_coming`."""
    given = [load_day(source, **hints_from(options)) for source in options.days]
    return given, [as_coming(day, options) for day in given]


def print_forecast(day: Day, options: Namespace, airline: str | None = None) -> None:
    """Make the forecast, keep it for the record, and print it beside what happened, if it has."""
    policy, settings = (
        policy_from(options.policy) if options.policy else None,
        settings_on(day, options),
    )
    has_happened = not is_coming(day) and day.bags > 0
    with runner_from(options, "job", *filter(None, [policy])) as runner:
        coming = _with_history(day, options, runner)
        questions = forecast_questions(coming, policy, settings)
        real = [connections_of(day, policy or usual_policy(day), settings)] if has_happened else []
        answers = runner.run_all([*questions, *real])
        record = forecast_record(airport, runner) if (airport := airport_of(day.digest)) else None
    found = DayForecast(coming, questions, answers[: len(questions)], airline)
    if not (policy or airline or changes_from(options)):
        keep_forecast(day.digest, KeptForecast.of(found))
    more, happened = [], None
    if has_happened and airline is None:
        outcome = DayConnections.unpacked(answers[-1])
        happened, is_counted = outcome.missed, bool(outcome["counted"])
        more.append(outcome_in_words(found.missed_bags, happened, is_counted=is_counted))
    if record and airline is None:
        more += filter(None, [record_in_words(record.table), *record.problems])
    assumed, method = forecast_assumptions(found), method_in_words(found)
    notes = [*assumed, *more, *method]
    lines = [f"{day.name}: {day.date:%F}. {coming.origin}.", "", headline(found), *assumed, *more]
    lines += [queues_in_words(found), *_tables(found), "", *method]
    if options.out:
        write_safely(options.out, forecast_html(found, day.name, more, happened).encode())
        lines.append(f"The forecast is written to {options.out}")
    report = about_day(day) | {
        "date": f"{day.date:%F}",
        "policy": found.policy.name,
        "bags": found.bags,
        "missed_bags": found.missed_bags._asdict(),
        "happened": happened,
        **{t.lower().replace(" ", "_"): as_records(table) for t, table in found.tables.items()},
        "record": as_records(record.table) if record else [],
        "notes": notes,
    }
    print_report(options, report, lines)


def _with_history(day: Day, options: Namespace, runner: Runner) -> ComingDay:
    sources = sources_in(options.history) or kept_history(day.digest)
    found = ask_each_day(sources, AsPastDays(), runner, Hints(**hints_from(options)))
    refuse_failures(found.failures, "the history")
    return coming_day(day, list(map(PastDay.unpacked, found.answers.values())))


def _tables(found: DayForecast) -> list[str]:
    areas, drivers = found.areas, found.drivers
    short = areas["people_needed"] > areas["people_rostered"].round()
    lines = ["", f"{'Where a queue is likely or people are short':<46}Queue  People  Rostered"]
    for row in areas[short | (areas["chance_of_queue"] >= LIKELY)].to_dict("records"):
        where = f"{row['area']}, {hour_in_words(row['hour'])}"
        people = f"{row['people_needed']:>8}{row['people_rostered']:>10g}"
        lines.append(f"{where:<46}{in_tens(row['chance_of_queue']):>4}%{people}")
    peak = drivers.iloc[drivers["drivers_needed"].argmax()]
    most = f"{peak['drivers_needed']:.0f}, from {hour_in_words(int(peak['hour']))}"
    lines = [
        *(lines if lines[2:] else ()),
        "",
        f"Most drivers needed, so that no trip waits: {most}.",
    ]
    lines += ["", f"{'Connections to watch':<46}Minutes  Bags  Chance"]
    for row in found.connections.to_dict("records"):
        figures = f"{row['minutes']:>7.0f}{row['bags']:>6.0f}{in_tens(row['chance']):>7}%"
        lines.append(f"{row['arrival'] + ' to ' + row['departure']:<46}{figures}")
    return [*lines, watching_in_words(found)]
