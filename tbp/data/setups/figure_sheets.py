"""Read a sheet of single figures, each a label with its value beside it, as in 'Close-out: 12'."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

from tbp.data.files.sheets import Sheet
from tbp.data.importers.report import ImportReport
from tbp.data.setups.drivers import drivers_from
from tbp.data.setups.setup import Setup
from tbp.data.tables.cells import clean_text
from tbp.data.tables.figures import DRIVERS, FIGURES, GIVEN, SPREADS, Figure
from tbp.data.tables.measures import decide_unit_reader
from tbp.data.tables.row_kinds import EMPTY, USED
from tbp_core.day import BASES, Column, Entry, Problem, quoted
from tbp_core.model import UNLIMITED

MOST_ROWS = 60
_SPREAD = r"(?=.*(?:spread|sigma|\u03c3|variation|variability))"
_LABELS = {
    DRIVERS: r"^(?:number of |usual )?(?:tug )?drivers(?: on duty)?:?$",
    "unload_spread": _SPREAD + r".*unload",
    "drive_spread": _SPREAD + r".*driv",
    "closeout_minutes": r"close.?out|cut.?off",
    "first_wide_container_minutes": r"wide.*(?:unload|container|uld)|(?:unload|container).*wide",
    "next_container_minutes": r"(?:next|further|each|per) (?:\w+ )?(?:container|uld)",
    "first_container_minutes": r"unload|first (?:container|uld)",
    "bags_per_minute_per_person": r"bags.*(?:person|handler|worker|head)",
    "passenger_minutes": r"(?:passenger|pax).*(?:connect|minutes)|shortest connection",
    "missed_bag_cost": r"cost.*bag|bag.*cost",
    "usual_drive_minutes": r"(?:usual|default|typical).*driv",
    "usual_belt_minutes": r"(?:usual|default|typical).*belt",
    "desired_percent": r"desired",
    "queue1_percent": r"queue ?1|short queue",
    "queue2_percent": r"queue ?2|long queue",
    "timezone": r"time ?zone",
    "currency": r"currency",
}
_CURRENCIES = {"€": "EUR", "£": "GBP", "US$": "USD"}


def figure_in(cells: list[str]) -> str | None:
    """Return the figure that a row's label names, if a value follows it."""
    if not 2 <= len(cells) <= 4:
        return None
    label = cells[0].casefold().replace("_", " ")[:100]
    name = next((name for name, words in _LABELS.items() if re.search(words, label)), None)
    if name == DRIVERS:
        is_one = not any(cell[0].isdigit() for cell in cells[2:])
        return name if is_one and re.match(rf"\d|{UNLIMITED}", cells[1].casefold()) else None
    return name if name not in FIGURES or re.search(r"\d", cells[1]) else None


def _rows(sheet: Sheet) -> list[list[str]]:
    rows = islice(sheet.rows(), MOST_ROWS + 1)
    return [list(filter(None, map(clean_text, row))) for row in rows]


def holds_figures(sheet: Sheet) -> bool:
    """Tell whether a short sheet's rows are labels of figures, with their values."""
    rows = _rows(sheet)
    named = {name for cells in rows if (name := figure_in(cells)) in (*FIGURES, DRIVERS)}
    pairs = sum(len(cells) > 1 for cells in rows)
    return len(rows) <= MOST_ROWS and bool(named) and 4 * len(named) >= pairs


def with_figures(setup: Setup, sheet: Sheet, report: ImportReport) -> Setup:
    """Return the set-up with a sheet's figures, and account for its rows."""
    rows = dict(enumerate(_rows(sheet), 1))
    known = {number: cells for number, cells in rows.items() if figure_in(cells)}
    report.entries.append(Entry("read", sheet.label, "read as figures of the airport", len(rows)))
    report.fates[sheet.label].update(
        USED if number in known else "no figure that tbp knows" if cells else EMPTY
        for number, cells in rows.items()
    )
    return with_rows(setup, known, sheet.label, report)


def with_rows(
    setup: Setup, rows: Mapping[int, list[str]], source: str, report: ImportReport
) -> Setup:
    """Take the figures of some rows. One is given, unless its row says that it is assumed."""
    first: dict[str, int] = {}
    for number, cells in rows.items():
        name = figure_in(cells) or ""
        basis = next((word for word in map(str.casefold, cells[2:]) if word in BASES), GIVEN)
        try:
            changed = with_value(setup, name, cells[1], basis, " ".join([cells[0], *cells[2:3]]))
            if first.setdefault(name, number) != number and changed != setup:
                raise ValueError(f"row {first[name]} gives {name} too, and an airport has only one")
            setup = changed
        except ValueError as error:
            report.errors.append(Problem(source, str(error), number))
        report.note(source, f"{quoted(cells[0])} is {name}")
    return setup


def spread_in(text: str) -> float:
    """Read a spread such as 0.2 or 20%, or raise ValueError."""
    number = re.fullmatch(r"±? ?(\d*[.,]?\d+) ?(%?)", text.strip())
    spread = float(number[1].replace(",", ".")) / (100 if number[2] else 1) if number else -1
    if not 0 <= spread <= 1:
        raise ValueError(f"{quoted(text)} is no spread from 0 to 1, such as 0.2 or 20%")
    return spread


def with_value(setup: Setup, name: str, text: str, basis: str, label: str = "") -> Setup:
    """Set one figure from its text, in the unit that it or its label names, or raise ValueError."""
    if name == "timezone":
        return replace(setup, timezone=text)
    if name == DRIVERS:
        return replace(setup, drivers=drivers_from(text))
    if name in SPREADS:
        spread = Figure(spread_in(f"{text}%" if "%" in label and "%" not in text else text), basis)
        return replace(setup, figures={**setup.figures, name: spread})
    if name == "currency":
        return replace(setup, currency=_CURRENCIES.get(text, text.upper()))
    if name == "missed_bag_cost" and (
        sign := re.search(r"€|£|US\$|\b[A-Z]{3}\b", f"{text} {label}")
    ):
        setup, text = with_value(setup, "currency", sign[0], basis), text.replace(sign[0], "")
    if name == "missed_bag_cost":  # money has two decimals at most, so three digits are thousands
        text = re.sub(r"(?<=\d)[,.' ](?=\d{3}\b)", "", text.replace("$", ""))
    kind = FIGURES[name]
    column = Column(
        name,
        "percent" if kind.unit == "%" else "number",
        "",
        minimum=100 if name.startswith("queue") else 0,
        unit="minutes" if kind.unit == "min" else "bags a minute" if "person" in name else None,
        least_usual=1 if kind.unit == "min" else 0,
    )
    value = decide_unit_reader(column, [text.strip()], label, [], False).read(text.strip())
    return replace(setup, figures={**setup.figures, name: Figure(value, basis)})
