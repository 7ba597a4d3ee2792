import numpy as np
import pytest

from tbp import Settings
from tbp.analysis import DriverBoard, ReplayLog, Snapshot, Spells, most_busy, with_every_driver
from tbp_core.replay import Timeline
from tests.days import at, replayed, with_another_future
from tests.drivers.days import two_trips


@pytest.mark.parametrize(
    ("time", "free", "towing", "fetching", "waiting"),
    [
        ("08:03", [0], {}, {}, []),
        ("08:05", [], {0: 0}, {}, []),
        ("08:10", [], {0: 0}, {}, [(0, 1, 4, 4)]),
        ("08:12", [], {}, {0: 1}, [(0, 1, 4, 6)]),
        ("08:16", [], {0: 1}, {}, []),
        ("08:23", [0], {}, {}, []),
    ],
)
def test_a_lone_driver_on_paper(time, free, towing, fetching, waiting):
    board = DriverBoard.of(Snapshot(replayed(two_trips(), drivers=1), at(time)))
    assert (board.free, board.towing, board.fetching) == (free, towing, fetching)
    assert board.waiting == waiting


def test_there_is_no_board_without_a_limit():
    assert DriverBoard.of(Snapshot(replayed(two_trips()), at("08:10"))) is None


def test_a_trip_that_is_slow_to_unload_does_not_wait_for_a_driver():
    record = replayed(two_trips(), drivers="09:30-12:00=1", unload_spread=1, seed=8)
    ready = record.timeline.final.unloaded(record.timeline.hub)[0]
    assert ready > at("08:07")
    for minute in range(480, 500):
        assert bool(DriverBoard.of(Snapshot(record, minute)).waiting) == (minute > ready)


def test_the_board_shows_nothing_of_the_future(small):
    now = at("08:00")
    days = small, with_another_future(small, now)
    records = (replayed(day, "nearest", now, drivers=4, drive_spread=0.25) for day in days)
    one, other = (DriverBoard.of(Snapshot(record, now)) for record in records)
    assert one.waiting
    assert one == other


def test_busy_drivers_on_paper():
    # With two, they are busy from 08:04 to 08:11 and from 08:06 to 08:13.
    record = replayed(two_trips())
    spells = Spells.of(with_every_driver(record.timeline, record.area, Settings()))
    assert spells.busy_at(at("08:03") + np.arange(11)).tolist() == [
        0, 1, 1, 2, 2, 2, 2, 2, 1, 1, 0,
    ]  # fmt: skip
    timeline = Timeline.of(two_trips())
    assert [most_busy(timeline), most_busy(timeline, at("08:12"), at("09:00"))] == [2, 1]


def test_a_long_wait_is_logged_once_and_is_an_alert_while_it_lasts():
    # Nobody is on duty until 08:20. T1 is ready at 08:04, and T2 leaves at 08:32.
    record, log = replayed(two_trips(), drivers="08:20-12:00=1"), ReplayLog()
    alerted = []
    for minute in range(470, 520):
        log.observe(snapshot := Snapshot(record, minute))
        alerted += [minute for alert in log.alerts(snapshot) if alert.kind == "No driver"]
    assert alerted == list(range(494, 512))
    assert [(e.time, e.text) for e in log.events if e.kind == "No driver"] == [
        (494, "A1 waiting 10 minutes or more")
    ]
