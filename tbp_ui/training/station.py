"""The trainee at the desk: charts on the left, flights to assign on the right."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import streamlit as st

from tbp_core.analysis.disruption_text import describe
from tbp_core.analysis.events import Event
from tbp_core.analysis.snapshot import Snapshot
from tbp_core.day.clock import clock
from tbp_core.day.wording import counted
from tbp_core.model.arrays import NONE
from tbp_core.model.loads import area_load
from tbp_core.training.attempt import Attempt, Refusal
from tbp_ui.charts.capacity import PolicyLoad, capacity_figure
from tbp_ui.components import mount
from tbp_ui.components.charts import Chart, show_charts
from tbp_ui.components.markup import show
from tbp_ui.palette import HIGHLIGHT
from tbp_ui.panels.areas import band_reached, show_legend
from tbp_ui.training.actions import STATION, note_actions
from tbp_ui.training.open_attempt import OpenAttempt
from tbp_ui.training.rows import desk_rows

MINUTES_BACK, MINUTES_AHEAD = 5, 35
CEILING = 200
HINT = (
    "Click an area to assign; a dashed one is where the flight goes otherwise. Keys: up and down "
    "pick a flight, a number previews, Enter confirms, T shows its trips, Backspace undoes."
)


@dataclass(frozen=True)
class Look:
    """What the trainee is pointing at."""

    row: dict[str, Any] | None
    snapshot: Snapshot
    previewing: bool
    obstacle: str = ""


def show_station(
    opened: OpenAttempt, attempt: Attempt, grade: int, reviewed: int | None = None
) -> None:
    """`reviewed` is an arrival, to show a past minute of the attempt without changing it."""
    saved, request, flights = opened.saved, _request(opened), desk_rows(attempt)
    first = next((f for f in flights if f["waiting"]), flights[0] if flights else {"id": None})
    focus = first["id"] if reviewed is None else f"f{reviewed}"
    look = _look(attempt, flights, request.get("cursor") or focus, request.get("preview"))
    plan = attempt.record.solves[-1].solution.plan
    for flight in flights if grade else ():
        chosen = not flight["flag"] and any(o["state"] == "chosen" for o in flight["options"])
        if chosen and opened.assessment(attempt, plan, flight["arrival"]).costly:
            flight["flag"] = "costly"
    message, tone = _message(opened, attempt, look, grade)
    _show_news(attempt)
    left, right = st.columns([10, 9], gap="small")
    with left:
        _show_charts(look, flights)
    data = {
        "attempt": saved.id,
        "minute": attempt.minute,
        "exact": saved.minute if reviewed is None else attempt.minute,
        "clock": clock(attempt.minute),
        "start": saved.exercise.start,
        "end": saved.exercise.end,
        "speed": saved.speed if reviewed is None else 0,
        "paused": opened.paused,
        "relaxed": not saved.exam,
        "readOnly": reviewed is not None,
        "areas": attempt.record.timeline.hub.area_names.tolist(),
        "flights": flights,
        "focus": focus,
        "cursor": request.get("cursor"),
        "preview": look.previewing,
        "message": message,
        "tone": tone,
        "canFollow": grade == 3 and reviewed is None and look.row is not None,
        "hint": HINT if reviewed is None else "Point at an area to see what it would have meant.",
        "answered": [action["id"] for action in request.get("actions", ())],
    }
    with right:
        mount("station", STATION, data, on_request_change=note_actions)


def _request(opened: OpenAttempt) -> dict[str, Any]:
    request = st.session_state.get(STATION, {}).get("request") or {}
    return request if request.get("attempt") == opened.saved.id else {}


def _look(
    attempt: Attempt, flights: list[dict[str, Any]], cursor: str | None, area: int | None
) -> Look:
    rows = (row for flight in flights for row in (flight, *flight["parts"]))
    row = next((row for row in rows if row["id"] == cursor), None)
    if row is None or area is None:
        return Look(row, attempt.snapshot(), previewing=False)
    try:
        attempt.check(row["trips"], int(area))
    except Refusal as refusal:
        return Look(row, attempt.snapshot(), previewing=False, obstacle=str(refusal))
    return Look(row, attempt.snapshot(row["trips"], int(area)), previewing=True)


def _message(opened: OpenAttempt, attempt: Attempt, look: Look, grade: int) -> tuple[str, str]:
    if look.obstacle or opened.refusal:
        return look.obstacle or opened.refusal, "critical"
    waiting, hub = attempt.waiting(), look.snapshot.hub
    onward = "" if opened.saved.speed else " Press Space for the next decision."
    state = (
        f"{counted(len(waiting), 'flight')} to decide." if waiting else f"Nothing waits.{onward}"
    )
    if look.row is None:
        return state, ""
    trips = look.row["trips"]
    places = " and ".join(dict.fromkeys(hub.area_names[look.snapshot.area[trips]]))
    subject = f"{'Preview: ' * look.previewing}{look.row['name']} to {places}."
    if not grade or look.snapshot.last_solve is None:
        return f"{subject} {state}", ""
    plan = look.snapshot.last_solve.solution.plan
    found = opened.assessment(attempt, plan, int(hub.trips.arrival[trips[0]]))
    grades = found.warning, found.reason * found.costly, found.answer
    told = [subject, *grades[:grade], "" if found.costly else state]
    return " ".join(filter(None, told)), "hot" if found.costly else ""


def _show_news(attempt: Attempt) -> None:
    now = attempt.minute
    told = [event for event in attempt.stretch.disruptions if event.announced <= now < event.end]
    alerts = [
        (
            Event(e.announced, f"News at {clock(e.announced)}", describe(e), e.end),
            "critical" if e.announced >= now - 1 else "warm",
        )
        for e in sorted(told, key=lambda event: -event.announced)
    ]
    with st.container(key="news"):
        show("alerts", alerts=alerts, others=[])


def _only(snapshot: Snapshot, flights: list[dict[str, Any]]) -> Snapshot:
    """Without the flights beyond the desk, which would all pile up at their nearest areas."""
    *earlier, last = snapshot.record.solves
    on_desk = np.isin(last.trips, [trip for flight in flights for trip in flight["trips"]])
    solution = replace(last.solution, plan=np.where(on_desk, last.solution.plan, NONE))
    record = replace(snapshot.record, solves=[*earlier, replace(last, solution=solution)])
    return Snapshot(record, snapshot.now)


def _peak(load: PolicyLoad, area: int) -> tuple[str, str]:
    profile = load.profile
    percent = profile.percent(profile.work)[area] * (np.array(profile.steps) >= load.snapshot.step)
    if percent.max() == 0:
        return "nothing coming", ""
    words = f"peak {percent.max():.0f}% at {clock(profile.edges[percent.argmax()])}"
    return words, band_reached(percent.max() / 100, load.snapshot.hub.levels[area])


def _show_charts(look: Look, flights: list[dict[str, Any]]) -> None:
    snapshot, minutes = _only(look.snapshot, flights), look.snapshot.record.settings.step_minutes
    now = int(snapshot.now)
    steps = range((now - MINUTES_BACK) // minutes, (now + MINUTES_AHEAD) // minutes + 1)
    trips = np.array(look.row["trips"] if look.row else [], np.int64)
    picked = area_load(snapshot.hub, snapshot.facts, trips, snapshot.area[trips], steps, minutes)
    load = PolicyLoad(snapshot.record.policy, snapshot, snapshot.profile(steps), picked)
    charts = [
        Chart(
            str(area),
            capacity_figure(area, [load], percent=True, ceiling=CEILING),
            name,
            *_peak(load, area),
        )
        for area, name in enumerate(snapshot.hub.area_names)
    ]
    show_legend(
        [load.policy], minutes, ("This flight", HIGHLIGHT, "The flight or trip you point at.")
    )
    columns = 1 if len(charts) <= 3 else 2
    height = f"max(120px, calc((100vh - 275px) / {-(-len(charts) // columns)} - 34px))"
    show_charts("areas", charts, height=height, columns=columns, stamp=clock(now))
