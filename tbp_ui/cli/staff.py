"""`tbp staff`."""

import json
from argparse import Namespace

from tbp import load_day
from tbp.analysis.words import FIGURE_NAMES
from tbp.data.files.disk import write_safely
from tbp.data.files.write import as_csv
from tbp.experiments.staffing.proposing import CURVE_SHARES, Planner, Proposal, staffing_table
from tbp.experiments.staffing.shift_rules import Limits, Rules, capacity_hours
from tbp_core.model.settings import SettingsError
from tbp_ui.cli.days import describe, hints_from, warn
from tbp_ui.cli.policies import policy_from
from tbp_ui.cli.results import about_day, settings_from
from tbp_ui.cli.workers import runner_from
from tbp_ui.reports.plots import with_interval
from tbp_ui.reports.staffing import limits_in_words, method_of, verdict_on


def staff(options: Namespace) -> None:
    policy, settings = policy_from(options.policy), settings_from(options)
    days = [load_day(source, **hints_from(options)) for source in options.days]
    warn([warning for day in days for warning in day.warnings])
    rules = Rules.of(days[0], _limits_from(options))
    if options.out.is_dir():  # fail before the work, not after
        raise SettingsError(f"--out must name a file, and {options.out} is a folder")
    today = capacity_hours(rules.today)
    budgets = [rules, *(rules.with_hours(s * today) for s in CURVE_SHARES if options.curve)]
    with runner_from(options, "job", policy) as runner:
        proposal, *curve = Planner(days, policy, settings, options.redraws, runner).propose(budgets)
    write_safely(options.out, as_csv(staffing_table(proposal.advised, days[0].date)).encode())
    notes = [verdict_on(proposal), method_of(proposal, policy.label), limits_in_words(rules)]
    if options.json:
        report = about_day(days[0]) | _figures(proposal)
        report |= {"todays_capacity_hours": today, "policy": policy.name, "notes": notes}
        print(json.dumps(report | {"curve": list(map(_figures, curve))}, indent=2))
        return
    print(*map(describe, days), notes[0], sep="\n")
    print(f"\n{'':<36}{'Today':>12}  Difference (95% interval)")
    for figure, added in proposal.added.items():
        usual = f"{FIGURE_NAMES[figure]:<36}{proposal.usual[figure]:>12,.1f}"
        print(f"{usual}  {with_interval(added):<36}{added.verdict}")
    for one in curve:
        print(
            f"With {one.hours:,.0f} capacity-hours: {with_interval(one.added['objective'])} points"
        )
    which = "Today's" if proposal.advised is rules.today else "The proposed"
    print("", *notes[1:], f"{which} shifts are written to {options.out}.", sep="\n")


def _limits_from(options: Namespace) -> Limits:
    caps = {}
    for cap in options.cap:
        area, _, rate = cap.rpartition("=")
        try:
            caps[area or cap] = float(rate)
        except ValueError:
            raise SettingsError(f"--cap takes AREA=RATE, not {cap!r}") from None
    return Limits(
        hours=options.hours, crew=options.crew, shortest_minutes=options.shortest,
        peak=options.peak, caps=caps,
    )  # fmt: skip


def _figures(proposal: Proposal) -> dict[str, object]:
    found: dict[str, object] = {
        figure: added._asdict() | {"unchanged": proposal.usual[figure], "verdict": added.verdict}
        for figure, added in proposal.added.items()
    }
    return {"capacity_hours": proposal.hours, "clearly_better": proposal.is_better} | found
