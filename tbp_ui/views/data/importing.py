"""Build days from dropped flight lists, with the user's help where they cannot be told."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from itertools import chain

import streamlit as st

from tbp.data import (
    MOST_DATES,
    FoundTables,
    GeneratorError,
    Grid,
    Hints,
    ImportReport,
    Setup,
    full_dates,
    import_dates,
    import_flights,
    is_coming,
    layouts_of,
    own_table,
    with_lines,
)
from tbp_core.day import TABLES, Day, InputError, Problem, counted
from tbp_ui.components.markup import show, show_text
from tbp_ui.panels.day_bar import show_problems
from tbp_ui.panels.saving import progress_bar, saving
from tbp_ui.storage.airports import airports, create_airport, keep_days
from tbp_ui.storage.days import keep_day
from tbp_ui.views.data.destination import (
    CHOSEN,
    NEW,
    Dropped,
    choose_airport,
    likely_airport,
    show_setup,
    starting_setup,
    with_sheets,
)
from tbp_ui.views.data.import_options import show_main_options, show_rarer_options
from tbp_ui.views.data.keeping import ask_to_keep, open_kept
from tbp_ui.views.data.profile_saving import ProfileSaving
from tbp_ui.views.data.table_pickers import show_doubts, show_tables
from tbp_ui.views.data.uploads import (
    ask_columns,
    read_once,
    show_details,
    show_headline,
    show_refusal,
)

INVENTED = (
    "Until you name the infeed areas, tbp invents six, and keeps the days without an airport."
)


@dataclass(frozen=True)
class _Read:
    """This is the first day of the chosen dates, or why there is none, with its airport."""

    day: Day | InputError
    report: ImportReport
    setup: Setup | None
    dates: list[date]


def show_importing(dropped: Dropped) -> None:
    """Show the choices beside the first day that they give, and offer to keep the days."""
    drop, likely = dropped.drop, likely_airport(dropped)
    with dropped.right, st.container(horizontal=True):
        key = choose_airport(dropped, likely.key if likely else NEW)
        start = starting_setup(dropped, key, ask_areas=not dropped.sheets(None).name_an_airport)
    sheets, airport = dropped.sheets(start), airports().get(key)
    with dropped.left:
        main, tables = st.container(), st.container()
        with st.expander("More options"):
            show_rarer_options(drop)
            hints = Hints(columns=ask_columns("drop", _own_tables(dropped), TABLES, drop.said))
    with dropped.right:
        inputs = dropped.inputs_key, drop.first, drop.last, repr(hints), repr(start)
        read = read_once("drop-read", inputs, lambda: _read(dropped, start, hints))
    assert isinstance(read, _Read)
    layouts = layouts_of(sheets.rest, drop.profile)
    profiles = ProfileSaving(
        dropped, layouts, read.dates if drop.first or len(read.dates) > 1 else []
    )
    with main:
        show_main_options(drop, read.report, read.dates, any(o.shape == "legs" for o in layouts))
        profiles.show_choices()
    with tables:
        show_tables(drop, sheets, layouts, read.report)
    with dropped.right:
        if isinstance(read.day, InputError):
            show_doubts(drop, read.report)
            _show_what_is_open(read.day, read.report)
            return
        show_headline(read.day)
        if not read.setup:
            show_text(INVENTED, "notice")
        show_doubts(drop, read.report)
        show("examples", examples=read.report.examples)
        if read.setup and airport:  # what it would replace must be seen before the button
            show_setup(read.setup, airport)
        with st.container(key="drop-keeping"):
            coming = isinstance(read.day, Day) and is_coming(read.day)
            dates = ask_to_keep(airport, read.dates, profiles.offer_download, coming=coming)
            if dates:
                _keep(dropped, key, read, dates, hints, profiles)
            if left_out := drop.said.get("left-out"):
                show_text("The other dates are kept, but these were left out.", "notice")
                show_problems("drop-left-out", left_out)
        if read.setup and not airport:
            show_setup(read.setup, None)
        show_details("drop", read.day, read.report.doubts)


def _own_tables(dropped: Dropped) -> FoundTables:
    """Return the tops of the day's own tables that are read by their columns' names."""
    named = {own_table(table): table for table in dropped.inputs.tables}
    own = {n: t for n, t in named.items() if n in ("containers", "bags", "updates", "uncertainty")}
    return FoundTables({str(n): Grid(t.sheet.label, [t.headings, *t.top]) for n, t in own.items()})


def _read(dropped: Dropped, start: Setup, hints: Hints) -> _Read:
    """Import the first date. Where the files have several and none is chosen, take them all."""
    drop = dropped.drop
    has_areas = bool(start.areas or dropped.sheets(start).name_an_airport)

    def attempt(on: date | None, setup: Setup | None) -> tuple[Day | InputError, ImportReport]:
        report = ImportReport()
        try:
            day = import_flights(
                dropped.inputs, drop.profile, wanted=on, hints=hints, report=report, setup=setup
            )
        except InputError as error:
            return error, report
        except GeneratorError as error:
            return InputError([Problem("the options", str(error))]), report
        return day, report

    setup, first, last = start if has_areas else None, drop.first, drop.last
    day, report = attempt(first, setup)
    if not first and len(report.dates) > 1 and isinstance(day, InputError):
        full = full_dates(report)
        first, last = full[0], last or full[-1]
        day, report = attempt(first, setup)
        if isinstance(day, InputError) and (
            logged := [o for o in full if o in report.logged_dates]
        ):
            first, last = logged[0], drop.last or logged[-1]  # the log begins after the flights
            day, report = attempt(first, setup)
        elif report.logged_dates and not drop.last:
            last = min(last, max(first, *report.logged_dates))
    if not setup and (named := with_lines(start, report)).areas:  # the log's lines name the areas
        start = setup = replace(named, lines={})
        day, report = attempt(first, setup)
    dates = [
        on for on in sorted(report.dates) if first and first <= on <= max(first, last or first)
    ]
    if isinstance(day, InputError) or not setup:
        dates = dates or ([] if isinstance(day, InputError) else [day.date.date()])
        return _Read(day, report, setup, dates[:MOST_DATES])
    try:
        setup = with_sheets(dropped, start, hints, ImportReport(), day.date.date())
    except InputError as error:
        return _Read(error, report, setup, dates)
    dates = dates[:MOST_DATES] or [day.date.date()]
    if setup.roster != start.roster:  # it is now the usual roster, and not this day's alone
        day, report = attempt(first, setup)
    return _Read(day, report, setup, dates)


def _show_what_is_open(error: InputError, report: ImportReport) -> None:
    """Show why there is no day yet. A choice that is still to be made is no fault of the file."""
    (first, *others) = error.problems
    if not others and first.cause.startswith("choose "):
        show_text(f"Next, {first.cause}.", "notice")
    else:
        show_refusal("drop", error, report.doubts)
    if (account := report.account()).of("read") and account.balanced:
        show("account", account=account)


def _keep(
    dropped: Dropped,
    key: str,
    read: _Read,
    dates: list[date],
    hints: Hints,
    profiles: ProfileSaving,
) -> None:
    """Keep the dates' days with the set-up and the profile, and open them unless one is refused."""
    drop, left_out, ids = dropped.drop, list[Problem](), list[str]()
    # To keep the days is to confirm the lines, so the first day is read again without doubts.
    confirmed = read.setup and with_lines(read.setup, read.report)
    is_new, read = confirmed != read.setup, replace(read, setup=confirmed)
    with saving() as saved, progress_bar("Reading day") as report:

        def days() -> Iterator[Day]:
            known = [(dates[0], read.day)] if dates[0] == read.dates[0] and not is_new else []
            rest = import_dates(
                dropped.inputs, drop.profile, dates[len(known) :], hints, setup=read.setup
            )
            for done, (on, day) in enumerate(chain(known, rest), 1):
                report(min(done, len(dates) - 1), len(dates))
                if isinstance(day, InputError):
                    left_out.extend(replace(p, file=f"{on}: {p.file}") for p in day.problems[:3])
                else:
                    ids.append(day.digest)
                    yield day

        if read.setup is None:
            for day in days():
                keep_day(day)
            profiles.save_loose()
            airport = None
        elif key == NEW:
            airport = create_airport(profiles.added_to(read.setup), days())
        else:
            airport = keep_days(key, days(), profiles.added_to(read.setup))
    if saved and left_out:
        drop.said |= {"left-out": tuple(left_out), CHOSEN: airport.key if airport else NEW}
        st.rerun()
    elif saved:
        if airport and (stale := airport.stale_dates):
            days_left = counted(len(stale), "earlier day")
            dropped.view.notices.append(
                f"{days_left} can be rebuilt, on the Data page under Kept days."
            )
        open_kept(dropped, airport, ids)
