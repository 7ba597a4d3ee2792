"""Keep proposed shifts as a day's staffing, and as its airport's usual roster."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from tbp.data import ASSUMED, PERSON_RATE, Roster, Upload, as_csv, figure_of, with_tables
from tbp_core.day import Day
from tbp_ui.background.open_days import OpenDay, open_day
from tbp_ui.components.markup import show_text
from tbp_ui.panels.saving import saving
from tbp_ui.storage.airports import airport_of, keep_days
from tbp_ui.storage.days import keep_day
from tbp_ui.view import View

SUFFIX = " with proposed shifts"
USUAL = (
    "They replace its shifts for every day and for weekdays. Other dates with shifts of their own "
    "keep them. The roster then counts as assumed."
)


def offer_to_keep(view: View, day: OpenDay, table: pd.DataFrame) -> None:
    """Show the button that keeps a proposal's staffing table, and then open the day with it."""
    airport = airport_of(day.id)
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button("Keep these shifts", type="primary")
        usual = bool(airport) and st.checkbox("Also as the airport's usual roster", help=USUAL)
    if airport:
        on = day.day.date.date()
        older = " This is an earlier build of that date." * (airport.day_ids[on] != day.id)
        show_text(f"With them, the open day is kept as {airport.day_name(on)}.{older}", "quiet")
    else:
        show_text("They are kept in a copy of this day.", "quiet")
    if not pressed:
        return
    with saving() as saved:
        view.switch_day(keep_proposal(open_day(day.id).day, table, usual=usual))
    if saved:
        also = " They are the usual roster too; rebuild its other days on the Data page." * usual
        view.notices.append(f"This day now has the proposed shifts.{also}")
        st.rerun()


def keep_proposal(day: Day, table: pd.DataFrame, *, usual: bool) -> str:
    """Keep the day with this staffing, in place of its date if it has an airport. Return its id."""
    staffed = with_tables(day, [Upload("staffing.csv", as_csv(table).encode())])
    if (airport := airport_of(day.digest)) is None:
        return keep_day(replace(staffed, name=day.name.removesuffix(SUFFIX) + SUFFIX))
    on, setup = day.date.date(), airport.setup
    if usual:
        roster = Roster.of_staffing(table, on, figure_of(day, PERSON_RATE).value, ASSUMED, True)
        if setup.roster:
            others = tuple(shift for shift in setup.roster.shifts if shift.on != on)
            roster = Roster(others, setup.roster.basis).updated(roster)
        setup = replace(setup, roster=roster)
    stale = on in airport.stale_dates or airport.day_ids[on] != day.digest
    return keep_days(airport.key, [staffed], setup if usual else None, stale=stale).day_ids[on]
