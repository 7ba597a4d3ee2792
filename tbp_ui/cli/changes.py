"""Run the commands that measure a change over redraws: what-if and staff."""

from argparse import Namespace
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from tbp import PolicyError
from tbp.analysis import FIGURE_NAMES, Interval
from tbp.data import (
    DISPATCHERS,
    PERSON_RATE,
    Dispatchers,
    Figure,
    Hints,
    as_csv,
    default_settings,
    figure_of,
    load_day,
    write_safely,
)
from tbp.experiments import (
    AsEffects,
    Effect,
    PeriodEffect,
    Proposal,
    ShiftLimits,
    ShiftPlanner,
    ShiftRules,
    WhatIf,
    apply_changes,
    ask_each_day,
    effects,
    evidence_for,
    mean_figures,
    redraw_specs,
    redraws_a_day,
    staffing_table,
)
from tbp_core.day import InputError, Problem
from tbp_core.model import SettingsError, flatten_settings, with_changes
from tbp_core.policies import OWN_NAME
from tbp_core.replay import Timeline, check_memory_needed
from tbp_ui.cli.days import describe
from tbp_ui.cli.forecasts import as_coming
from tbp_ui.cli.options import (
    changes_from,
    day_and_settings,
    hints_from,
    policy_for,
    policy_from,
    refuse_failures,
    settings_from,
    several_days,
    sources_in,
    warn,
)
from tbp_ui.cli.results import about_day, about_tbp, print_report
from tbp_ui.cli.runner import runner_from
from tbp_ui.reports.caveats import (
    BY_MISSED_BAGS,
    habit_caveat,
    period_in_words,
    policy_in_words,
    redraws_in_words,
    times_in_a_command,
    what_if_caveat,
)
from tbp_ui.reports.plots import bags_first, with_interval, without_empty_ends
from tbp_ui.reports.staffing import limits_in_words, method_of, verdict_on
from tbp_ui.storage.home import cache

USUAL_POLICY = "each day's dispatchers, or else DET"
SAME_CHOICES = (
    "The dispatchers are taken to choose as they did, so every redraw gives the same and there is "
    "no interval. With --delays, their habit reacts to the change."
)


def what_if(options: Namespace) -> None:
    """Run a saved what-if on redraws of a day, and print what it changes."""
    saved = WhatIf.from_json(options.file.read_bytes(), str(options.file), policy="")
    if options.policy is None and OWN_NAME.fullmatch(saved.policy):
        raise PolicyError(
            f"{options.file} names {saved.policy}, and a file alone never runs code; "
            f"if you trust it, add --policy {saved.policy}"
        )
    count = saved.redraws if options.redraws is None else options.redraws
    delays = saved.delays if options.delays is None else options.delays
    if sources := several_days(options.day):
        _over_period(options, sources, replace(saved, redraws=count, delays=delays))
        return
    given, settings = day_and_settings(options, saved.settings)
    day = as_coming(given, options)
    policy, delays = policy_for(options.policy or saved.policy, day), delays or day is not given
    draws, timeline = redraw_specs(day, policy, settings, count, delays=delays), Timeline.of(day)
    check_memory_needed(timeline, policy, draws[0].settings)
    try:
        apply_changes(timeline, settings, saved.changes, day)
    except ValueError as error:
        cause = f"does not fit {day.name}: {error}"
        raise InputError([Problem(str(options.file), cause)]) from None

    with runner_from(options, "redraw", policy) as runner:
        answers = runner.run_all([Effect(draw, saved.changes) for draw in draws])
    usual, added = mean_figures(answers), effects(answers)
    notes = [redraws_in_words(day, settings, count, delays=delays), evidence_for([given], cache())]
    habit = habit_caveat(day, policy, saved.changes, delays=delays)
    notes += filter(None, [what_if_caveat(saved.changes), habit])
    changes_drivers = any(change.kind == "drivers" for change in saved.changes)
    by_bags = bool(settings.drivers) or changes_drivers or isinstance(policy, Dispatchers)
    notes.insert(1, times_in_a_command(day, settings))
    if settings.drivers and not changes_drivers:  # such a change has this caveat already
        notes.append(BY_MISSED_BAGS)
    if isinstance(policy, Dispatchers) and not habit and not settings.times_vary:
        notes.append(SAME_CHOICES)
    person = figure_of(day, PERSON_RATE)
    report = (
        about_day(given)
        | _of_a_person(person)
        | {
            "name": saved.name,
            "policy": policy.name,
            "settings": flatten_settings(draws[0].settings) | {"seed": settings.seed},
            "changes": list(map(asdict, saved.changes)),
            "redraws": count,
            "delays": delays,
            "notes": notes,
        }
    )
    lines = [describe(day), f"Under {policy_in_words(policy, delays=delays)}, what if:"]
    lines += [change.in_words(person) for change in saved.changes]
    lines += [_table("As it is", usual, added, by_bags=by_bags), "", *notes]
    print_report(options, report | _differences(usual, added), lines)


def _over_period(options: Namespace, sources: list[str], saved: WhatIf) -> None:
    """Run a what-if on each of several days, and print what it changes on the mean day."""
    settings_from(options, saved.settings)  # bad ones are refused before a day is read
    if options.history:
        raise SettingsError("--history is for one coming day, and not for a period")
    name, each = options.policy or saved.policy, redraws_a_day(saved.redraws, len(sources))
    policy, changed = policy_from(name) if name else None, changes_from(options, saved.settings)
    ask = AsEffects(policy, changed, what_if=saved.changes, redraws=each, delays=saved.delays)
    with runner_from(options, "day", *filter(None, [policy])) as runner:
        found = ask_each_day(sources_in(sources), ask, runner, Hints(**hints_from(options)))
    period = PeriodEffect.of(found, saved.changes)
    usual, added, days = mean_figures(period.answers), effects(period.answers), len(period.answers)
    caveats = period_in_words(days, each), what_if_caveat(saved.changes)
    notes = [*filter(None, caveats), *period.notes]
    report = about_tbp() | {"name": saved.name, "policy": name, "days": days, "notes": notes}
    report |= {"changes": list(map(asdict, saved.changes)), "redraws": each, "delays": saved.delays}
    under = policy_in_words(policy) if name not in ("", DISPATCHERS) and policy else USUAL_POLICY
    lines = [f"Under {under}, what if:", *map(str, saved.changes)]
    lines += [_table("As it is", usual, added, by_bags=True), "", *notes]
    print_report(options, report | _differences(usual, added), lines)
    refuse_failures(found.failures)


def staff(options: Namespace) -> None:
    """Propose shifts for some days, write those that are advised, and print their check."""
    settings_from(options)  # bad ones are refused before the days are read
    given = [load_day(source, **hints_from(options)) for source in options.days]
    days = [as_coming(day, options) for day in given]
    policy = policy_for(options.policy, *days)
    settings = with_changes(default_settings(days[0]), changes_from(options))
    warn([warning for day in days for warning in day.warnings])
    person = figure_of(days[0], PERSON_RATE)
    rules = ShiftRules.of(days[0], _limits_from(options, person.value))
    if options.out.is_dir():  # fail before the work, not after
        raise SettingsError(f"--out must name a file, and {options.out} is a folder")
    today = rules.todays_hours
    budgets = [rules, *rules.other_budgets()] if options.curve else [rules]
    with runner_from(options, "job", policy) as runner:
        planner = ShiftPlanner(
            days, policy, settings, options.redraws, runner, changes_from(options)
        )
        proposal, *curve = planner.propose(budgets)
    table = staffing_table(proposal.advised, days[0].date, person.value)
    write_safely(options.out, as_csv(table).encode())
    by_bags = bool(settings.drivers) or isinstance(policy, Dispatchers)
    verdict = verdict_on(proposal, bags_first=by_bags)
    method = method_of(proposal, policy_in_words(policy, delays=True), days[0])
    notes = [verdict, method, limits_in_words(rules), evidence_for(given, cache())]
    notes.insert(3, times_in_a_command(days[0], settings))
    notes += filter(None, [habit_caveat(days[0], policy, delays=True)])
    report = about_day(given[0]) | _figures(proposal)
    report |= {"todays_capacity_hours": today, "policy": policy.name, "notes": notes}
    report |= {"todays_person_hours": rules.in_people(today)} | _of_a_person(person)
    lines = [*map(describe, days), verdict]
    lines.append(_table("Today", proposal.usual, proposal.added, by_bags=by_bags))
    for one in curve:
        points = with_interval(one.added["objective"])
        lines.append(f"With {one.person_hours:,.0f} person-hours: {points} points")
    which = "Today's" if proposal.advised is rules.today else "The proposed"
    lines += ["", *notes[1:], f"{which} shifts are written to {options.out}."]
    print_report(options, report | {"curve": list(map(_figures, curve))}, lines)


def _limits_from(options: Namespace, rate: float) -> ShiftLimits:
    """Read each limit from its flag in people, or from the one in bags a minute."""

    def either(in_people: str, in_bags: str) -> float | None:
        people, bags = getattr(options, in_people.replace("-", "_")), getattr(options, in_bags)
        if people is not None and bags is not None:
            raise SettingsError(f"give --{in_people} or --{in_bags}, and not both")
        if people is not None and not 0 < people < 1e6:
            raise SettingsError(f"--{in_people} must be a number above 0, not {people:g}")
        return bags if people is None else people * rate

    caps = _caps(options.cap, "--cap takes AREA=RATE")
    for area, people in _caps(options.cap_people, "--cap-people takes AREA=N").items():
        if area in caps or not 0 <= people < 1e6:
            raise SettingsError(f"{area} needs one cap, which is a number from 0 up")
        caps[area] = people * rate
    return ShiftLimits(
        hours=either("person-hours", "hours"), crew=either("crew-people", "crew"),
        shortest_minutes=options.shortest, peak=either("peak-people", "peak"), caps=caps,
    )  # fmt: skip


def _caps(given: list[str], usage: str) -> dict[str, float]:
    caps = {}
    for cap in given:
        area, _, number = cap.rpartition("=")
        try:
            caps[area or cap] = float(number)
        except ValueError:
            raise SettingsError(f"{usage}, not {cap!r}") from None
    return caps


def _of_a_person(person: Figure) -> dict[str, object]:
    return {PERSON_RATE: person.value, f"{PERSON_RATE}_basis": person.basis}


def _figures(proposal: Proposal) -> dict[str, object]:
    hours = {"capacity_hours": proposal.hours, "person_hours": proposal.person_hours}
    found = _differences(proposal.usual, proposal.added)
    return hours | {"clearly_better": proposal.is_better} | found


def _differences(usual: Mapping[str, float], added: Mapping[str, Interval]) -> dict[str, Any]:
    """Return each figure's interval, unchanged mean and verdict, as the commands' JSON has them."""
    return {
        figure: one._asdict() | {"unchanged": usual[figure], "verdict": one.verdict}
        for figure, one in added.items()
    }


def _table(
    name: str, usual: Mapping[str, float], added: Mapping[str, Interval], *, by_bags: bool
) -> str:
    """Return a line for each figure, with its unchanged mean under `name`."""
    lines = [f"\n{'':<36}{name:>12}  Difference (95% interval)"]
    figures, shown = list(added), dict(added)
    if by_bags:
        figures = bags_first(figures)
        shown = {figure: without_empty_ends(one) for figure, one in added.items()}
    for figure in figures:
        unchanged = f"{FIGURE_NAMES[figure]:<36}{usual[figure]:>12,.1f}"
        lines.append(f"{unchanged}  {with_interval(shown[figure]):<36}{added[figure].verdict}")
    return "\n".join(lines)
