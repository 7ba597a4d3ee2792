"""Show the trainee's desk, with its charts and flights, and take in what is done there."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

from tbp.analysis import Event, describe_disruption
from tbp.training import Attempt, Desk, InvalidChoice
from tbp_core.day import InputError, clock, counted
from tbp_core.model import NONE, Ints
from tbp_core.replay import Disruption
from tbp_ui.components import mount
from tbp_ui.components.markup import show, show_text
from tbp_ui.panels.drivers import show_drivers
from tbp_ui.storage.records import SavedAttempt
from tbp_ui.views.training.desk_charts import show_desk_charts
from tbp_ui.views.training.desk_rows import DeskRow, desk_rows, run_cards
from tbp_ui.views.training.labels import ANSWER
from tbp_ui.views.training.open_attempt import OpenAttempt

PAUSED = "Your instructor has paused everyone. The clock and the desk wait until the class goes on."
STATION = "station"


@dataclass(frozen=True)
class Selection:
    """A selection is the flight or the trip that the trainee is pointing at."""

    row: DeskRow | None
    rows: Ints
    plan: Ints
    """It has each open trip's area, with the preview if there is one."""
    previewing: bool = False
    obstacle: str = ""


def is_coached(saved: SavedAttempt) -> bool:
    """Tell whether the coach runs. It does not in an exam or against the clock."""
    return saved.exercise.guided and not (saved.exam or saved.speed)


def show_station(
    opened: OpenAttempt,
    attempt: Attempt,
    level: int = 0,
    reviewed: int | None = None,
    *,
    watching: bool = False,
) -> None:
    """Show the desk. With `reviewed`, an arrival, it shows a past minute and changes nothing.

    `watching` is for an instructor: the live minute, with no actions and no help.
    """
    saved, desk, level = opened.saved, Desk(attempt), 0 if watching else level
    playing, key = reviewed is None and not watching, "watched-station" if watching else STATION
    held = reviewed is None and opened.class_paused
    coached = playing and is_coached(saved)
    request, flights = _request(key, saved), desk_rows(desk, with_peaks=coached)
    focus = _focus(flights) if reviewed is None else f"f{reviewed}"
    if coached and attempt.minute == saved.exercise.start:
        focus = None  # picking a flight is the first step
    selected = _select(desk, flights, request.get("cursor") or focus, request.get("preview"))
    if level:
        _flag_costly(attempt, flights)
    message, tone = _message(opened, attempt, selected, level, playing=playing)
    if held:
        message, tone = "The class is paused." if watching else PAUSED, "hot"
    _show_news(attempt, opened.withdrawn if reviewed is None else [])
    with st.container(key="desk"):
        left, right = st.columns([9, 11], gap="small")
    with left:
        show_desk_charts(desk, selected.rows, selected.plan[selected.rows])
    data = {
        "attempt": saved.id,
        "minute": attempt.minute,
        "exact": saved.minute if playing else attempt.minute,
        "clock": clock(attempt.minute),
        "start": saved.exercise.start,
        "end": saved.exercise.end,
        "speed": saved.running_speed if playing else 0,
        "paused": opened.paused,
        "held": held,
        "relaxed": not saved.exam,
        "mode": "playing" if playing else "watching" if watching else "replay",
        "passAtStake": not (saved.why_practice or saved.exercise.guided),
        "meantTimed": bool(saved.exercise.speed),
        "areas": attempt.hub.area_names.tolist(),
        "flights": flights,
        "runs": run_cards(attempt, with_answer=level == ANSWER),
        "focus": focus,
        "cursor": request.get("cursor"),
        "preview": selected.previewing,
        "message": message,
        "tone": tone,
        "canFollow": level == ANSWER and playing and selected.row is not None,
        "guide": coached and f"{saved.id} {saved.started_at}",
        "answered": [action["id"] for action in request.get("actions", ())],
    }
    with right:
        mount("station", key, data, on_request_change=note_actions if playing else lambda: None)


def _request(key: str, saved: SavedAttempt) -> dict[str, Any]:
    request = st.session_state.get(key, {}).get("request") or {}
    return request if request.get("attempt") == saved.id else {}


def _focus(flights: list[DeskRow]) -> str | None:
    urgent = [flight for flight in flights if flight["waiting"] or flight["changed"]]
    return next((flight["id"] for flight in urgent or flights), None)


def _select(desk: Desk, flights: list[DeskRow], cursor: str | None, area: int | None) -> Selection:
    attempt, plan = desk.attempt, desk.attempt.open_plan
    every = (row for flight in flights for row in (flight, *flight["parts"]))
    row = next((row for row in every if row["id"] == cursor), None)
    rows = np.searchsorted(desk.trips, row["trips"] if row else [])
    if row is None or area is None:
        return Selection(row, rows, plan)
    try:
        return Selection(row, rows, attempt.preview(row["trips"], int(area)), previewing=True)
    except InvalidChoice as refusal:
        return Selection(row, rows, plan, obstacle=str(refusal))


def _flag_costly(attempt: Attempt, flights: list[DeskRow]) -> None:
    for flight in flights:
        chosen = not flight["flag"] and any(o["state"] == "chosen" for o in flight["options"])
        if chosen and attempt.assess(attempt.open_plan, flight["arrival"]).costly:
            flight["flag"] = "costly"


def _message(
    opened: OpenAttempt, attempt: Attempt, selected: Selection, level: int, *, playing: bool
) -> tuple[str, str]:
    if obstacle := selected.obstacle or (opened.refusal if playing else ""):
        return obstacle, "critical"
    waiting, hub = attempt.waiting(), attempt.hub
    state = f"{counted(len(waiting), 'flight')} to decide." if waiting else "Nothing waits."
    if runs := attempt.open_runs():
        state = f"{state if waiting else ''} {counted(len(runs), 'run')} can be ordered.".strip()
    if playing and opened.saved.awaits_start:
        state += " The clock starts when you go on."
    elif moved := attempt.changed_flights():
        state += f" {counted(len(moved), 'flight')} changed since being decided."
    elif playing and not (waiting or runs or opened.saved.speed):
        state += " Go on to the next decision."
    if selected.row is None:
        return state, ""
    name = selected.row["name"]
    places = " and ".join(dict.fromkeys(hub.area_names[selected.plan[selected.rows]]))
    subject = f"{name} goes to {places}."
    if selected.previewing:
        subject = f"Preview: {name} to {places}."
    elif not attempt.decided()[selected.rows].any():
        subject = f"{name} is undecided, so it goes to its nearest area, {places}."
    elif not selected.row["decided"]:
        subject = f"{name} is partly decided, and goes to {places}."
    elif change := moved.get(selected.row.get("arrival", NONE)):
        subject = f"{name} has changed ({change}). Confirm {places} again, or move it."
    if not level:
        return f"{subject} {state}", ""
    found = attempt.assess(selected.plan, int(hub.trips.arrival[selected.row["trips"][0]]))
    levels = found.warning, found.reason if found.costly else "", found.answer
    told = [subject, *levels[:level], "" if found.costly else state]
    return " ".join(filter(None, told)), "hot" if found.costly else ""


def _show_news(attempt: Attempt, withdrawn: list[Disruption]) -> None:
    now = attempt.minute
    told = [event for event in attempt.stretch.disruptions if event.announced <= now < event.end]
    alerts = []
    for news in sorted(told, key=lambda event: -event.announced):
        event = Event(
            news.announced, f"News at {clock(news.announced)}", describe_disruption(news), news.end
        )
        alerts.append((event, "critical" if news.announced >= now - 1 else "warm"))
    for news in withdrawn:
        if news.announced <= now <= news.announced + 1:
            words = f"“{describe_disruption(news)}” no longer holds"
            alerts.insert(0, (Event(now, "Withdrawn", words, news.end), "warm"))
    with st.container(key="news"):
        if alerts:
            show("alerts", alerts=alerts, others=[])
        else:
            show_text("No news.", "quiet")
        show_drivers(attempt.snapshot(attempt.open_plan))


def note_actions() -> None:
    """Queue new actions now, as Streamlit forgets them while locked records hide the desk."""
    request = st.session_state.get(STATION, {}).get("request") or {}
    for action in request.get("actions", ()):
        if action["id"] not in st.session_state.setdefault("noted-actions", set()):
            st.session_state["noted-actions"].add(action["id"])
            _waiting(request.get("attempt")).append(action)


def take_actions(opened: OpenAttempt) -> None:
    """Perform the queued actions in order. One that cannot be saved stays in the queue."""
    note_actions()
    waiting = _waiting(opened.saved.id)
    while waiting:
        action = waiting.pop(0)
        try:
            opened.perform(action)
        except InputError:
            waiting.insert(0, action)
            raise


def _waiting(attempt: int | None) -> list[dict[str, Any]]:
    waiting: list[dict[str, Any]] = st.session_state.setdefault(f"waiting-actions-{attempt}", [])
    return waiting
