"""Preview each uploaded table, with pickers for what tbp cannot tell by itself."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from tbp.data import (
    AIRPORT_SHAPES,
    LANES_KEY,
    LINE_KEY,
    MAIN_ROLES,
    NO_AREA,
    OF_A_JOURNEY,
    OF_A_SCAN,
    SHAPES,
    SIDES,
    AirportSheets,
    Doubt,
    ImportReport,
    Layout,
    TablePreview,
    own_table,
    role_label,
    role_of,
    roles_of,
    with_meaning,
)
from tbp_core.day import counted
from tbp_ui.components.controls import bind
from tbp_ui.components.markup import literal, show_text
from tbp_ui.components.table import show_table
from tbp_ui.panels.value_pickers import pick_values
from tbp_ui.reports.tables import Column, Row
from tbp_ui.views.data.drop import Drop

PREVIEW_ROWS, PREVIEW_COLUMNS, MOST_CODES, MOST_TABLES = 5, 120, 24, 12
ACROSS = 2


def show_doubts(drop: Drop, report: ImportReport) -> None:
    """Ask about each doubt, with its likely answer chosen."""

    def answer(key: str, option: str) -> None:
        drop.change(answers={**drop.profile.answers, key: option})

    doubts = {doubt.key: doubt for doubt in report.doubts}
    of_lines = [doubts.pop(key) for key in list(doubts) if key.startswith((LINE_KEY, LANES_KEY))]
    _show_lines(of_lines, answer)
    for at, doubt in enumerate(doubts.values()):
        with st.container(border=True, gap="xsmall", key=f"doubt-{at}"):
            show_text(f"{doubt.source}: {doubt.question}", "plain" if doubt.answered else "strong")
            labels = {option: literal(capital(words)) for option, words in doubt.options.items()}
            with st.container(horizontal=True, vertical_alignment="center"):
                st.radio(
                    f"Answer to question {at + 1}", list(labels), None, labels.__getitem__,
                    horizontal=True, label_visibility="collapsed",
                    **bind(f"answer-{at}", doubt.answer, partial(answer, doubt.key)),
                )  # fmt: skip
                if not doubt.answered:
                    confirm = partial(answer, doubt.key, doubt.answer)
                    st.button("That is right", f"confirm-{at}", on_click=confirm)


def _show_lines(doubts: Sequence[Doubt], answer: Callable[[str, str], None]) -> None:
    """Ask in one box which area each of a bag log's induction lines feeds."""
    if not (lines := [doubt for doubt in doubts if doubt.key.startswith(LINE_KEY)]):
        return
    guessed = [doubt for doubt in lines if not (doubt.sure or doubt.answered)]
    with st.container(border=True, gap="xsmall", key="doubt-lines"):
        question = "Which infeed area does each of the log's induction lines feed?"
        show_text(question, "strong" if guessed else "plain")
        with st.container(horizontal=True):
            for at, doubt in enumerate(lines):
                names = {area: area for area in doubt.options} | {NO_AREA: "None (check-in)"}
                st.selectbox(
                    literal(doubt.key.removeprefix(LINE_KEY)), list(names), 0, names.__getitem__,
                    width=150, **bind(f"line-{at}", doubt.answer, partial(answer, doubt.key)),
                )  # fmt: skip
        with st.container(horizontal=True, vertical_alignment="center"):
            for doubt in (doubt for doubt in doubts if doubt.key == LANES_KEY):
                st.checkbox("Ask for each lane", **bind(
                    "lanes", doubt.answer == "apart",
                    lambda on: answer(LANES_KEY, "apart" if on else "together"),
                ))  # fmt: skip
            if guessed:
                why = dict.fromkeys(doubt.question.rpartition("? ")[2] for doubt in guessed)
                show_text(f"{' '.join(why)} Keeping the days confirms it.", "quiet")


def capital(words: str) -> str:
    """Begin with a capital, and leave the other letters as they are."""
    return words[:1].upper() + words[1:]


def show_tables(
    drop: Drop, sheets: AirportSheets, layouts: Sequence[Layout], report: ImportReport
) -> None:
    """Say what each table is taken for. If there are too many, those that need the user stay."""
    laid_out = {id(layout.table): layout for layout in layouts}
    tables = [(table, laid_out.get(id(table)), "") for table in sheets.rest.tables]
    tables += [(table, None, _shape_read(table, kind, report)) for table, kind in sheets.tables]
    needy = [bool(layout and _needs_the_user(layout, report)) for _, layout, _ in tables]
    for at in sorted(sorted(range(len(tables)), key=lambda at: not needy[at])[:MOST_TABLES]):
        table, layout, shape = tables[at]
        with st.container(border=True, gap="xsmall", key=f"table-{at}"):
            _show_shape(drop, at, table, layout.shape if layout else shape)
            with st.expander("Its rows and columns" if layout else "Its rows", needy[at]):
                _show_rows(at, table)
                if layout and layout.shape not in ("", "unused"):
                    _show_columns(drop, at, layout)
                    _show_codes(drop, at, layout, report)
    if len(tables) > MOST_TABLES:
        more = counted(len(tables) - MOST_TABLES, "more table")
        show_text(f"And {more}. A choice holds for all with the same headings.", "quiet")


def _shape_read(table: TablePreview, kind: str, report: ImportReport) -> str:
    """Return what a sheet of times turned out to hold."""
    return kind if kind in AIRPORT_SHAPES else report.shapes.get(table.sheet.label, "drive_times")


def _needs_the_user(layout: Layout, report: ImportReport) -> bool:
    own = (column for column in report.coded if column.source == layout.label)
    unknown = any(not meaning for column in own for meaning in column.meanings.values())
    return layout.shape != "unused" and (not layout.shape or bool(layout.missing()) or unknown)


def _show_shape(drop: Drop, at: int, table: TablePreview, shape: str) -> None:
    shapes = SHAPES | AIRPORT_SHAPES
    name, picker = st.columns([2, 3], vertical_alignment="center")
    with name:
        show_text(table.sheet.label, "strong")
    own = own_table(table)
    picker.selectbox(
        "What this table is",
        list(shapes),
        None,
        format_func=lambda shape: capital(shapes[shape]),
        placeholder=f"A day's table of {own}" if own else "Say what this table is",
        label_visibility="collapsed",
        **bind(f"shape-{at}", shape or None, lambda new: drop.change_table(table, new or "unused")),
    )


def _show_rows(at: int, table: TablePreview) -> None:
    columns = [Column(heading) for heading in table.headings[:PREVIEW_COLUMNS]]
    rows = [
        Row(n, list(map(_short, row[:PREVIEW_COLUMNS])))
        for n, row in enumerate(table.top[:PREVIEW_ROWS])
    ]
    show_table(f"first-rows-{at}", columns, rows, empty="It has no rows.", note="Its first rows.")


def _show_codes(drop: Drop, at: int, layout: Layout, report: ImportReport) -> None:
    def pick(role: str, cell: str, meaning: str | None) -> None:
        drop.choose(with_meaning(drop.profile, role, cell, meaning))

    for column in (column for column in report.coded if column.source == layout.label):
        known = {cell: meaning for cell, meaning in column.meanings.items() if meaning}
        shown = dict(list(known.items())[:MOST_CODES])
        pick_values(
            f"codes-{at}-{column.role}",
            f"What the values of “{column.heading}” mean",
            {cell: n for cell, n in column.counts.items() if cell in shown or cell not in known},
            shown,
            {meaning: capital(words) for meaning, words in column.options.items()},
            partial(pick, column.role),
            "Go by its times" if column.role.endswith("status") else "Choose",
        )


def _show_columns(drop: Drop, at: int, layout: Layout) -> None:
    lacking = [problem.column for problem in layout.missing() if problem.column]
    main: list[str] = []
    of_a_log = OF_A_SCAN if {"event", "at_event"} & layout.columns.keys() else OF_A_JOURNEY
    usual = [*MAIN_ROLES[layout.shape], *(of_a_log if layout.shape == "bag_log" else ())]
    for role in dict.fromkeys([*usual, *lacking]):
        # A list with a direction column may keep each side's times apart.
        sided = [own for side in SIDES if (own := role_of(side, role)) in layout.columns]
        main += [*sided, role] if role in layout.columns or role in lacking or not sided else sided
    _show_roles(drop, at, layout, main, lacking)
    others = [r for r in dict.fromkeys([*layout.columns, *roles_of(layout.shape)]) if r not in main]
    found = sum(role in layout.columns for role in others)
    with st.expander("More columns", key=f"more-{at}", on_change="rerun") as box:
        if box.open:
            show_text(f"{found} of these were recognised.", "quiet")
            _show_roles(drop, at, layout, others, lacking)


def _show_roles(
    drop: Drop, at: int, layout: Layout, roles: Sequence[str], lacking: Sequence[str]
) -> None:
    def pick(role: str, heading: str | None) -> None:
        drop.change_table(layout.table, layout.shape, {role: heading or ""})

    headings = layout.table.headings
    # An example helps whoever cannot read the heading, and the columns that fit come first.
    examples = {
        heading: f"{heading} ({_short(values.filled[0])[:20]})" if values.filled else heading
        for heading, values in zip(headings, layout.table.values, strict=True)
    }
    for first in range(0, len(roles), ACROSS):
        for cell, role in zip(st.columns(ACROSS), roles[first : first + ACROSS], strict=False):
            chosen = headings[layout.columns[role]] if role in layout.columns else None
            cell.selectbox(
                capital(role_label(role)) + (" :red[(needed)]" if role in lacking else ""),
                list(dict.fromkeys([*layout.candidates(role), *headings])),
                None,
                format_func=examples.__getitem__,
                placeholder="Choose a column" if role in lacking else "None",
                **bind(f"role-{at}-{role}", chosen, partial(pick, role)),
            )


def _short(cell: str) -> str:
    """Drop the midnight that a workbook's dates come with but do not show."""
    return cell.removesuffix(" 00:00:00")
