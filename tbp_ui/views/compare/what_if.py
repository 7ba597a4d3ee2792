"""Put a what-if on Compare's clock: one policy, on the day as it is and with the change."""

from collections.abc import Sequence

import streamlit as st

from tbp.experiments.cache import Arrays
from tbp.experiments.what_ifs.effect import Effect
from tbp.experiments.what_ifs.saved import WhatIf
from tbp_ui.background.library import OpenDay
from tbp_ui.background.redraws import Batch
from tbp_ui.components.markup import show_text
from tbp_ui.panels.luck import draws, watch_redraws
from tbp_ui.reports.luck import what_if_caveat
from tbp_ui.view import View


def show_what_changed(view: View, what_if: WhatIf) -> None:
    """Say what the what-if changes, and offer to leave it."""
    with st.container(horizontal=True, vertical_alignment="center"):
        text = f"What if: {'; '.join(map(str, what_if.changes))}. {what_if_caveat(what_if.changes)}"
        show_text(text, "notice")
        st.button("Compare two policies instead", on_click=lambda: setattr(view, "what_if", ""))


def watch_effects(view: View, day: OpenDay, what_if: WhatIf) -> Batch:
    """Keep the redraws running that measure the what-if's effect."""
    drawn = draws(view, day, view.policy, delays=view.delays)
    return watch_redraws([Effect(draw, what_if.changes) for draw in drawn])


def as_pairs(answers: Sequence[Arrays | None]) -> list[tuple[Arrays, Arrays]]:
    """Turn each effect that is in into the figures before and after the change."""
    return [(one, {"figures": one["figures"] + one["added"]}) for one in answers if one]
