from functools import cache

import numpy as np
import pytest

from tbp import MissedCurve, Settings
from tbp_core.model.pricing import price
from tbp_core.policies.catalogue import BUILT_IN
from tbp_core.replay.disruptions import Disruption, DisruptionError, apply_disruptions
from tbp_core.replay.rolling_horizon import RollingHorizon
from tbp_core.replay.score import score_areas, score_so_far
from tbp_core.replay.timeline import Timeline
from tests.days import at, sample, tiny
from tests.replay.test_loop import decisions

WHEN = {"announced": at("07:15"), "start": at("07:20"), "end": at("07:50")}
WHEN = {name: int(minute) for name, minute in WHEN.items()}


def event(kind, announced, start, end, **fields):
    times = {"announced": announced, "start": start, "end": end}
    return Disruption(kind=kind, **{name: int(at(t)) for name, t in times.items()}, **fields)


def replay(timeline, policy):
    settings = Settings()
    loop = RollingHorizon(timeline, BUILT_IN[policy], settings)
    loop.advance(WHEN["announced"] + 2)
    return loop.record


@cache
def calm_replay(policy):
    return replay(Timeline.of(sample("small")), policy)


@pytest.mark.slow
@pytest.mark.parametrize("policy", ["det", "semi"])
@pytest.mark.parametrize(
    "fields",
    [
        {"kind": "area-closed", "area": "A-HALL"},
        {"kind": "area-slow", "area": "B-HALL", "factor": 0.4},
        {"kind": "belt-slow", "area": "A-HALL", "factor": 4},
        {"kind": "flights-shifted", "minutes": -12},
        {"kind": "flights-shifted", "minutes": 25},
        {"kind": "stand-changed", "flights": ("XH130", "XH132", "XH138"), "stand": "D01"},
    ],
)
def test_a_disruption_changes_nothing_before_its_announcement(policy, fields):
    before = calm_replay(policy)
    after = replay(apply_disruptions(before.timeline, [Disruption(**WHEN, **fields)]), policy)
    just_before = WHEN["announced"] - 0.01
    assert decisions(before, just_before) == decisions(after, just_before)
    assert score_so_far(before, just_before) == score_so_far(after, just_before)
    assert before.locked(WHEN["announced"]).tolist() == after.locked(WHEN["announced"]).tolist()
    assert decisions(before, WHEN["announced"] + 1) != decisions(after, WHEN["announced"] + 1)


@pytest.mark.parametrize(
    ("disruption", "edits"),
    [
        (
            event("area-closed", "08:06", "08:12", "08:22", area="NORTH"),
            {"staffing": ("08:00:00,2026-03-09 08:22:00", "08:00:00,2026-03-09 08:12:00")},
        ),
        (
            event("area-slow", "08:06", "08:22", "11:00", area="NORTH", factor=0.5),
            {"staffing": ("10:00:00,6", "10:00:00,3")},
        ),
        (
            event("belt-slow", "07:00", "07:00", "12:00", area="NORTH", factor=2),
            {"belt_times": ("M1,300", "M1,600", "M2,660", "M2,1320")},
        ),
        (
            event("flights-shifted", "08:06", "08:10", "08:20", minutes=3),
            {"arrivals": ("08:15:00,02", "08:18:00,02", "08:16:00,02", "08:19:00,02")},
        ),
        (
            event("stand-changed", "08:06", "08:06", "12:00", flights=("XA1", "XB 4"), stand="01"),
            {"arrivals": ("08:16:00,02", "08:16:00,01")},  # XA1 has parked already
        ),
    ],
)
def test_a_disruption_scores_like_the_same_change_in_the_tables(disruption, edits):
    calm, edited = Timeline.of(tiny()), Timeline.of(tiny(**edits))
    plan = np.where(calm.hub.trip_names == "T6", -1, 0)
    before, after, expected = (
        score_areas(t.hub, t.final, plan, Settings())
        for t in (calm, apply_disruptions(calm, [disruption]), edited)
    )
    assert after.terms == pytest.approx(expected.terms)
    assert after.missed_bags_with_queueing == pytest.approx(expected.missed_bags_with_queueing)
    assert after.objective != before.objective


def test_a_slow_belt_applies_to_trips_whose_last_bag_enters_during_it():
    # At NORTH, T1's last bag is in at 08:15:30 and T2's at 08:14:48.
    slowed = apply_disruptions(
        Timeline.of(tiny()), [event("belt-slow", "08:00", "08:15", "08:16", factor=2)]
    )
    prices = price(slowed.hub, slowed.final, MissedCurve(), np.array([0, 1]), np.array([0, 0]))
    assert prices.belt_seconds.tolist() == [2 * (25 * 300 + 20 * 660), 18 * 300]


def test_an_early_flight_does_not_come_before_it_is_announced():
    early = apply_disruptions(
        Timeline.of(tiny()), [event("flights-shifted", "08:06", "08:10", "08:20", minutes=-30)]
    )
    flight = early.hub.arrival_names == "XB3"
    assert [early.known_at(at(t)).estimate[flight] for t in ("08:05", "08:06")] == [
        at("08:14"),
        at("08:07"),
    ]
    assert early.final.on_block[flight] == at("08:07")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: event("area-closed", "08:10", "08:00", "08:20"), "before it is announced"),
        (lambda: event("area-slow", "08:00", "08:00", "08:20", factor=0), "factor must be"),
        (lambda: event("area-closed", "08:00", "08:00", "08:20", area="NORHT"), "mean 'NORTH'"),
        (
            lambda: event("stand-changed", "08:00", "08:00", "09:00", flights=("XA1",), stand="9"),
            "stands",
        ),
    ],
)
def test_a_senseless_disruption_is_refused(make, cause):
    with pytest.raises(DisruptionError, match=cause):
        apply_disruptions(Timeline.of(tiny()), [make()])
