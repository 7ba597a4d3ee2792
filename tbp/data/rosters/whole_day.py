"""Read a whole day's `staffing` where it is in people or a proposal, and doubt a bare grid."""

from pathlib import PurePath

import pandas as pd

from tbp.data.importers.report import ImportReport
from tbp.data.rosters.day_shifts import (
    A_PERSON,
    AS_PROPOSED,
    OWN_PEOPLE,
    SOURCE,
    rate_as_label,
    shifts_for,
)
from tbp.data.rosters.reading import RosterReading
from tbp.data.rosters.roster_numbers import look_like_people
from tbp.data.rosters.roster_words import PEOPLE, PERSON_RATE
from tbp.data.tables.draft import Draft
from tbp.data.tables.figures import ASSUMED, GIVEN, Figure, figure_of
from tbp.data.tables.grid import Grid, find_header
from tbp.data.tables.provenance import Labels
from tbp.data.tables.spelling import DateOrder
from tbp_core.day import TABLES, Account, Day, Entry, InputError, as_given

LEAST_CAPACITY_A_BAG = 2
"""A real day's areas can take over twice its bags, as they are staffed for its peaks."""


class DayStaffing:
    """This is a day's own table of staffing, as the reader of rosters sees it."""

    def __init__(self, grid: Grid, areas: list[str]) -> None:
        file, _, sheet = grid.file.partition(", sheet ")
        # The name of a whole day's workbook says nothing of its staffing.
        names = sheet or PurePath(file).stem, ""
        self.reading = RosterReading(grid, names, ImportReport(), areas)
        has_rates = find_header(grid, TABLES["staffing"]).places["bags_per_minute"]
        is_roster = not (self.reading.layout.lacking or has_rates)
        self.is_in_people = is_roster and self.reading.numbers.kind == PEOPLE

    def add_shifts(self, draft: Draft, dates: DateOrder | None) -> None:
        """Put the people into a draft whose other tables are parsed, as bags a minute."""
        draft.files["staffing"] = self.reading.file
        if not draft.has("arrivals") or draft.tables["arrivals"]["scheduled"].isna().all():
            return
        times, person = draft.tables["arrivals"][["scheduled", "on_block"]], _person(draft)
        date = times["scheduled"].dropna().quantile(0.5, interpolation="lower").normalize()
        try:
            roster = self.reading.roster(person.value, {}, dates, date.date())
        except InputError as error:
            draft.errors += error.problems
            return
        shifts = shifts_for(roster, times, date, person.value)
        if shifts.empty:
            draft.error("staffing", None, None, f"has no shift on {date:%F}, the day's date")
            return
        draft.tables["staffing"] = shifts.set_axis(pd.RangeIndex(len(shifts), name="row"))
        draft.made_here.add("staffing")  # its rows are no longer the file's
        draft.account += self.reading.report.entries
        draft.warnings += self.reading.report.warnings
        if person.basis == ASSUMED:
            _assume(draft, A_PERSON, rate_as_label(person.value))

    def check(self, draft: Draft) -> None:
        """Label people and proposed shifts, and warn of numbers that may be misread."""
        numbers, layout, person = self.reading.numbers, self.reading.layout, _person(draft)
        if self.reading.is_proposed:
            _assume(draft, "staffing", AS_PROPOSED)
            if doubt := numbers.disagreement(person.value):
                remedy = "The rates were used; to go by the people, delete the column of rates"
                draft.warn("staffing", None, None, f"{doubt.question} {remedy}")
        if self.is_in_people or self.reading.is_proposed:
            # So a set-up leaves the day its own shifts, and knows at which rate they were counted.
            basis = ASSUMED if self.reading.is_proposed else GIVEN
            own = (
                [PERSON_RATE, f"{person.value:.12g}", person.basis],
                [SOURCE, OWN_PEOPLE, basis],
            )
            _set_rows(draft, "setup_figures", list(own))
        elif layout.across and not numbers.kind:
            _warn_of_people(draft, person)

    def accounted(self, account: Account) -> Account:
        """Return the account, in which proposed shifts are not real."""
        if not self.reading.is_proposed:
            return account
        said = [entry for entry in account.entries if not _is_of_staffing(entry)]
        proposed = Entry("made up", "", f"{AS_PROPOSED} (assumed)")
        return Account((*said, proposed))


def _is_of_staffing(entry: Entry) -> bool:
    return entry.topic in ("real", "made up") and entry.text.startswith(("staffing", "shifts"))


def _person(draft: Draft) -> Figure:
    """Look the rate up as the day will have it, of which only the figures are needed."""
    figures = {name: frame for name, frame in draft.tables.items() if TABLES[name].internal}
    return figure_of(Day("", figures), PERSON_RATE)


def _assume(draft: Draft, part: str, words: str) -> None:
    labels = Labels.of({key: value for _, key, value in draft.rows("about", "key", "value")})
    labels.move(part, ASSUMED, words)
    _set_rows(draft, "about", [list(pair) for pair in labels.as_words().items()])


def _set_rows(draft: Draft, table: str, rows: list[list[str]]) -> None:
    """Put rows in place of those with the same key. One with no value takes its key out."""
    columns = [column.name for column in TABLES[table].columns]
    keyed = {row[1]: list(row[1:]) for row in draft.rows(table, *columns)}
    keyed |= {row[0]: row for row in rows}
    gone = {row[0] for row in rows if not row[1]}
    kept = [row for key, row in keyed.items() if key not in gone]
    draft.tables[table] = pd.DataFrame(kept, columns=columns, dtype=object)


def _warn_of_people(draft: Draft, person: Figure) -> None:
    shifts, came = draft.tables["staffing"], draft.tables["arrivals"]["on_block"].dropna()
    rates, bags = shifts["bags_per_minute"], draft.tables["bags"]["bags"].sum()
    if came.empty or not look_like_people(rates.tolist(), person.value):
        return
    last = came.max() + pd.Timedelta(hours=1)
    worked = shifts["end"].clip(upper=last) - shifts["start"].clip(lower=came.min())
    capacity = (pd.to_timedelta(worked).dt.total_seconds() / 60).clip(lower=0) @ rates
    if capacity < LEAST_CAPACITY_A_BAG * bags:
        cause = (
            f"its numbers, up to {as_given(rates.max())}, were read as bags a minute, but look "
            f"like people: they take only {capacity:,.0f} bags while {bags:,.0f} come in; write "
            "'people' or 'bags a minute' above the grid"
        )
        draft.warn("staffing", None, None, cause)
