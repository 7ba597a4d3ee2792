"""Offer the command `tbp what-if`."""

import json
from argparse import Namespace
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from tbp import InputError, PolicyError, Problem
from tbp.analysis import FIGURE_NAMES, Interval
from tbp.experiments import Effect, WhatIf, apply_changes, effects, mean_figures, redraw_specs
from tbp_core.model import flatten_settings
from tbp_core.policies import POLICIES
from tbp_core.replay import Timeline, check_memory_needed
from tbp_ui.cli.days import day_from, describe
from tbp_ui.cli.policies import policy_from
from tbp_ui.cli.results import about_day, settings_from
from tbp_ui.cli.runner import runner_from
from tbp_ui.reports.caveats import redraws_in_words, what_if_caveat
from tbp_ui.reports.plots import with_interval


def what_if(options: Namespace) -> None:
    """Run a saved what-if on redraws of a day, and print what it changes."""
    saved = WhatIf.from_json(options.file.read_bytes(), str(options.file))
    if options.policy is None and saved.policy not in POLICIES:
        raise PolicyError(
            f"{options.file} names {saved.policy}, and a file alone never runs code; "
            f"if you trust it, add --policy {saved.policy}"
        )
    policy = policy_from(options.policy or saved.policy)
    settings, day = settings_from(options, saved.settings), day_from(options)
    count = saved.redraws if options.redraws is None else options.redraws
    delays = saved.delays if options.delays is None else options.delays
    draws, timeline = redraw_specs(day, policy, settings, count, delays=delays), Timeline.of(day)
    check_memory_needed(timeline, policy, draws[0].settings)
    try:
        apply_changes(timeline, settings, saved.changes)
    except ValueError as error:
        cause = f"does not fit {day.name}: {error}"
        raise InputError([Problem(str(options.file), cause)]) from None

    with runner_from(options, "redraw", policy) as runner:
        answers = runner.run_all([Effect(draw, saved.changes) for draw in draws])
    usual, added = mean_figures(answers), effects(answers)
    notes = [redraws_in_words(day, settings, count, delays=delays), what_if_caveat(saved.changes)]
    if options.json:
        report = about_day(day) | {
            "name": saved.name,
            "policy": policy.name,
            "settings": flatten_settings(draws[0].settings) | {"seed": settings.seed},
            "changes": list(map(asdict, saved.changes)),
            "redraws": count,
            "delays": delays,
            "notes": list(filter(None, notes)),
        }
        print(json.dumps(report | differences_json(usual, added), indent=2))
        return
    print(describe(day), f"Under {policy.label}, what if:", *saved.changes, sep="\n")
    print_differences("As it is", usual, added)
    print("", *filter(None, notes), sep="\n")


def differences_json(usual: Mapping[str, float], added: Mapping[str, Interval]) -> dict[str, Any]:
    """Return each figure's interval, unchanged mean and verdict, as the commands' JSON has them."""
    return {
        figure: one._asdict() | {"unchanged": usual[figure], "verdict": one.verdict}
        for figure, one in added.items()
    }


def print_differences(name: str, usual: Mapping[str, float], added: Mapping[str, Interval]) -> None:
    """Print a line for each figure, with its unchanged mean under `name`."""
    print(f"\n{'':<36}{name:>12}  Difference (95% interval)")
    for figure, one in added.items():
        unchanged = f"{FIGURE_NAMES[figure]:<36}{usual[figure]:>12,.1f}"
        print(f"{unchanged}  {with_interval(one):<36}{one.verdict}")
