"""One visitor's view: which day, minute, policies and settings. It lives in the page's address."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import streamlit as st

from tbp_core import POLICIES, Settings
from tbp_core.analysis.words import day_time, parse_day_time
from tbp_core.day.samples import samples
from tbp_core.model.named_settings import differences, flatten, with_changes
from tbp_core.model.settings import SettingsError
from tbp_ui.store import START_DAY_VARIABLE, kept_day_name

FIRST_DAY = "d1"


@dataclass
class Desk:
    day_id: str
    minute: int | None = None
    """None until the day is open and its morning wave is known."""
    policy: str = "det"
    pair: tuple[str, str] = ("det", "semi")
    settings: Settings = field(default_factory=Settings)
    trip: int | None = None
    """The selected one."""
    attempt: int | None = None
    """The one that is open on the Training page."""
    playing: bool = False
    speed: int = 2
    """Simulated minutes a second."""
    jumps: int = 0
    """Counts the times that the server, rather than the browser's clock, has set the minute."""
    revision: int = 0
    """Part of widgets' keys, so that they start afresh when their value is set from here."""
    own_days: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def jump_to(self, minute: int | None) -> None:
        self.minute, self.playing = minute, False
        self.jumps += 1

    def switch_day(self, day_id: str) -> None:
        if day_id not in samples() and day_id not in self.own_days:
            self.own_days.append(day_id)
        self.day_id, self.trip = day_id, None
        self.revision += 1
        self.jump_to(None)

    def select(self, trip: int) -> None:
        self.trip = int(trip)

    def use(self, settings: Settings) -> None:
        self.settings = settings
        self.revision += 1

    def address(self) -> dict[str, str]:
        parts = {"day": self.day_id}
        if self.minute is not None:
            parts["t"] = day_time(self.minute)
        parts |= {"policy": self.policy, "a": self.pair[0], "b": self.pair[1]}
        return parts | {name: str(value) for name, value in differences(self.settings).items()}

    @classmethod
    def at_address(cls, parts: Mapping[str, str]) -> "Desk":
        """What cannot be understood is left at its default, with a notice."""
        desk = cls(FIRST_DAY)
        day_id = parts.get("day") or os.environ.get(START_DAY_VARIABLE, FIRST_DAY)
        if day_id in samples() or kept_day_name(day_id):
            desk.switch_day(day_id)
            desk.minute = parse_day_time(parts.get("t", ""))
        else:
            desk.notices.append(
                "The day in this link is not on this computer, so here is a sample."
            )

        def policy(name: str, default: str) -> str:
            return parts[name] if parts.get(name) in POLICIES else default

        if re.fullmatch("[0-9]{1,15}", parts.get("attempt", "")):
            desk.attempt = int(parts["attempt"])
        desk.policy = policy("policy", desk.policy)
        desk.pair = policy("a", desk.pair[0]), policy("b", desk.pair[1])
        if desk.pair[0] == desk.pair[1]:
            desk.pair = desk.pair[0], "det" if desk.pair[0] == "semi" else "semi"
        try:
            changes = {name: parts[name] for name in flatten(desk.settings) if name in parts}
            desk.settings = with_changes(desk.settings, changes)
        except SettingsError:
            desk.notices.append("The settings in this link are not valid, so the defaults apply.")
        return desk


def current_desk() -> Desk:
    if "desk" not in st.session_state:
        st.session_state["desk"] = Desk.at_address(st.query_params.to_dict())
    desk: Desk = st.session_state["desk"]
    return desk
