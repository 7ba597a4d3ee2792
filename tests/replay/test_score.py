import itertools
import json

import numpy as np
import pandas as pd
import pytest

from tbp import InputError, generate_day, hindsight_bound, load_day, score_plan
from tbp_core.model.settings import Settings
from tbp_core.replay.hindsight import hindsight_window
from tbp_core.replay.timeline import Timeline
from tests import by_hand
from tests.days import DATA, SHARED, TINY, day_of, needs_reference_days, random_files, tiny

PLAN = dict(pd.read_csv(DATA / "tiny.plan.csv").to_numpy())
ANSWERS = SHARED / "days" / "answers"


@pytest.mark.parametrize(
    ("day", "answers"),
    [
        (TINY, DATA),
        pytest.param(SHARED / "days" / "hub-46k", ANSWERS, marks=needs_reference_days),
        pytest.param(SHARED / "days" / "atlanta-2015-01-02", ANSWERS, marks=needs_reference_days),
    ],
)
def test_the_score_matches_an_independent_scorer(tbp, day, answers):
    code, out, _ = tbp("score", day, answers / f"{day.name}.plan.csv", "--json")
    assert code == 0
    for key, value in json.loads((answers / f"{day.name}.score.json").read_text()).items():
        assert json.loads(out)[key] == pytest.approx(value, abs=0.002), key


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(15))
def test_the_score_matches_feeding_in_second_by_second(seed):
    files = random_files(seed, flights=5, spread=30)
    day = day_of(files)
    timeline = Timeline.of(day)
    window = hindsight_window(timeline, Settings())
    noise = np.random.default_rng(seed).random(window.cost.shape)
    areas = np.where(np.isfinite(window.cost), noise, np.inf).argmin(axis=1)
    plan = dict(zip(timeline.hub.trip_names, timeline.hub.area_names[areas], strict=True))
    assert score_plan(day, plan).objective == pytest.approx(by_hand.score(files, plan))
    assert window.objective(areas) == pytest.approx(by_hand.score(files, plan))


def test_a_plan_that_breaks_pairing_is_scored_and_the_breach_listed():
    assert score_plan(tiny(), PLAN).pairing_breaches == ()
    assert score_plan(tiny(), PLAN | {"T2": "SOUTH"}).pairing_breaches == ("T2",)


def test_a_bad_plan_gets_all_its_problems():
    day = tiny(drive_times=("02,SOUTH,90\n", ""))
    plan = {
        "T1": "NORHT",
        "T2": "NORTH",
        "T9": "NORTH",
        "T4": "SOUTH",
        "T5": "NORTH",
        "T7": "NORTH",
    }
    with pytest.raises(InputError) as caught:
        score_plan(day, plan)
    assert sorted(map(str, caught.value.problems)) == [
        "the plan, row 2, column area: 'NORHT' is not in the day's areas; did you mean 'NORTH'?",
        "the plan, row 4, column trip: 'T9' is not in the day's trips",
        "the plan, row 5, column area: 'T4' cannot use 'SOUTH': no drive from stand '02'",
        "the plan: trip 'T3' has no row",
    ]


@pytest.mark.slow
def test_the_bound_of_the_tiny_day_is_its_enumerated_optimum():
    day = load_day(TINY)
    plans = (
        dict(zip(PLAN, p, strict=True)) for p in itertools.product(["NORTH", "SOUTH"], repeat=6)
    )
    least = min(score_plan(day, plan).objective for plan in plans if plan["T1"] == plan["T2"])
    found = hindsight_bound(day)
    assert least == pytest.approx(6095.837, abs=0.001)
    assert (found.bound, found.objective) == pytest.approx((least, least))
    assert score_plan(day, found.plan).objective == pytest.approx(least)


@pytest.mark.slow
def test_the_bound_stays_a_bound_at_a_time_limit():
    day = generate_day(bags=1000, seed=1, arrivals=16, areas=3)
    hurried, proved = hindsight_bound(day, time_limit_seconds=0.001), hindsight_bound(day)
    assert (hurried.status, proved.status) == ("time-limit", "optimal")
    assert 0 < hurried.bound < proved.objective <= hurried.objective + 1e-6
