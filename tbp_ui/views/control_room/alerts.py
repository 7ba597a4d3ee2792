"""Show the alerts in force, and the log of events."""

from tbp.analysis import NO_DRIVER, OVERLOAD
from tbp_core.day import clock
from tbp_core.model import NONE
from tbp_ui.background.live_replay import LiveReplay
from tbp_ui.components.markup import show
from tbp_ui.components.table import show_table
from tbp_ui.reports.tables import Column, Row
from tbp_ui.view import View

MOST_ALERTS_SHOWN = 4
COLUMNS = (Column("Time"), Column("Event", kind="mark"), Column("What happened", kind="prose"))


def show_alerts(replay: LiveReplay, now: int) -> None:
    """Show the first few alerts of this minute, and count the others."""
    alerts = replay.log.alerts(replay.at(now))
    shown = [(alert, _tone(alert.kind)) for alert in alerts[:MOST_ALERTS_SHOWN]]
    show("alerts", alerts=shown, others=alerts[MOST_ALERTS_SHOWN:])


def show_event_log(view: View, replay: LiveReplay, now: int) -> None:
    """List the events so far. Selecting one sets the clock back to it."""
    events = replay.log.until(now)
    rows = [
        Row(at, (clock(one.time), one.kind, one.text), _tone(one.kind) if one.is_alert else "")
        for at, one in enumerate(events)
    ]

    def go(at: int) -> None:
        view.jump_to(events[at].time)
        arrival = events[at].arrival
        if arrival != NONE and len(trips := replay.at(now).hub.trips_of(arrival)):
            view.select(trips[0])

    note = "The latest first. Select one to go back to that minute."
    show_table(
        "events", COLUMNS, rows[::-1], note=note, empty="Nothing yet.", height=440, on_pick=go
    )


def _tone(kind: str) -> str:
    return "critical" if kind in (OVERLOAD, NO_DRIVER) else "warm"
