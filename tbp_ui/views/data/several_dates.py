"""Import every date of a range at once."""

from collections.abc import Sequence
from datetime import date

import streamlit as st

from tbp import InputError
from tbp.data.files.read import Hints
from tbp.data.importers.date_range import MOST_DATES, import_dates
from tbp.data.importers.intake import Intake
from tbp.data.importers.profile import Profile
from tbp_core.day.wording import counted
from tbp_ui.navigation import go_to_page
from tbp_ui.storage.days import keep_day
from tbp_ui.view import View


def offer_several_dates(
    view: View, intake: Intake, profile: Profile, hints: Hints, dates: Sequence[date]
) -> None:
    """Offer to import and keep several dates, and then open their review."""
    if len(dates) < 2:
        return
    with st.container(horizontal=True, vertical_alignment="bottom", border=True):
        first = st.selectbox("Or several dates, from", dates, 0, width=170)
        last = st.selectbox("until", dates, len(dates) - 1, width=150)
        wanted = [one for one in dates if first <= one <= last][:MOST_DATES]
        pressed = st.button(f"Import and review {counted(len(wanted), 'day')}", disabled=not wanted)
    if not pressed:
        return
    bar, kept, warned = st.progress(0.0), [], 0
    for done, (on, day) in enumerate(import_dates(intake, profile, wanted, hints), 1):
        if isinstance(day, InputError):
            view.notices.append(f"{on} was left out. Choose it as the date to import to see why.")
        else:
            kept.append(keep_day(day))
            warned += bool(day.warnings)
        bar.progress(done / len(wanted), f"{done} of {counted(len(wanted), 'date')}")
    if warned:
        view.notices.append(f"Days with warnings: {warned}. Each shows its own at the top.")
    if kept:
        view.switch_day(kept[0])
        view.tab = "days"
        go_to_page("analysis")
