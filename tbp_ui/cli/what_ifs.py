"""Run the command that tries a saved what-if on a day or a period."""

from argparse import Namespace
from dataclasses import asdict, replace

from tbp import PolicyError
from tbp.data import (
    DISPATCHERS,
    PERSON_RATE,
    Dispatchers,
    Hints,
    figure_of,
)
from tbp.experiments import (
    AsEffects,
    Effect,
    PeriodEffect,
    WhatIf,
    apply_changes,
    ask_each_day,
    effects,
    evidence_for,
    mean_figures,
    redraw_specs,
    redraws_a_day,
)
from tbp_core.day import InputError, Problem
from tbp_core.model import SettingsError, flatten_settings
from tbp_core.policies import OWN_NAME
from tbp_core.replay import Timeline, check_memory_needed
from tbp_ui.cli.days import describe
from tbp_ui.cli.differences import difference_table, differences, of_a_person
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
        | of_a_person(person)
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
    lines += [difference_table("As it is", usual, added, by_bags=by_bags), "", *notes]
    print_report(options, report | differences(usual, added), lines)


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
    usual, added, days = mean_figures(period.answers), effects(period.answers), period.days
    caveats = period_in_words(days, each), what_if_caveat(saved.changes)
    notes = [*filter(None, caveats), *period.notes]
    report = about_tbp() | {"name": saved.name, "policy": name, "days": days, "notes": notes}
    report |= {"changes": list(map(asdict, saved.changes)), "redraws": each, "delays": saved.delays}
    under = policy_in_words(policy) if name not in ("", DISPATCHERS) and policy else USUAL_POLICY
    lines = [f"Under {under}, what if:", *map(str, saved.changes)]
    lines += [difference_table("As it is", usual, added, by_bags=True), "", *notes]
    print_report(options, report | differences(usual, added), lines)
    refuse_failures(found.failures)
