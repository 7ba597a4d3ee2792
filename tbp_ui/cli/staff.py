"""Offer the command `tbp staff`."""

import json
from argparse import Namespace

from tbp import load_day
from tbp.data import as_csv, write_safely
from tbp.experiments import Proposal, ShiftLimits, ShiftPlanner, ShiftRules, staffing_table
from tbp_core.model import SettingsError
from tbp_ui.cli.days import describe, hints_from, warn
from tbp_ui.cli.policies import policy_from
from tbp_ui.cli.results import about_day, settings_from
from tbp_ui.cli.runner import runner_from
from tbp_ui.cli.what_if import differences_json, print_differences
from tbp_ui.reports.plots import with_interval
from tbp_ui.reports.staffing import limits_in_words, method_of, verdict_on


def staff(options: Namespace) -> None:
    """Propose shifts for some days, write those that are advised, and print their check."""
    policy, settings = policy_from(options.policy), settings_from(options)
    days = [load_day(source, **hints_from(options)) for source in options.days]
    warn([warning for day in days for warning in day.warnings])
    rules = ShiftRules.of(days[0], _limits_from(options))
    if options.out.is_dir():  # fail before the work, not after
        raise SettingsError(f"--out must name a file, and {options.out} is a folder")
    budgets = [rules, *rules.other_budgets()] if options.curve else [rules]
    with runner_from(options, "job", policy) as runner:
        planner = ShiftPlanner(days, policy, settings, options.redraws, runner)
        proposal, *curve = planner.propose(budgets)
    write_safely(options.out, as_csv(staffing_table(proposal.advised, days[0].date)).encode())
    notes = [verdict_on(proposal), method_of(proposal, policy.label), limits_in_words(rules)]
    if options.json:
        report = about_day(days[0]) | _figures(proposal)
        report |= {"todays_capacity_hours": rules.todays_hours}
        report |= {"policy": policy.name, "notes": notes}
        print(json.dumps(report | {"curve": list(map(_figures, curve))}, indent=2))
        return
    print(*map(describe, days), notes[0], sep="\n")
    print_differences("Today", proposal.usual, proposal.added)
    for one in curve:
        points = with_interval(one.added["objective"])
        print(f"With {one.hours:,.0f} capacity-hours: {points} points")
    which = "Today's" if proposal.advised is rules.today else "The proposed"
    print("", *notes[1:], f"{which} shifts are written to {options.out}.", sep="\n")


def _limits_from(options: Namespace) -> ShiftLimits:
    caps = {}
    for cap in options.cap:
        area, _, rate = cap.rpartition("=")
        try:
            caps[area or cap] = float(rate)
        except ValueError:
            raise SettingsError(f"--cap takes AREA=RATE, not {cap!r}") from None
    return ShiftLimits(
        hours=options.hours, crew=options.crew, shortest_minutes=options.shortest,
        peak=options.peak, caps=caps,
    )  # fmt: skip


def _figures(proposal: Proposal) -> dict[str, object]:
    found = differences_json(proposal.usual, proposal.added)
    return {"capacity_hours": proposal.hours, "clearly_better": proposal.is_better} | found
