"""Take notes as a replay goes, so that a page need not go through the day again."""

import json
from dataclasses import astuple, dataclass, field

from tbp.analysis.events import Event, EventLog
from tbp.analysis.snapshot import Snapshot
from tbp_core.replay import corrections, describe_corrections, points_of

COST_EVERY_MINUTES = 5


@dataclass
class ReplayLog:
    """It gathers a replay's events and costs from every minute's snapshot, in order."""

    log: EventLog = field(default_factory=EventLog)
    costs: list[tuple[int, float]] = field(default_factory=list)
    """These are the minute and the score so far, every few minutes."""
    overruled: str = ""
    """It says where the policy broke a rule, once the day is over."""

    def observe(self, snapshot: Snapshot) -> None:
        record, minute = snapshot.record, int(snapshot.now)
        self.log.observe(snapshot)
        if record.has_ended(minute) or minute % COST_EVERY_MINUTES == 0:
            points = points_of(snapshot.hub, snapshot.facts, snapshot.locked, record.settings)
            self.costs.append((minute, points))
        if record.has_ended(minute):
            self.overruled = describe_corrections(record.policy.label, corrections(record))

    def as_json(self) -> str:
        parts = list(map(astuple, self.log.events)), self.costs, self.overruled
        return json.dumps(parts, default=lambda number: number.item())

    @classmethod
    def from_json(cls, text: str) -> "ReplayLog":
        events, costs, overruled = json.loads(text)
        log = EventLog([Event(*event) for event in events])
        return cls(log, [(minute, points) for minute, points in costs], overruled)
