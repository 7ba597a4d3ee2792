"""Decide whether a roster's numbers are people or a rate, and turn them into people."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from statistics import median

from tbp.data.importers.report import ImportReport
from tbp.data.rosters.roster_cells import is_closed
from tbp.data.rosters.roster_layout import RosterLayout
from tbp.data.rosters.roster_rows import Slot
from tbp.data.rosters.roster_words import PEOPLE, RATE, RATE_COLUMN, kind_said, role_of
from tbp.data.tables.cells import read_number
from tbp.data.tables.doubts import Doubt
from tbp.data.tables.grid import Grid
from tbp.data.tables.measures import decide_unit_reader
from tbp_core.day import Problem, as_given, counted

MOST_USUAL_PEOPLE = 12
"""Few areas have more people than this at once, while most take more bags a minute."""
_ROUNDING = 0.006
_COUNT = replace(RATE_COLUMN, name=PEOPLE, unit=None)


def look_like_people(numbers: list[float], rate: float) -> bool:
    """Say whether numbers are small and whole or halves, and not all some people's rate."""
    numbers = [number for number in numbers if number]
    if not numbers or any(2 * number % 1 for number in numbers):
        return False
    are_rates = rate > 1 and len(set(numbers)) > 2 and not any(n % rate for n in numbers)
    return median(numbers) <= MOST_USUAL_PEOPLE and not are_rates


@dataclass(frozen=True)
class Numbers:
    """These are a roster's numbers, with all that could say what they count."""

    grid: Grid
    rows: list[list[str]]
    layout: RosterLayout
    slots: list[Slot]
    names: tuple[str, str]

    @property
    def kind(self) -> str:
        """Return what the cells, the headings, the title or a name say that the numbers are."""
        if named := [kind for kind in (RATE, PEOPLE) if kind in self.layout.columns]:
            return named[0]
        if self.slots and any(slot.is_person for slot in self.slots):
            return PEOPLE
        headings = self.layout.headings
        bare = {role_of(headings[at]) for at in self.layout.across}
        if bare in ({PEOPLE}, {RATE}):
            return bare.pop()
        units = {re.sub(r"^[\d.,]+", "", slot.number) for slot in self.slots}
        places = (units, headings, self.layout.title, self.names[:1], self.names[1:])
        return next(filter(None, map(kind_said, places)), "")

    def people(
        self, rate: float, report: ImportReport, answers: Mapping[str, str], errors: list[Problem]
    ) -> list[float]:
        """Return each slot's people, asking where the file leaves open what its numbers are."""
        kind, slots, file = self.kind, self.slots, self.grid.file
        if not kind and (doubt := self._people_or_rate(rate)):
            kind = report.ask(doubt, answers)
        elif (doubt := self.disagreement(rate)) and report.ask(doubt, answers) == PEOPLE:
            slots = [self._in_people(slot) or slot for slot in slots]
        headed = {self.layout.headings[at]: role for role, at in self.layout.columns.items()}
        counts, said = [], set()
        for slot in slots:
            is_rate = kind == RATE and not slot.is_person and headed.get(slot.heading) != PEOPLE
            try:
                counts.append(self._rate(slot) / rate if is_rate else self._count(slot.number))
                said.add(is_rate)
            except ValueError as error:
                errors.append(Problem(file, str(error), slot.row, slot.heading or None))
                counts.append(0.0)
        if True in said:
            report.note(
                file, f"its rates count as a person for every {as_given(rate, 'bag a minute')}"
            )
        if False in said:
            report.note(
                file, f"its numbers are people, who take {as_given(rate, 'bag a minute')} each"
            )
        return counts

    def disagreement(self, rate: float) -> Doubt | None:
        """Doubt a list that has both people and a rate, if they do not say the same."""
        odd = []
        for slot in self.slots if self.layout.columns.keys() >= {PEOPLE, RATE} else ():
            if (other := self._in_people(slot)) and other != slot:
                with suppress(ValueError):
                    people, bags = self._count(other.number), self._rate(slot)
                    odd += [(slot.row, people, bags)] * (abs(people - bags / rate) > _ROUNDING)
        if not odd:
            return None
        row, people, bags = odd[0]
        question = (
            f"People and rate disagree in {counted(len(odd), 'row')}: row {row} has "
            f"{as_given(people, 'person')}, which makes {as_given(people * rate, 'bag a minute')} "
            f"at {as_given(rate)} each, and a rate of {as_given(bags)}."
        )
        # Whoever edits a few rows of a proposal changes the people.
        edited = "basis" in self.layout.columns and len(odd) < len(self.slots)
        options = {PEOPLE: "the people are right", RATE: "the rates are right"}
        return self._doubt(question, options, PEOPLE if edited else RATE)

    def _people_or_rate(self, rate: float) -> Doubt | None:
        numbers = []
        for slot in self.slots:
            with suppress(ValueError):
                numbers.append(self._count(slot.number))
        if not (numbers := [number for number in numbers if number]):
            return None
        span = " to ".join(map(as_given, sorted({min(numbers), max(numbers)})))
        question = f"Its numbers, {span}, could be people or bags a minute."
        options = {PEOPLE: "they are people", RATE: "they are bags a minute"}
        return self._doubt(question, options, PEOPLE if look_like_people(numbers, rate) else RATE)

    def _doubt(self, question: str, options: dict[str, str], likely: str) -> Doubt:
        file = self.grid.file
        return Doubt(key="staff", source=file, question=question, options=options, answer=likely)

    def _in_people(self, slot: Slot) -> Slot | None:
        at = self.layout.columns[PEOPLE]
        text = "".join(self.rows[slot.row - 1][at : at + 1])
        return (
            None
            if is_closed(text)
            else replace(slot, number=text, heading=self.layout.headings[at])
        )

    def _count(self, text: str) -> float:
        number, _, word = text.partition(" ")
        bare = number if role_of(word) in (PEOPLE, "name") else text
        return read_number(bare, _COUNT, self.grid.decimal_comma)

    def _rate(self, slot: Slot) -> float:
        titles = [*self.layout.headings, *self.layout.title, *self.names]
        titles = [text for text in titles if kind_said([text]) == RATE]
        reader = decide_unit_reader(RATE_COLUMN, [], slot.heading, titles, self.grid.decimal_comma)
        return reader.read(slot.number)
