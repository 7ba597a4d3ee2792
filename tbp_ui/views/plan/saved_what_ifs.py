"""Name and save a what-if, list the saved ones, and reopen one."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

import streamlit as st

from tbp.data import samples
from tbp.experiments import Change, WhatIf
from tbp_core.day import counted
from tbp_core.policies import Policy
from tbp_ui.background.open_days import OpenDay, open_day
from tbp_ui.components.controls import ask_to_delete, bind
from tbp_ui.components.heartbeat import refresh_soon
from tbp_ui.components.markup import literal, show_text
from tbp_ui.navigation import go_to_page
from tbp_ui.offered import policies_for
from tbp_ui.packed_changes import pack_changes
from tbp_ui.panels.saving import saving
from tbp_ui.reports.caveats import policy_in_words
from tbp_ui.reports.staffing import change_in_words
from tbp_ui.storage.days import kept_day_name, told_apart
from tbp_ui.storage.saved_files import save_what_if, saved_what_if, saved_what_ifs
from tbp_ui.view import NOT_OFFERED, View
from tbp_ui.views.plan.side_by_side import show_side_by_side

LONGEST_NAME, MOST_TOLD = 80, 3
ABOUT_COMPARE = "Compare plays the changed day beside the unchanged one, and never a period."


def offer_to_save(view: View, day: OpenDay) -> None:
    """Ask for a name, and offer to save the view's changes or to open them in Compare."""
    # A saved name stands in the box only while the changes are still those that it was given to.
    last = saved_what_if(view.reopened) if view.reopened else None
    name = view.typed_name or (last.name if last and list(last.changes) == view.changes else "")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = bind("what-if-name", name, partial(setattr, view, "typed_name"))
        st.text_input("Name", max_chars=LONGEST_NAME, placeholder="Optional", **typed)
        pressed = st.button("Save")
        if st.button("Open in Compare", help=ABOUT_COMPARE):
            open_in_compare(view, pack_changes(view.changes))
    if pressed:
        with saving():
            view.reopened = save_changes(view, day, name.strip()[:LONGEST_NAME], view.changes)
            view.typed_name = ""
            refresh_soon(0.01)


def save_changes(view: View, day: OpenDay, name: str, changes: Sequence[Change]) -> str:
    """Save changes as a what-if with the view's day, policy and redraws, and return its id.

    If another what-if has the name, this one gets a number too.
    """
    words = "; ".join(change_in_words(day.day, change) for change in changes)
    name = name or textwrap.shorten(words, LONGEST_NAME, placeholder=" …")
    new = WhatIf(
        day=view.day_id, policy=view.policy.name, redraws=view.redraws, delays=view.delays,
        settings=view.kept_with_claim(), changes=tuple(changes),
    )  # fmt: skip
    saved = saved_what_ifs()[0]
    for number in count(1):
        new = replace(new, name=f"{name} ({number})" if number > 1 else name)
        if same := [path.stem for path, one in saved.items() if one == new]:
            return same[0]
        if all(one.name != new.name for one in saved.values()):
            break
    return save_what_if(new)


def open_in_compare(view: View, what_if: str) -> None:
    """Go to Compare with a saved what-if's id, or with packed changes."""
    view.what_if = what_if
    go_to_page("compare")


def show_saved_what_ifs(view: View, day: OpenDay) -> None:
    """List the saved what-ifs, and rank those that are ticked."""
    what_ifs, problems = saved_what_ifs()
    view.ticked = tuple(key for key in view.ticked if key in {path.stem for path in what_ifs})
    if what_ifs or problems:
        st.subheader("Saved what-ifs", anchor=False)
    for problem in problems:
        show_text(str(problem), "quiet")
    names = told_apart({path.stem: one.name or "No name" for path, one in what_ifs.items()})
    if len(names) > 1:
        show_text("Tick some to rank them side by side on the open day.", "quiet")
    with st.container(key="saved-what-ifs"):
        for path in sorted(what_ifs, key=lambda path: names[path.stem].casefold()):
            _show_saved(view, day, path, what_ifs[path], names)
    ticked = {names[p.stem]: (p.stem, one) for p, one in what_ifs.items() if p.stem in view.ticked}
    if picked := show_side_by_side(view, day, ticked):
        open_in_compare(view, picked)


def _show_saved(
    view: View, day: OpenDay, path: Path, saved: WhatIf, names: Mapping[str, str]
) -> None:
    key, policy = path.stem, policies_for(saved.day).get(saved.policy)
    its_day = samples()[saved.day].title if saved.day in samples() else kept_day_name(saved.day)
    obstacle = (None if policy else NOT_OFFERED) if its_day else "Its day was deleted."

    def tick(on: bool) -> None:
        view.ticked = (*(one for one in view.ticked if one != key), *[key] * on)

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        ticked = bind(f"tick-{key}", key in view.ticked, tick)
        st.checkbox(literal(names[key]), width="stretch", **ticked)
        pressed = st.button("Reopen", key, obstacle, type="tertiary", disabled=bool(obstacle))
        ask_to_delete(key, partial(path.unlink, missing_ok=True))
    # Another day's people may work at another rate, so its changes are told in bags a minute.
    words = partial(change_in_words, day.day) if saved.day == day.id else str
    under = policy_in_words(policy, delays=saved.delays) if policy else saved.policy
    where = f"{its_day or 'A deleted day'}{' and days like it' * saved.delays}, under {under}."
    told = [words(change) for change in saved.changes[:MOST_TOLD]]
    if more := len(saved.changes) - len(told):
        told.append(f"and {counted(more, 'more change')}")
    what = "; ".join(told) or "No change"
    show_text(where if what == saved.name else f"{what}. {where}", "quiet")
    if pressed and policy:
        _reopen(view, key, saved, policy)
        refresh_soon(0.01)


def _reopen(view: View, key: str, saved: WhatIf, policy: Policy) -> None:
    view.switch_day(saved.day)
    view.take_defaults(open_day(saved.day).day)
    view.reopen_claim(saved.settings)
    view.policy, view.changes = policy, list(saved.changes)
    view.redraws, view.delays, view.over_period = saved.redraws, saved.delays, False
    view.reopened, view.typed_name = key, ""
