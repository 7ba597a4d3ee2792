"""Keep what one visitor is looking at, and mirror it in the page's address."""

import os
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import streamlit as st

from tbp.analysis import Filters
from tbp.data import default_settings, past_dates, samples, with_varying_times
from tbp.experiments import Change
from tbp_core.day import Day, day_time, parse_day_time
from tbp_core.model import (
    Settings,
    SettingsError,
    changed_from_defaults,
    flatten_settings,
    with_changes,
)
from tbp_core.policies import DET, OWN_NAME, SEMI, Policy
from tbp_ui.address_parts import read_parts, write_parts
from tbp_ui.choices import EXACT, VARY, Choices
from tbp_ui.offered import policies_for, usual_policies
from tbp_ui.packed_changes import LOST_CHANGES, pack_changes, unpack_changes
from tbp_ui.reports.airport_figures import currency_sign, usual_cost_a_bag
from tbp_ui.reports.caveats import SPREADS
from tbp_ui.site_files import START_DAY_VARIABLE
from tbp_ui.storage.airports import airports
from tbp_ui.storage.days import kept_day_name

FIRST_DAY = "d1"
NO_AIRPORT = "-"
"""This key stands for the samples and the days that belong to no airport."""
NOT_OFFERED = "That policy is not here. To offer one of your own, start “tbp app --policy” with it."
MISSING = {
    "day": "The day in your link is not on this computer, so a sample was opened in its place.",
    "copy": "That day's stored copy cannot be read, so a sample was opened. Import it again.",
    "airport": "The airport in your link is not on this computer.",
    "policy": NOT_OFFERED,
    "other-policy": "The policy or log in your link is not here for this day, so another is shown.",
    "what-if": "That what-if is gone, or does not fit this day or policy.",
    "changes": LOST_CHANGES,
    "settings": "The settings in your link are not valid, so the defaults apply.",
}
"""It has the notice for each thing that a link can name in vain."""


@dataclass
class View(Choices):
    """A view holds one visitor's day, minute, policies and settings, with all their `Choices`."""

    day_id: str
    minute: int | None = None
    """It is None until the day is open and its morning wave is known."""
    policy: Policy = DET
    pair: tuple[Policy, Policy] = (DET, SEMI)
    usual_names: tuple[str, tuple[str, str]] = (DET.name, (DET.name, SEMI.name))
    """These name the open day's usual policy and pair. Any other is the visitor's own choice."""
    day_settings: Settings = field(default_factory=Settings)
    """These are the open day's defaults, which `take_defaults` puts here."""
    varying_day_settings: Settings = field(default_factory=Settings)
    """These are the same, with the airport's spreads of unloading and drives."""
    usual_money: tuple[str, float] | None = None
    """These are the open day's currency and its usual cost of a missed bag."""
    changed_settings: dict[str, Any] = field(default_factory=dict)
    """The visitor has set these by name, and they hold on every day."""
    playing: bool = False
    serial: int = field(default_factory=lambda: secrets.randbelow(10**12))
    """The two counts below start from it, so that nothing meant for an earlier view fits them."""
    jumps: int = field(init=False)
    """It counts the times that the server, rather than the browser's clock, has set the minute."""
    revision: int = field(init=False)
    """It is part of widgets' keys, so that they start afresh when their value is set from here."""
    changes: list[Change] = field(default_factory=list)
    """The What-if tab tries these, on whichever day is open."""
    notices: list[str] = field(default_factory=list)
    """These are shown once, and fade."""
    day_on_screen: str = ""
    filters: Filters = field(default_factory=Filters)
    search_history: list[str] = field(default_factory=list)
    """These searches led to this one."""

    def __post_init__(self) -> None:
        self.jumps = self.revision = self.serial

    @property
    def settings(self) -> Settings:
        return with_changes(self.day_settings, self.changed_settings)

    @property
    def claim_settings(self) -> Settings:
        """Return the settings with which a page claims a saving: times vary unless switched off."""
        return self.switched_settings(claim=True)

    def switched_settings(self, *, claim: bool) -> Settings:
        """Return the settings under the switch for times, which is on at first for a `claim`."""
        if self.times == EXACT:
            return replace(self.settings, unload_spread=0, drive_spread=0)
        if claim or self.times == VARY:
            return with_changes(self.varying_day_settings, self.changed_settings)
        return self.settings

    def switch_times(self, *, vary: bool, claim: bool) -> None:
        """Let times vary or not. Going back to what is usual here leaves other pages as usual."""
        self.times = ""
        if vary and not self.claim_settings.times_vary:  # spreads of 0 would overrule the switch
            for name in SPREADS:
                self.changed_settings.pop(name, None)
        if self.switched_settings(claim=claim).times_vary != vary:
            self.times = VARY if vary else EXACT

    def kept_with_claim(self) -> dict[str, Any]:
        """Return the settings to store with a claim, by name. With no spreads, times are exact."""
        claimed = self.claim_settings
        others = {n: value for n, value in self.changed_settings.items() if n not in SPREADS}
        return others | {name: getattr(claimed, name) for name in SPREADS if claimed.times_vary}

    def reopen_claim(self, stored: Mapping[str, Any]) -> None:
        """Go back to settings that `kept_with_claim` gave on the open day."""
        then = with_changes(self.day_settings, stored)
        self.changed_settings = {n: value for n, value in stored.items() if n not in SPREADS}
        self.times = "" if then.times_vary else EXACT
        if self.claim_settings != then:
            self.changed_settings |= {name: getattr(then, name) for name in SPREADS}

    def take_defaults(self, day: Day) -> None:
        self.day_settings = default_settings(day)
        self.varying_day_settings = with_varying_times(day, self.day_settings)
        # The visitor's own costs hold only for days that cost the same.
        was, self.usual_money = self.usual_money, (currency_sign(day), usual_cost_a_bag(day))
        if was and was != self.usual_money:
            self.cost_a_bag = None
        if was and was[0] != self.usual_money[0]:
            self.cost_a_vehicle = None

    def note_missing(self, what: str) -> None:
        """Show the notice that `MISSING` has for this, until it is dismissed."""
        self.missing = tuple(dict.fromkeys((*self.missing, what)))

    def look_up(self, text: str) -> None:
        if self.find not in ("", text):
            self.search_history.append(self.find)
        self.find = text

    def look_back(self) -> None:
        self.find = self.search_history.pop() if self.search_history else ""

    def close_search(self) -> None:
        self.find, self.search_history = "", []

    def jump_to(self, minute: int | None) -> None:
        self.minute, self.playing = minute, False
        self.jumps += 1

    def switch_day(self, day_id: str) -> None:
        chosen = airports().get(self.airport_key)
        if not (chosen and day_id in chosen.dates_by_id):
            self.airport_key, self.first, self.last = "", None, None
        self._carry_policies_to(day_id)
        self.day_id, self.trip = day_id, None
        self.filters, self.arrivals_search = Filters(), ""
        self.staffed_days, self.shift_limits, self.period_days = (), (), None
        self.close_search()
        self.revision += 1
        self.jump_to(None)

    def _carry_policies_to(self, day_id: str) -> None:
        """Keep the policies that the visitor has chosen, and otherwise take the new day's usual."""
        offered, (usual, usual_pair) = policies_for(day_id), usual_policies(day_id)
        was, was_pair = self.usual_names
        self.policy = usual if self.policy.name == was else offered.get(self.policy.name, usual)
        names = self.pair[0].name, self.pair[1].name
        if names != was_pair and set(names) <= set(offered):
            self.pair = offered[names[0]], offered[names[1]]
        else:
            self.pair = usual_pair
        self.usual_names = usual.name, (usual_pair[0].name, usual_pair[1].name)

    def show_period(self, key: str, first: date | None = None, last: date | None = None) -> None:
        """Turn Review to an airport's period, and open one of its days unless one is open."""
        if (airport := airports().get(key)) and self.day_id not in airport.dates_by_id:
            for on in past_dates(airport, first, last)[:1]:
                self.switch_day(airport.day_ids[on])
        self.period, self.airport_key, self.first, self.last = True, key, first, last
        self.close_search()
        self.revision += 1

    def select(self, trip: int) -> None:
        self.trip = int(trip)

    def use_settings(self, settings: Settings) -> None:
        self.changed_settings = changed_from_defaults(settings, self.day_settings)
        self.revision += 1

    def address(self) -> dict[str, str]:
        texts = {
            "day": self.day_id,
            "t": "" if self.minute is None else day_time(self.minute),
            "policy": self.policy.name,
            "a": self.pair[0].name,
            "b": self.pair[1].name,
            "changes": pack_changes(self.changes),
        }
        parts = {name: text for name, text in texts.items() if text} | write_parts(self)
        settings = {name: str(value) for name, value in self.changed_settings.items()}
        return parts | self.filters.address() | settings

    @classmethod
    def at_address(cls, parts: Mapping[str, str]) -> "View":
        """Read a view from an address. What cannot be understood keeps its default."""
        view = cls(FIRST_DAY)
        day_id = parts.get("day") or os.environ.get(START_DAY_VARIABLE, FIRST_DAY)
        view.switch_day(day_id if day_id in samples() or kept_day_name(day_id) else FIRST_DAY)
        read_parts(view, parts)
        if view.day_id == day_id:
            view.minute = parse_day_time(parts.get("t", ""))
        else:
            view.trip = None
            view.note_missing("day")
        view.filters = Filters.at_address(parts)
        if view.airport_key not in ("", NO_AIRPORT, *airports()):
            view.airport_key, view.first, view.last = "", None, None
            view.note_missing("airport")
        policies = policies_for(view.day_id)
        view.changes = unpack_changes(parts.get("changes", ""))
        if parts.get("changes") and not view.changes:
            view.note_missing("changes")

        def policy(key: str, default: Policy) -> Policy:
            name = parts.get(key, default.name)
            if name not in policies and day_id == view.day_id:
                view.note_missing("policy" if OWN_NAME.fullmatch(name) else "other-policy")
            return policies.get(name, default)

        view.policy = policy("policy", view.policy)
        view.pair = policy("a", view.pair[0]), policy("b", view.pair[1])
        if view.pair[0] == view.pair[1]:
            view.pair = view.pair[0], DET if view.pair[0] is SEMI else SEMI
        try:
            changes = {
                name: parts[name] for name in flatten_settings(view.settings) if name in parts
            }
            given = flatten_settings(with_changes(view.settings, changes))
            view.changed_settings = {name: given[name] for name in changes}
        except SettingsError:
            view.note_missing("settings")
        return view


def current_view() -> View:
    """Return this session's view, which is read from the address at the first call."""
    if "view" not in st.session_state:
        st.session_state["view"] = View.at_address(st.query_params.to_dict())
    view: View = st.session_state["view"]
    return view
