"""Run the command that proposes shifts, and checks them over redraws."""

from argparse import Namespace

from tbp.analysis import written
from tbp.data import (
    PERSON_RATE,
    Dispatchers,
    as_csv,
    default_settings,
    figure_of,
    write_safely,
)
from tbp.experiments import (
    Proposal,
    ShiftLimits,
    ShiftPlanner,
    ShiftRules,
    evidence_for,
    staffing_table,
)
from tbp_core.day import as_given
from tbp_core.model import SettingsError, with_changes
from tbp_ui.cli.days import describe
from tbp_ui.cli.differences import difference_table, differences, of_a_person
from tbp_ui.cli.forecasts import days_to_plan
from tbp_ui.cli.options import (
    changes_from,
    policy_for,
    settings_from,
    warn,
)
from tbp_ui.cli.results import about_day, print_report
from tbp_ui.cli.runner import runner_from
from tbp_ui.reports.caveats import (
    habit_caveat,
    policy_in_words,
    times_in_a_command,
)
from tbp_ui.reports.savings import MISSED
from tbp_ui.reports.staffing import hours_in_words, limits_in_words, method_of, verdict_on
from tbp_ui.storage.home import cache


def staff(options: Namespace) -> None:
    """Propose shifts for some days, write those that are advised, and print their check."""
    settings_from(options)  # bad ones are refused before the days are read
    given, days = days_to_plan(options)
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
    verdict = verdict_on(proposal)
    method = method_of(proposal, policy_in_words(policy, delays=True), days[0])
    notes = [verdict, method, limits_in_words(rules), evidence_for(given, cache())]
    notes.insert(3, times_in_a_command(days[0], settings))
    notes += filter(None, [habit_caveat(days[0], policy, delays=True), hours_in_words(rules)])
    report = about_day(given[0]) | _figures(proposal)
    report |= {"todays_capacity_hours": today, "policy": policy.name, "notes": notes}
    report |= {"todays_person_hours": rules.in_people(today)} | of_a_person(person)
    lines = [*map(describe, days), verdict]
    lines.append(difference_table("Today", proposal.usual, proposal.added, by_bags=by_bags))
    for one in curve:
        bags = written(one.added[MISSED], "missed bag", sign=True)
        points = written(one.added["objective"], "point", sign=True)
        lines.append(f"With {written(one.person_hours, 'person-hour')}: {bags}, {points}")
    which = "The proposed shifts" if proposal.is_advised else "All of today's shifts"
    lines += ["", *notes[1:], f"{which} are written to {options.out}."]
    print_report(options, report | {"curve": list(map(_figures, curve))}, lines)


def _limits_from(options: Namespace, rate: float) -> ShiftLimits:
    """Read each limit from its flag in people, or from the one in bags a minute."""

    def either(in_people: str, in_bags: str) -> float | None:
        people, bags = getattr(options, in_people.replace("-", "_")), getattr(options, in_bags)
        if people is not None and bags is not None:
            raise SettingsError(f"give --{in_people} or --{in_bags}, and not both")
        if people is not None and not 0 < people < 1e6:
            raise SettingsError(f"--{in_people} must be a number above 0, not {as_given(people)}")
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


def _figures(proposal: Proposal) -> dict[str, object]:
    hours = {"capacity_hours": proposal.hours, "person_hours": proposal.person_hours}
    found = differences(proposal.usual, proposal.added)
    return hours | {"clearly_better": proposal.is_better, "advised": proposal.is_advised} | found
