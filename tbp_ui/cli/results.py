"""Run the commands that put a figure on a day: replay, score, bound and direct-runs."""

import json
import sys
from argparse import Namespace
from contextlib import redirect_stdout, suppress
from dataclasses import asdict, replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from tbp import hindsight_bound, score_plan
from tbp.analysis import (
    PERCENT,
    STATUS_MEANINGS,
    TERM_NAMES,
    dispatch_direct_runs,
    require_vehicles,
    written,
)
from tbp.data import as_csv, write_together
from tbp.experiments import evidence_for
from tbp_core.day import Day, Problem, as_given, counted, one_or_more
from tbp_core.model import (
    Settings,
    SettingsError,
    changed_from_defaults,
    flatten_settings,
    with_changes,
)
from tbp_core.policies import Policy
from tbp_core.replay import Record, Score, describe_corrections, record_replay, result_of
from tbp_ui.cli.days import describe
from tbp_ui.cli.decisions import log_policy_from
from tbp_ui.cli.options import day_and_settings, policy_for, warn
from tbp_ui.reports.caveats import (
    SPREADS,
    WITHOUT_DRIVERS,
    habit_caveat,
    policy_in_words,
    times_in_a_command,
    times_in_words,
)
from tbp_ui.reports.direct_runs import assumptions
from tbp_ui.storage.home import cache

RUN_FORMAT = 1
HANDLING = (*SPREADS, "seed", "drivers", "driver_order")
BAR = "{desc} {percentage:3.0f}%|{bar:30}| {elapsed}, {remaining} left"


def _run_replay(options: Namespace, until: str | None = None) -> tuple[Day, Record, float]:
    """Replay as the options say, with a progress bar, and return also the minute of the end."""
    if getattr(options, "decisions", None):
        of_day = [mapping for mapping in options.map if not mapping.startswith("log.")]
        day, settings = day_and_settings(Namespace(**vars(options) | {"map": of_day}))
        policy: Policy = log_policy_from(options, day)
    elif getattr(options, "code", None):
        raise SettingsError("--code goes with --decisions")
    else:
        day, settings = day_and_settings(options)
        policy = policy_for(options.policy, day)
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)  # fail before the work, not after
    bar = tqdm(total=1000, desc=policy.label, bar_format=BAR, mininterval=0.5, file=sys.stderr)

    def progress(share: float) -> None:
        bar.update(round(1000 * share) - bar.n)

    with bar, redirect_stdout(sys.stderr):  # what a policy prints must stay out of the JSON
        record, end = record_replay(day, policy, settings, until, progress)
    if overruled := describe_corrections(record):
        print(f"warning: {overruled}", file=sys.stderr)
    return day, record, end


def replay(options: Namespace) -> None:
    """Replay a day, print its score, and write its tables if asked to."""
    day, record, end = _run_replay(options, options.until)
    result, name = result_of(record, end), record.policy.label
    statuses = {str(k): int(n) for k, n in result.solves["status"].value_counts().items()}
    gaps = result.solves["gap"].dropna()
    report = about_day(day) | asdict(result.score)
    report |= {
        "policy": options.policy or record.policy.name,
        "settings": flatten_settings(record.settings),
        "until": options.until,
        "finished": result.finished,
        "solves": statuses,
        "solve_seconds": float(result.solves["seconds"].sum()),
        "largest_solve_gap": float(gaps.max()) if len(gaps) else None,
        "corrected_trips": result.corrections["trip"].nunique(),
    }
    if options.out:
        files = {
            "assignments.csv": as_csv(result.assignments),
            "solves.csv": as_csv(result.solves.round({"objective": 3, "bound": 3, "seconds": 4})),
        }
        if len(result.corrections):
            files["corrections.csv"] = as_csv(result.corrections)
        files["run.json"] = json.dumps(report, indent=2) + "\n"
        write_together(options.out, files, obsolete=[options.out / "corrections.csv"])
    lines = [describe(day), name if result.finished else f"{name}, until {options.until}"]
    lines += [f"{counted(n, 'solve')}: {STATUS_MEANINGS[status]}" for status, n in statuses.items()]
    lines += filter(None, [habit_caveat(day, record.policy, delays=False)])
    lines += _handling_lines(day, record.settings)
    if len(gaps):
        lines.append(f"Largest gap of a solve to its bound: {gaps.max():.3%}")
    print_report(options, report, lines + _score_lines(result.score))


def score(options: Namespace) -> None:
    """Print the score of a plan from a file."""
    day, settings = day_and_settings(options)
    warnings: list[Problem] = []
    result = score_plan(day, options.plan, settings, warnings=warnings)
    warn([*warnings, *_other_handling(Path(options.plan), settings)])
    lines = [describe(day), *_handling_lines(day, settings), *_score_lines(result)]
    print_report(options, about_day(day) | asdict(result), lines)


def bound(options: Namespace) -> None:
    """Print the least that any plan can score."""
    day, settings = day_and_settings(options)
    seconds = options.time_limit_seconds
    print(f"Solving the whole day, for at most about {as_given(seconds)} s", file=sys.stderr)
    result = hindsight_bound(day, settings, time_limit_seconds=seconds)
    report = about_day(day) | asdict(result)
    del report["plan"]
    no_plan = "With unlimited drivers, no plan" if settings.drivers else "No plan"
    lines = [
        describe(day),
        *_handling_lines(day, replace(settings, drivers=None)),
        f"{no_plan} can score below {result.bound:,.3f} points.",
        f"One plan scores {result.objective:,.3f} ({STATUS_MEANINGS[result.status]}).",
        f"Gap: {result.gap:.3%}",
    ]
    if settings.drivers:
        report["notes"] = [WITHOUT_DRIVERS]
        lines.append(WITHOUT_DRIVERS)
    print_report(options, report, lines)


def direct_runs(options: Namespace) -> None:
    """Replay a day with vehicles, and print and write what their runs saved."""
    require_vehicles(options.vehicles)
    day, record, end = _run_replay(options)
    result = dispatch_direct_runs(record, end, options.vehicles, bound=options.bound)
    settings, policy = record.settings, record.policy
    runs, saved, bound = result.runs, result.saved_bags, result.bound
    missed = result.replay.score.missed_bags_with_queueing
    flown = float(runs["saved_bags"][runs["passenger_flew"]].sum())
    notes = [assumptions(day, record.timeline.hub, settings), times_in_a_command(day, settings)]
    notes += filter(None, [habit_caveat(day, policy, delays=False), evidence_for([day], cache())])
    report = about_day(day) | {
        "policy": options.policy or policy.name,
        "vehicles": options.vehicles,
        "runs": len(runs),
        "objective": result.replay.score.objective,
        "missed_bags_with_queueing": missed,
        "saved_bags": saved,
        "saved_bags_whose_passenger_flew": flown,
        "missed_bags_after_runs": missed - saved,
        "bound": bound,
        "share_of_bound": saved / bound if bound else None,
        "settings": flatten_settings(settings),
        "notes": notes,
    }
    if options.out:
        files = {
            "assignments.csv": as_csv(result.replay.assignments),
            "runs.csv": as_csv(runs.round({"saved_bags": 6})),
            "runs.json": json.dumps(report, indent=2) + "\n",
        }
        write_together(options.out, files)
    tenths = partial(written, decimals=1)
    lines = [
        describe(day),
        f"Under {policy_in_words(policy)}, {tenths(missed, 'bag')} are expected to miss without "
        "direct runs.",
        f"{counted(len(runs), 'run')} by {counted(options.vehicles, 'vehicle')} "
        f"{one_or_more(len(runs), 'saves', 'save')} {tenths(saved)} of them "
        f"({tenths(100 * saved / max(missed, 1e-9), PERCENT)}); the passengers of {tenths(flown)} "
        "flew.",
    ]
    if bound is not None:
        lines.append(f"With hindsight, no runs could save more than {tenths(bound)}.")
    if bound:
        lines.append(f"The dispatcher got at least {tenths(100 * saved / bound, PERCENT)} of that.")
    print_report(options, report, lines + notes)


def about_tbp() -> dict[str, Any]:
    """Return the keys that begin every command's JSON."""
    return {"format": RUN_FORMAT, "tbp_version": version("tbp")}


def as_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Return a table's rows for JSON, with null for an empty cell and times as text."""
    rows: list[dict[str, Any]] = json.loads(
        table.to_json(orient="records", date_format="iso", date_unit="s")
    )
    return rows


def about_day(day: Day) -> dict[str, Any]:
    """Return those keys, and the ones that name a command's day."""
    return about_tbp() | {
        "day": day.name,
        "day_digest": day.digest,
        "synthetic": day.synthetic,
    }


def print_report(options: Namespace, report: dict[str, Any], lines: list[str]) -> None:
    """Print the report as JSON if that was asked for, and otherwise the lines."""
    print(json.dumps(report, indent=2) if options.json else "\n".join(lines))


def _handling_lines(day: Day, settings: Settings) -> list[str]:
    """Say that times vary or that drivers are limited, if so."""
    lines = [times_in_words(day, settings)] if settings.times_vary else []
    return [*lines, f"Drivers: {settings.drivers}"] if settings.drivers else lines


def _other_handling(plan: Path, settings: Settings) -> list[Problem]:
    """Warn if the replay that wrote a plan met other times or drivers than its score will."""
    for name in ("run.json", "runs.json") if plan.name == "assignments.csv" else ():
        with suppress(OSError, ValueError, LookupError, TypeError):  # it need not be ours
            stored = json.loads(plan.with_name(name).read_bytes())["settings"]
            then = with_changes(settings, {one: stored[one] for one in HANDLING})
            other = changed_from_defaults(then, settings)
            if not then.times_vary:
                other.pop("seed", None)
            if not other:
                return []
            flags = " ".join(f"--set {one}={value}" for one, value in other.items())
            cause = f"the replay met other times or drivers; to score as it did, add {flags}"
            return [Problem(name, cause)]
    return []


def _score_lines(score: Score) -> list[str]:
    costs = {f"{TERM_NAMES[term]} ({term})": cost for term, cost in score.terms.items()}
    costs["Total (objective)"] = score.objective
    figures = {
        "Missed bags, expected": score.missed_bags_with_queueing,
        "  without queueing, as in the paper": score.missed_bags,
        "Late bags": score.late_bags,
        "Overload, area minutes": score.overload_minutes,
        "Driving, hours": score.drive_hours,
        "Belt minutes a bag": score.belt_minutes_per_bag,
    }
    lines = ["", f"Cost points for {counted(score.bags, 'bag')} in {counted(score.trips, 'trip')}"]
    lines += [f"  {name:<34}{cost:>16,.3f}" for name, cost in costs.items()]
    lines += ["", *(f"{name:<36}{value:>16,.1f}" for name, value in figures.items())]
    if score.pairing_breaches:
        lines += ["", f"Trips that break pairing: {', '.join(score.pairing_breaches)}"]
    return lines
