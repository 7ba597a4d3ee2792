import numpy as np
import pytest

from tbp import Settings, generate_day
from tbp.analysis.outcome import Outcome
from tbp.experiments.changes.applying import apply_changes
from tbp.experiments.changes.change import Change
from tbp.experiments.what_ifs.effect import effect_of, replay_stretch
from tbp_core.model.arrays import NONE
from tbp_core.policies.catalogue import DET, NEAREST
from tbp_core.replay.rolling_horizon import replay_to_end
from tbp_core.replay.timeline import Timeline
from tests.days import at, decisions

SETTINGS = Settings(every=10)
WAVE = {"start": at("10:30"), "end": at("11:30")}
CHANGES = [
    Change(kind="belts", value=3, **WAVE),
    Change(kind="staffing", value=0.5, **WAVE),
    Change(kind="staffing", value=0, **WAVE),
    Change(kind="flights", value=-25, **WAVE),
    Change(kind="flights", value=90, **WAVE),
    Change(kind="bags", value=1.2),
]


@pytest.fixture(scope="module")
def timeline():
    return Timeline.of(generate_day(bags=12_000, seed=1))


def whole_day(timeline, policy, change):
    new, settings = apply_changes(timeline, SETTINGS, [change])
    return replay_to_end(new, policy, settings)


@pytest.mark.slow
@pytest.mark.parametrize("change", CHANGES, ids=str)
def test_with_no_luck_in_the_plan_a_stretch_gives_the_whole_days_difference(timeline, change):
    base = replay_to_end(timeline, NEAREST, SETTINGS)
    before, after = effect_of([change], base)
    old, new = (Outcome.of(r).score for r in (base, whole_day(timeline, NEAREST, change)))
    assert new.objective != old.objective
    for figure in ("objective", "missed_bags_with_queueing"):
        in_full = getattr(new, figure) - getattr(old, figure)
        assert getattr(after, figure) - getattr(before, figure) == pytest.approx(in_full, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("change", [CHANGES[0], CHANGES[3]], ids=str)
def test_a_stretch_makes_the_whole_replays_decisions_and_few_of_them(timeline, change):
    base = replay_to_end(timeline, DET, SETTINGS)
    record, until = replay_stretch([change], base)
    assert decisions(record) == decisions(whole_day(timeline, DET, change), until)
    assert decisions(record) != decisions(base, until)
    anew = [solve for solve in record.solves if solve not in base.solves]
    assert len(anew) < len(base.solves) / 2
    assert np.array_equal(record.locked(until) == NONE, base.locked(until) == NONE)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        [],
        [Change(kind="staffing", value=1, **WAVE)],
        [Change(kind="flights", value=0, **WAVE)],
        [Change(kind="belts", value=2, start=3000, end=3100)],
        [Change(kind="belts", value=2, start=-900, end=-800)],
    ],
)
def test_a_change_that_touches_nothing_adds_exactly_nothing(timeline, changes):
    before, after = effect_of(changes, replay_to_end(timeline, DET, SETTINGS))
    assert before == after
