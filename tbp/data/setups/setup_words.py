"""Say in a few lines what a set-up holds, so that whoever knows the airport sees a slip at once."""

import math
from collections.abc import Sequence
from datetime import date

from tbp.data.rosters.roster import Roster, day_name
from tbp.data.setups.drivers import drivers_in_words
from tbp.data.setups.setup import USUAL, Setup, Times
from tbp.data.tables.figures import FIGURES, FORMER_SPREAD, GIVEN, SPREADS
from tbp_core.day import as_given, counted, listed

_TELLING = ("closeout_minutes", "first_container_minutes", "bags_per_minute_per_person")


def setup_in_words(setup: Setup) -> list[str]:
    """Return a sentence each on the areas, the drives, the belts, people, drivers and figures."""
    names = setup.area_names
    lines = [f"{setup.name} has {counted(len(names), 'infeed area')}: {listed(names, 12)}."]
    for times, usual, trip in (
        (setup.drives, "usual_drive_minutes", "The drive from {place} to {area}"),
        (setup.belts, "usual_belt_minutes", "The belt from {area} to {place}"),
    ):
        kind, (minutes, basis) = trip.split()[1], setup.figure(usual)
        lines.append(
            _times(times, trip) or f"Every {kind} takes {as_given(minutes)} min ({basis})."
        )
    lines.append(_people(setup.roster) if setup.roster else "With no roster, shifts are made up.")
    lines.append(drivers_in_words(setup.drivers))
    telling = {*_TELLING, *SPREADS, *setup.figures} - {FORMER_SPREAD}
    shown = [name for name in FIGURES if name in telling]
    units = {name: FIGURES[name].unit for name in shown} | {"missed_bag_cost": setup.currency}
    figures = [
        f"{FIGURES[name].label.lower()} {as_given(setup.figure(name).value)} {units[name]}".strip()
        + f" ({setup.figure(name).basis})"
        for name in shown
    ]
    return [*lines, f"Its figures: {'; '.join(figures)}.", *learnt_in_sentences(setup)]


def learnt_in_sentences(setup: Setup) -> list[str]:
    """Say what else was learnt besides figures and times, and from which dates."""
    parts = {
        "the chance of a miss": setup.missed_curve,
        "the dispatchers' habit": setup.habit,
        "the errors of arrival estimates": setup.estimate_errors,
    }
    lines = [f"Its learnt figures come from {dates_in_words(setup.learnt_from)}."] * bool(
        setup.learnt_from
    )
    if also := [words for words, part in parts.items() if part]:
        lines.append(f"Also learnt: {listed(also)}.")
    return lines + ([setup.missed_curve.in_words()] if setup.missed_curve else [])


def dates_in_words(dates: Sequence[date]) -> str:
    """Count some dates that are in order, and name the first and the last."""
    ends = dict.fromkeys(map(str, (*dates[:1], *dates[-1:])))
    return ", ".join(filter(None, [counted(len(dates), "day"), " to ".join(ends)]))


def _times(times: Times, trip: str) -> str:
    open_ways = {pair: one for pair, one in times.items() if math.isfinite(one.value)}
    if not open_ways:
        return ""
    (place, area), (minutes, basis) = next(iter(open_ways.items()))
    first = trip.format(place="any other place" if place == USUAL else place, area=area)
    places = list(dict.fromkeys(place for place, _ in times))
    said = "" if basis == GIVEN else f" ({basis})"
    takes = as_given(round(minutes, 2), "min")
    return f"{first} takes {takes}{said}. There are times for {listed(places, 6)}."


def _people(roster: Roster) -> str:
    people = [shift.people for shift in roster.shifts if shift.people] or [0]
    span = " to ".join(dict.fromkeys(as_given(round(n, 1)) for n in (min(people), max(people))))
    days = listed([day_name(on) for on in roster.days])
    hours = roster.person_hours(roster.days[0])
    return (
        f"An open area has {span} {'person' if span == '1' else 'people'}. The roster is for "
        f"{days}, {'the first ' * (len(roster.days) > 1)}with {counted(hours, 'person-hour')}."
    )
