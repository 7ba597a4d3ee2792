from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from tbp import POLICIES, Settings, load_day, redraw_day, replay_day, score_plan, write_day
from tbp_core.replay.timeline import Timeline
from tests.days import at, decisions, replayed, sample, stamp, tiny, with_another_future


@pytest.fixture(scope="module")
def d1():
    return load_day("d1")


def histories(day):
    """By flight: each estimate's time and value, in seconds from the real on-block."""
    came = day.tables["arrivals"].dropna(subset="on_block").set_index("flight")["on_block"]
    rows = day.tables["updates"].query("field == 'on_block' and flight in @came.index")
    times = rows.assign(value=pd.to_datetime(rows["value"]))[["time", "value"]]
    found = dict.fromkeys(came.index, ())
    for flight, time, value in zip(rows["flight"], times["time"], times["value"], strict=True):
        found[flight] += (((time - came[flight]).seconds, (value - came[flight]).seconds),)
    return found


def delays(day):
    arrivals = day.tables["arrivals"].set_index("flight")
    return (arrivals["on_block"] - arrivals["scheduled"]).dt.total_seconds() / 60


def test_other_estimates_are_the_days_own_among_flights_with_similar_delays(d1):
    redrawn = redraw_day(d1, seed=1)
    before, after = histories(d1), histories(redrawn)
    assert sorted(before.values()) == sorted(after.values())
    assert np.mean([before[flight] == after[flight] for flight in before]) < 0.1
    giver, rank = {history: flight for flight, history in before.items()}, delays(d1).rank()
    assert max(abs(rank[flight] - rank[giver[history]]) for flight, history in after.items()) < 35
    assert [n for n, table in d1.tables.items() if not table.equals(redrawn.tables[n])] == [
        "updates"
    ]


@pytest.mark.parametrize("seed", range(3))
def test_other_estimates_leave_a_fixed_plans_score(small, seed):
    for day in (small, tiny()):
        result = replay_day(day, "det", Settings(every=10))
        assert score_plan(redraw_day(day, seed=seed), result.assignments) == result.score


def test_other_delays_move_with_their_estimates_and_keep_their_time_of_day(d1):
    redrawn = redraw_day(d1, seed=1, delays=True)
    before, after = (
        {history: (delays_of[flight], flight) for flight, history in histories(day).items()}
        for day, delays_of in ((d1, delays(d1)), (redrawn, delays(redrawn)))
    )
    assert {h: delay for h, (delay, _) in before.items()} == {h: d for h, (d, _) in after.items()}
    rank = d1.tables["arrivals"].set_index("flight")["scheduled"].rank()
    assert 30 < max(abs(rank[before[h][1]] - rank[after[h][1]]) for h in before) < 75
    assert delays(redrawn).isna().equals(delays(d1).isna())

    def notice(day):
        came = day.tables["arrivals"].set_index("flight")["on_block"]
        news = day.tables["updates"].query("field == 'stand'").set_index("flight")["time"]
        return (came - news).dropna()

    assert len(notice(d1)) > 10
    assert notice(redrawn).equals(notice(d1))


@pytest.mark.slow
@pytest.mark.parametrize("other_delays", [False, True])
def test_a_redraw_is_a_day_like_any_other_and_follows_from_its_seed(small, tmp_path, other_delays):
    for day in (small, tiny(), tiny(updates=None)):
        digest = day.digest
        one, again, two = (redraw_day(day, seed=seed, delays=other_delays) for seed in (1, 1, 2))
        assert digest == replace(day).digest != one.digest == again.digest != two.digest
        write_day(one, tmp_path)
        assert load_day(tmp_path).digest == one.digest


def test_too_few_estimates_fall_back_on_the_law_and_say_so(d1):
    uncertainty = pd.DataFrame({"lead_minutes": [0.0], "location": 2.0, "scale": 1.5, "df": 50.0})
    tables = {"updates": d1.tables["updates"].head(30), "about": d1.tables["about"].head(0)}
    tables["uncertainty"] = uncertainty.reindex(columns=d1.tables["uncertainty"].columns)
    redrawn = redraw_day(replace(d1, tables=d1.tables | tables), seed=0)
    assert "too few estimate updates" in str(redrawn.warnings[-1])
    assert "an assumption" in redrawn.origin
    timeline = Timeline.of(redrawn)
    came = timeline.final.on_block
    errors = [t - timeline.on_block.at(t - 25)[flight] for flight, t in enumerate(came) if t == t]
    assert (np.mean(errors), np.std(errors)) == pytest.approx((2, 1.5), abs=0.2)
    assert redraw_day(d1, seed=0).warnings == d1.warnings


def test_a_day_on_which_no_flight_came_can_be_redrawn():
    names = "XA1", "XA2", "XB3", "XB4", "XA5", "XB6"
    flights = "".join(f"{name},{stamp(480)},,01\n" for name in names)
    day = tiny(arrivals="flight,scheduled,on_block,stand\n" + flights)
    assert replay_day(redraw_day(day, seed=0, delays=True)).score.objective == 0


@pytest.mark.slow
@pytest.mark.parametrize("other_delays", [False, True])
@pytest.mark.parametrize("policy", POLICIES)
def test_no_policy_peeks_on_a_redraw(policy, other_delays):
    moment = at("07:30")
    real, changed = (
        replayed(day, policy, until=moment + 15, every=4)
        for day in redraw_with_two_futures(moment, other_delays)
    )
    assert decisions(real, moment) == decisions(changed, moment)
    assert decisions(real) != decisions(changed)


def test_other_estimates_change_nothing_for_the_careful_rule_at_on_block(small):
    settings = Settings(lock="on-block", every=10)
    days = small, redraw_day(small, seed=0), redraw_day(small, seed=1)
    assert len({replay_day(day, "careful", settings).score.objective for day in days}) == 1


@cache
def redraw_with_two_futures(moment, other_delays):
    day = redraw_day(sample("small"), seed=3, delays=other_delays)
    return day, with_another_future(day, moment)
