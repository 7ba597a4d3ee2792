"""Show the fields of an airport's set-up, with what matters most first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import streamlit as st

from tbp.data import (
    FIGURES,
    GIVEN,
    LEVELS,
    SPREADS,
    USUAL,
    USUAL_CURRENCY,
    Figure,
    Roster,
    drivers_in_words,
    learnt_in_sentences,
)
from tbp_core.day import counted
from tbp_ui.components.download import download_button
from tbp_ui.components.grid import GridColumn, GridRow, show_grid
from tbp_ui.components.markup import show_text
from tbp_ui.storage.saved_files import file_stem
from tbp_ui.streamlit_patches import Container
from tbp_ui.views.data.setup_cells import Faults, TypedRow, shown, take_rows
from tbp_ui.views.data.setup_draft import NAME, PIERS, USUAL_NAME, VALUE, Draft
from tbp_ui.views.data.setup_shifts import (
    DAYS,
    DRIVERS,
    HOURS,
    drivers_typed,
    roster_of,
    weekdays_in_words,
)

MAIN_FIGURES = (
    "closeout_minutes",
    "first_container_minutes",
    "first_wide_container_minutes",
    "next_container_minutes",
    "bags_per_minute_per_person",
)
AREA_PIXELS, PEOPLE_PIXELS, DRIVERS_PIXELS = 85, 360, 270
SIDE_BY_SIDE = 4
"""With more areas than this, the grids of drives and belts stand one under the other."""
_ABOUT = {
    "closeout_minutes": "A bag must be at its make-up this long before the aircraft leaves.",
    "first_container_minutes": "From on-block until the first container can be towed away.",
    "first_wide_container_minutes": "From on-block until the first container can be towed away.",
    "next_container_minutes": "From one container to the next.",
    "bags_per_minute_per_person": "So many bags one person puts on the belt.",
    "unload_spread": "How much a flight's unloading varies around its planned time. 0 is never.",
    "drive_spread": "How much each drive varies around its planned time. 0 is never.",
    "passenger_minutes": "From on-block to off-block. With less, the passenger misses it too.",
    "desired_percent": "Of an area's capacity. Load above it begins to cost points.",
}


@dataclass(frozen=True)
class SetupForm:
    """This form draws a draft, and puts what is typed back into it."""

    draft: Draft
    faults: Faults

    def show_main(self) -> None:
        left, right = st.columns([5, 13], gap="large")
        with left:
            self._text("name", "The airport's name", self.draft.base.name or USUAL_NAME)
            _title("Infeed areas", "Where transfer bags go onto the belts. All else is optional.")
            column = GridColumn(NAME, wide=True, example="Add an area's name")
            self._grid("areas", "Infeed areas", [column], self.draft.areas)
            _title("Figures that matter most", "tbp assumes the grey ones. Type what you know.")
            self._figures("main", MAIN_FIGURES)
            _title("How much times vary", "At 0.2, most are within 20% of their planned time.")
            self._figures("spreads", SPREADS)
            if lines := learnt_in_sentences(self.draft.base):
                show_text(" ".join(lines), "quiet")
        with right:
            if self.draft.area_names:
                self._show_times()
                with st.container(horizontal=True, gap="medium"):  # it wraps with many areas
                    with st.container(width=PEOPLE_PIXELS + AREA_PIXELS * len(self._areas)):
                        self._show_people()
                    with st.container(width=DRIVERS_PIXELS):
                        self._show_drivers()
            else:
                show_text(
                    "Name your infeed areas first. Each then gets a column here, for the minutes "
                    "of driving, the minutes on the belts, and its people.",
                    "notice",
                )

    def show_rarer(self) -> None:
        with st.expander("Money, passengers and time zone"):
            left, middle, right = st.columns([6, 4, 8], gap="large")
            with left:
                self._figures("money", ("missed_bag_cost", "passenger_minutes"))
            with middle:
                self._text("currency", "Currency, such as EUR", USUAL_CURRENCY)
            with right:
                label = "Time zone, such as Europe/Berlin"
                self._text("timezone", label, "Needed only for flight lists in UTC")
        with st.expander("Terminals and levels of load"):
            left, right = st.columns(2, gap="large")
            with left:
                self._show_terminals()
            with right:
                self._show_levels()
        with st.expander("Import profiles"):
            self._show_profiles()

    def _show_times(self) -> None:
        draft, (first, second) = self.draft, self._two_boxes()
        with first:
            _title("Drive minutes", "By tug, from the aircraft to each area.")
            place = GridColumn(NAME, "From", True, "Pier or stand")
            self._grid("drives", "Drive minutes", [place, *self._areas], draft.drives)
            self._figures("drive", ["usual_drive_minutes"], "Any other drive")
            if draft.map:
                show_text("A drive that is not given here is estimated from the map.", "quiet")
        with second:
            _title("Belt minutes", "From each area to the departure's make-up.")
            place = GridColumn(NAME, "To", True, "Terminal or pier")
            self._grid("belts", "Belt minutes", [place, *self._areas], draft.belts)
            self._figures("belt", ["usual_belt_minutes"], "Any other ride")
        show_text(
            f"A row is a place: Terminal 1, Pier A, A01-A12, one stand, or “{USUAL}” for all "
            "others. The finest one with a time counts. Type “none” where there is no way. "
            "You can paste cells from a spreadsheet.",
            "quiet",
        )

    def _two_boxes(self) -> Sequence[Container]:
        if len(self._areas) <= SIDE_BY_SIDE:
            return st.columns(2, gap="large")
        return [st.container(width=240 + AREA_PIXELS * len(self._areas)) for _ in range(2)]

    def _show_people(self) -> None:
        draft = self.draft
        _title("People", "The usual roster. A weekday that has rows of its own uses only those.")
        days = GridColumn(DAYS, "Days", True, "Every day, or Mon-Fri", "Every day")
        hours = GridColumn(HOURS, "Hours", True, "Like 05:00-13:00")
        self._grid("shifts", "People", [days, hours, *self._areas], draft.shifts)
        roster = roster_of(draft.shifts, draft.area_names, draft.dated, Faults())
        with st.container(horizontal=True, vertical_alignment="center"):
            show_text(_roster_in_words(roster, draft.dated), "quiet")
            if roster and roster.basis != GIVEN:
                st.button("These are our people", on_click=draft.confirm_roster, type="tertiary")
            if draft.dated:
                drop = partial(setattr, draft, "keeps_dated", False)
                st.button("Drop the dated shifts", on_click=drop, type="tertiary")

    def _show_drivers(self) -> None:
        rows, faults = self.draft.drivers, Faults()
        _title("Drivers", "Of the tugs, the same every day.")
        hours = GridColumn(HOURS, "Hours", True, "Like 05:00-13:00")
        self._grid("drivers", "Drivers", [hours, GridColumn(DRIVERS, "Drivers")], rows)
        drivers = drivers_typed(rows, faults)
        show_text(faults.causes[0] if faults.causes else drivers_in_words(drivers), "quiet")

    def _show_terminals(self) -> None:
        _title("Terminals", "Needed only for times by terminal, if your flight lists name none.")
        columns = [
            GridColumn(NAME, "Terminal", True, "Like Terminal 1"),
            GridColumn(PIERS, "Its piers, stands or make-ups", True, "Like A, B"),
        ]
        self._grid("terminals", "Terminals", columns, self.draft.terminals)

    def _show_levels(self) -> None:
        draft = self.draft
        _title("Levels of load", "In percent of what an area's people can feed in.")
        self._figures("levels", LEVELS)
        if not (areas := [row for row in draft.areas if row.text(NAME)]):
            return
        show_text("An area has these levels unless you give it its own.", "quiet")
        rows = [self._row(row, {}, label=row.text(NAME)) for row in areas]
        columns = [GridColumn(level, FIGURES[level].label) for level in LEVELS]
        take = partial(take_rows, areas, grows=False)
        show_grid(self._key("own-levels"), "Levels", columns, rows, take, grows=False)

    def _show_profiles(self) -> None:
        draft = self.draft
        names = [name for name in draft.base.profiles if name not in draft.deleted_profiles]
        about = "A profile remembers how one kind of file is read, and is made when you add files."
        show_text(about if names else f"There is none yet. {about}", "quiet")
        for at, name in enumerate(names):
            with st.container(horizontal=True, vertical_alignment="center"):
                show_text(name)
                make, file = draft.base.profiles[name].as_toml, f"{file_stem(name)}.toml"
                download_button("Download", make, file, key=f"profile-{at}", look="tertiary")
                delete = partial(draft.deleted_profiles.add, name)
                st.button("Delete", f"delete-profile-{at}", on_click=delete, type="tertiary")

    @property
    def _areas(self) -> list[GridColumn]:
        return [GridColumn(key, name) for key, name in self.draft.area_names.items()]

    def _key(self, name: str) -> str:
        return f"setup-{name}-{self.draft.serial}"

    def _text(self, name: str, label: str, placeholder: str) -> None:
        key, texts = self._key(name), self.draft.texts

        def take() -> None:
            texts[name] = " ".join(st.session_state.get(key, texts[name]).split())

        st.session_state.setdefault(key, texts[name])
        st.text_input(label, key=key, on_change=take, placeholder=placeholder)

    def _row(self, row: TypedRow, stand_ins: Mapping[str, Figure], **words: str) -> GridRow:
        hints = {column: (shown(one.value), one.basis) for column, one in stand_ins.items()}
        wrong = [column for key, column in self.faults.cells if key == row.id]
        return GridRow(row.id, row.cells, hints, sorted(wrong), **words)

    def _grid(self, name: str, title: str, columns: list[GridColumn], rows: list[TypedRow]) -> None:
        listed = [self._row(row, row.not_given) for row in rows]
        show_grid(self._key(name), title, columns, listed, partial(take_rows, rows))
        bases = {one.basis for row in rows for c, one in row.not_given.items() if not row.text(c)}
        if bases:
            words = {
                "assumed": "Grey figures are assumed.",
                "learnt": "Underlined ones are learnt.",
            }
            show_text(" ".join(text for basis, text in words.items() if basis in bases), "quiet")

    def _figures(self, key: str, names: Sequence[str], label: str = "") -> None:
        draft, listed = self.draft, []
        for name in names:
            row, kind, stand_in = draft.figures[name], FIGURES[name], draft.stand_in(name)
            words = {
                "label": ", ".join(filter(None, [label or kind.label, kind.unit])),
                "help": _ABOUT.get(name, ""),
                "tag": GIVEN if row.text(VALUE) else stand_in.basis,
            }
            listed.append(self._row(row, {VALUE: stand_in}, **words))
        take = partial(take_rows, [draft.figures[name] for name in names], grows=False)
        show_grid(self._key(key), "Figures", [GridColumn(VALUE)], listed, take, grows=False)


def _title(title: str, about: str) -> None:
    with st.container(key=f"setup-title-{file_stem(title)}"):
        show_text(title, "strong")
        show_text(about, "quiet")


def _roster_in_words(roster: Roster | None, dated: Roster | None) -> str:
    if roster is None:
        return "With no roster, tbp assumes enough people for each day's bags."
    days: dict[str, list[int]] = {}
    for weekday in range(7):
        days.setdefault(shown(round(roster.person_hours(weekday), 1)), []).append(weekday)
    told = [
        f"{'Every day' if len(own) == 7 else weekdays_in_words(own)}: "
        + (f"{hours} person-hours." if roster.shifts_on(own[0]) else "no usual roster.")
        for hours, own in days.items()
    ]
    if dated:
        span = " to ".join(dict.fromkeys(map(str, (dated.days[0], dated.days[-1]))))
        count = counted(len(dated.shifts), "dated shift")
        told.append(f"Also kept: {count} on {counted(len(dated.days), 'date')} ({span}).")
    if roster.basis != GIVEN:
        told.append(f"It counts as {roster.basis} until you confirm it.")
    return " ".join(told)
