"""The alerts in force, and the log of events."""

from tbp_core.analysis.events import OVERLOAD
from tbp_core.analysis.words import clock
from tbp_core.model.arrays import NONE
from tbp_ui.background.run import Run
from tbp_ui.components.table import Column, Row, show_table
from tbp_ui.desk import Desk
from tbp_ui.markup import show

MOST_ALERTS_SHOWN = 4
COLUMNS = (Column("Time"), Column("Event", kind="mark"), Column("What happened", kind="prose"))


def show_alerts(run: Run, now: int) -> None:
    alerts = run.log.alerts(run.at(now))
    shown = [(alert, _tone(alert.kind)) for alert in alerts[:MOST_ALERTS_SHOWN]]
    show("alerts", alerts=shown, others=alerts[MOST_ALERTS_SHOWN:])


def show_event_log(desk: Desk, run: Run, now: int) -> None:
    events = run.log.until(now)
    rows = [
        Row(at, (clock(event.time), event.kind, event.text), _tone(event.kind) * event.is_alert)
        for at, event in enumerate(events)
    ]

    def go(at: int) -> None:
        desk.jump_to(events[at].time)
        if events[at].arrival != NONE and len(
            trips := run.at(now).hub.trips_of(events[at].arrival)
        ):
            desk.select(trips[0])

    note = "The latest first. Select one to go back to that minute."
    show_table(
        "events", COLUMNS, rows[::-1], note=note, empty="Nothing yet.", height=440, on_pick=go
    )


def _tone(kind: str) -> str:
    return "critical" if kind == OVERLOAD else "warm"
