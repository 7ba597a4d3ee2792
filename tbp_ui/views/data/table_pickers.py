"""Preview each uploaded table, with pickers for what tbp cannot tell by itself."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from tbp.data import (
    MAIN_ROLES,
    MEANINGS,
    SHAPES,
    SIDES,
    ImportReport,
    Layout,
    role_label,
    role_of,
    roles_of,
)
from tbp_core.day import counted
from tbp_ui.components.markup import show_text
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.views.data import choices

PREVIEW_ROWS, PREVIEW_COLUMNS, MOST_STATUSES, MOST_TABLES = 5, 120, 12, 12
ACROSS = 3


def show_tables(layouts: Sequence[Layout]) -> None:
    """Show the tables. If there are too many, those that need the user are kept."""
    needy = [one.shape != "unused" and (not one.shape or bool(one.missing())) for one in layouts]
    first = sorted(range(len(layouts)), key=lambda at: not needy[at])[:MOST_TABLES]
    for at in sorted(first):
        with st.container(border=True, key=f"table-{at}"):
            _show_table(at, layouts[at])
    if len(layouts) > MOST_TABLES:
        more = counted(len(layouts) - MOST_TABLES, "more table")
        show_text(f"And {more}. A choice holds for all with the same headings.", "quiet")


def show_statuses(report: ImportReport) -> None:
    """Ask what the commonest unknown statuses mean."""
    said = choices.current().statuses
    asked = sorted(
        {*said, *(words for words, _ in report.unknown_statuses.most_common(MOST_STATUSES))}
    )
    if not asked:
        return

    def pick(words: str, meaning: str | None) -> None:
        statuses = {**choices.current().statuses, words: meaning}
        choices.change(statuses={status: meant for status, meant in statuses.items() if meant})

    with st.container(border=True, key="statuses"):
        show_text("What do these statuses mean?", "lead")
        for at, words in enumerate(asked, 1):
            name, picker = st.columns(2, vertical_alignment="center")
            with name:
                flights = report.unknown_statuses[words]
                show_text(f"“{words}” on {counted(flights, 'flight')}" if flights else f"“{words}”")
            picker.selectbox(
                f"Meaning of status {at}",
                list(MEANINGS),
                None,
                format_func=MEANINGS.__getitem__,
                placeholder="Go by its times",
                label_visibility="collapsed",
                **choices.bind(f"status-{at}", said.get(words), partial(pick, words)),
            )


def _show_table(at: int, layout: Layout) -> None:
    table = layout.table
    name, picker = st.columns([2, 3], vertical_alignment="center")
    with name:
        show_text(layout.label, "lead")
    picker.selectbox(
        "What this table is",
        list(SHAPES),
        None,
        format_func=lambda shape: SHAPES[shape].capitalize(),
        placeholder="Say what this table is",
        label_visibility="collapsed",
        **choices.bind(
            f"shape-{at}",
            layout.shape or None,
            lambda shape: choices.change_table(layout, shape=shape or "unused"),
        ),
    )
    columns = [Column(heading) for heading in table.headings[:PREVIEW_COLUMNS]]
    rows = [
        Row(n, list(map(_short, row[:PREVIEW_COLUMNS])))
        for n, row in enumerate(table.top[:PREVIEW_ROWS])
    ]
    show_table(f"first-rows-{at}", columns, rows, empty="It has no rows.", note="Its first rows.")
    if layout.shape in ("", "unused"):
        return
    lacking = [problem.column for problem in layout.missing() if problem.column]
    main = []
    for role in dict.fromkeys([*MAIN_ROLES[layout.shape], *lacking]):
        # A list with a direction column may keep each side's times apart.
        sided = [own for side in SIDES if (own := role_of(side, role)) in layout.columns]
        main += [*sided, role] if role in layout.columns or role in lacking or not sided else sided
    _show_roles(at, layout, main, lacking)
    others = [r for r in dict.fromkeys([*layout.columns, *roles_of(layout.shape)]) if r not in main]
    found = sum(role in layout.columns for role in others)
    with st.expander("More columns", key=f"more-{at}", on_change="rerun") as box:
        if box.open:
            show_text(f"{found} of these were recognised.", "quiet")
            _show_roles(at, layout, others, lacking)


def _show_roles(at: int, layout: Layout, roles: Sequence[str], lacking: Sequence[str]) -> None:
    def pick(role: str, heading: str | None) -> None:
        choices.change_table(layout, columns={role: heading or ""})

    headings = layout.table.headings
    # An example helps whoever cannot read the heading.
    examples = {
        heading: f"{heading} ({_short(values.filled[0])[:20]})" if values.filled else heading
        for heading, values in zip(headings, layout.table.values, strict=True)
    }
    across = 2 if layout.shape in ("turns", "connections", "legs") else ACROSS
    for first in range(0, len(roles), across):
        for cell, role in zip(st.columns(across), roles[first : first + across], strict=False):
            chosen = headings[layout.columns[role]] if role in layout.columns else None
            words = role_label(role)
            cell.selectbox(
                words[0].upper() + words[1:] + (" :red[(needed)]" if role in lacking else ""),
                headings,
                None,
                format_func=examples.__getitem__,
                placeholder="Choose a column" if role in lacking else "None",
                **choices.bind(f"role-{at}-{role}", chosen, partial(pick, role)),
            )


def _short(cell: str) -> str:
    """Drop the midnight that a workbook's dates come with but do not show."""
    return cell.removesuffix(" 00:00:00")
