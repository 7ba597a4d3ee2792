"""Doubt a table's columns by their cells: one that is empty, beside one that was not used."""

import re
from collections.abc import Mapping
from dataclasses import replace

from tbp.data.importers.candidates import fitting_columns
from tbp.data.importers.layout import Layout
from tbp.data.importers.roles import SIDE_OF_LIST, SIDES, Side, role_label, role_of
from tbp.data.importers.statuses import time_in
from tbp.data.importers.vocabulary import parse_heading
from tbp.data.tables.doubts import Doubt
from tbp.data.tables.grid import plain_name
from tbp_core.day import listed, quoted

NONE, MOST_OFFERED = "none", 4
_COUNT = re.compile(r"\d{1,3}(\.0)?")
_UNCOUNTED = "No column was recognised as counting the transfers"
_WITHOUT = {
    "actual": "no column has them, so they are made up",
    "scheduled": "no other column has it",
    "flight": "the flights have no numbers",
    "bags": "each row is one bag",
    "passengers": "each row is one bag",
}
_NOT_ACTUAL = {"scheduled", "estimated", "seen"}


def with_column_doubts(
    layout: Layout, said: Mapping[str, str], answers: Mapping[str, str]
) -> Layout:
    """Add the doubts, and read the table by their answers. Roles that were `said` are settled."""
    if layout.shape == "unused" or layout.source.label:
        return layout
    if layout.shape == "connections":
        return layout if said.keys() & {"bags", "passengers"} else _counts(layout, answers)
    layout = _doubt_1970(layout, answers)
    apart = layout.shape in ("legs", "turns") or "arrival_scheduled" in layout.columns
    for field, doubt in (("scheduled", _schedule), ("actual", _actual), ("flight", _numbers)):
        shared = not apart or (field == "flight" and layout.shape != "turns")
        sides: tuple[Side | None, ...] = (None,) if shared else SIDES
        for side in sides:
            if not said.keys() & {field, *(role_of(one, field) for one in _sides(layout, side))}:
                layout = doubt(layout, side, answers)
    return layout


def _sides(layout: Layout, side: Side | None) -> tuple[Side, ...]:
    own = side or SIDE_OF_LIST.get(layout.shape)
    return (own,) if own else SIDES


def _columns(layout: Layout, side: Side | None, *fields: str) -> list[int]:
    places = [layout.places(one) for one in _sides(layout, side)]
    return [its[field] for its in places for field in fields if field in its]


def _spare(layout: Layout, side: Side | None, field: str) -> list[int]:
    """List the unused columns that fit, but for those that say they are of the other side."""
    own = side or SIDE_OF_LIST.get(layout.shape)
    other = {"arrival": "dep", "departure": "arr", None: ""}[own]
    table, spare = layout.table, layout.spare()
    found = fitting_columns(role_of(own, field), table.headings, table.values, ())
    return [at for at in found if at in spare and other not in _ideas(layout, at)]


def _ideas(layout: Layout, at: int) -> frozenset[str]:
    return parse_heading(layout.table.headings[at]).ideas


def _doubt_1970(layout: Layout, answers: Mapping[str, str]) -> Layout:
    """Ask about times of day that stand on the date from which computers count."""
    table, values = layout.table, layout.table.values
    dates = [at for at in layout.columns_of("date") if values[at].placeholders]
    times = [at for at in layout.columns_of("scheduled") if values[at].in_1970]
    if not (found := dates + [at for at in times if not values[at].placeholders]):
        return layout
    cell, heading = quoted(values[found[0]].filled[0]), quoted(table.headings[found[0]])
    doubt = Doubt(
        key="year-1970",
        source=layout.label,
        question=f"{heading} has dates like {cell}, which often stand for none. Are they meant?",
        options={"no": "the schedule has only times of day", "yes": "the flights have those dates"},
        answer="no",
    )
    roles = [role for role, at in layout.columns.items() if at in dates]
    layout, answer = layout.asking(doubt, answers, *roles)
    if answer == "yes":
        return layout
    columns = {role: at for role, at in layout.columns.items() if at not in dates}
    return replace(layout, columns=columns, undated_1970=True)


def _schedule(layout: Layout, side: Side | None, answers: Mapping[str, str]) -> Layout:
    values, taken = layout.table.values, _columns(layout, side, "scheduled")
    if not taken or any(values[at].filled and not values[at].placeholders for at in taken):
        return layout
    spare = [at for at in _spare(layout, side, "scheduled") if values[at].plainly_times]
    cells, heading = values[taken[0]].filled, quoted(layout.table.headings[taken[0]])
    fault = f"{heading} holds only placeholders like {quoted(cells[0])}" if cells else ""
    if spare:
        fault = fault or f"{heading} is empty"
        return _ask(layout, side, "scheduled", fault, spare, spare[0], answers)
    columns = {role: at for role, at in layout.columns.items() if at not in taken}
    return replace(layout, columns=columns) if cells else layout


def _actual(layout: Layout, side: Side | None, answers: Mapping[str, str]) -> Layout:
    values, own = layout.table.values, _columns(layout, side, "actual")
    others = _columns(layout, side, "actual", "runway", "latest", "delay")
    others += [] if own else _columns(layout, side, "estimated")
    statuses = [text for at in _columns(layout, side, "status") for text in values[at].filled]
    if (
        not _columns(layout, side, "scheduled")
        or any(values[at].filled and not values[at].placeholders for at in others)
        or any(time_in(text, one) for text in statuses for one in _sides(layout, side))
    ):
        return layout
    spare = [at for at in _spare(layout, side, "actual") if values[at].plainly_times]
    if not (spare := [at for at in spare if not _ideas(layout, at) & _NOT_ACTUAL]):
        return layout
    flights = listed([f"{one}s" for one in _sides(layout, side)])
    fault = f"No actual times of {flights} were recognised"
    fault = f"{quoted(layout.table.headings[own[0]])} has no times" if own else fault
    # Only its heading can tell what happened from an estimate, or from the time of boarding.
    named = [at for at in spare if "actual" in _ideas(layout, at)]
    likely = named[0] if own and len(named) == 1 else None
    return _ask(layout, side, "actual", fault, spare, likely, answers)


def _numbers(layout: Layout, side: Side | None, answers: Mapping[str, str]) -> Layout:
    values = layout.table.values
    if any(values[at].filled for at in _columns(layout, side, "flight")):
        return layout
    fitting = _spare(layout, side, "flight") + _columns(layout, side, "main_flight")
    named = [
        at
        for at in fitting
        if "flight" in (ideas := _ideas(layout, at))
        and (values[at].flights or ideas & {"number", "id", "code"})
    ]
    named.sort(key=lambda at: "main" not in _ideas(layout, at))
    spare = list(dict.fromkeys(named + [at for at in fitting if values[at].flights]))
    if not named and not (spare and _columns(layout, side, "airline")):
        return layout
    fault = "No column was recognised as the flight number"
    return _ask(layout, side, "flight", fault, spare, named[0] if named else None, answers)


def _counts(layout: Layout, answers: Mapping[str, str]) -> Layout:
    """Ask about whole numbers beside transfers that nothing counts. A log has a row a bag."""
    values, flights = layout.table.values, layout.columns_of("flight")
    pairs = list(zip(*(values[at].cells for at in flights), strict=True))
    if layout.columns_of("bags", "passengers") or len(set(pairs)) < 0.7 * len(pairs):
        return layout
    if any(cells.tags for cells in values):
        return layout
    spare = [at for at in _spare(layout, None, "bags") if values[at].mostly(_COUNT.fullmatch, 0.9)]
    for field in ("bags", "passengers"):
        if named := [at for at in spare if field in _ideas(layout, at)]:
            return _ask(layout, None, field, _UNCOUNTED, named, named[0], answers)
    return _ask(layout, None, "bags", _UNCOUNTED, spare, None, answers) if spare else layout


def _ask(
    layout: Layout,
    side: Side | None,
    field: str,
    fault: str,
    spare: list[int],
    likely: int | None,
    answers: Mapping[str, str],
) -> Layout:
    """Ask which of the `spare` columns has a field, and give it that role."""
    table, role = layout.table, role_of(side, field)
    offered = [at for n, at in enumerate(spare) if n < MOST_OFFERED or at == likely]
    places = {plain_name(table.headings[at]): at for at in offered}
    label = role_label(role)
    options = {word: f"{quoted(table.headings[at])} is the {label}" for word, at in places.items()}
    own = side or SIDE_OF_LIST.get(layout.shape)
    doubt = Doubt(
        key=role_of(own, field).replace("_", "-"),
        source=layout.label,
        question=f"{fault}. Is the {label} in {layout.with_examples(offered, 'or')}?",
        options=options | {NONE: _WITHOUT[field]},
        answer=NONE if likely is None else plain_name(table.headings[likely]),
    )
    layout, answer = layout.asking(doubt, answers, role)
    if answer not in places:
        return layout
    gone = {role_of(one, field) for one in _sides(layout, side)}
    kept = {r: at for r, at in layout.columns.items() if r not in gone and at != places[answer]}
    return replace(layout, columns=kept | {role: places[answer]})
