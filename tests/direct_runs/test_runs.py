import json

import numpy as np
import pandas as pd
import pytest

from tbp import MissedCurve, Settings, import_day, plan_direct_runs, redraw_day, replay_day
from tbp.analysis.direct_runs import bound
from tbp.analysis.direct_runs.dispatcher import runs_for, runs_for_each
from tbp.analysis.direct_runs.holds import hold_advice, saved_by_holding
from tbp.analysis.direct_runs.live import LiveRuns
from tbp.analysis.direct_runs.result import table_of_runs
from tbp.analysis.outcome import MISS_CAUSES, Outcome
from tbp.data.files.write import day_files
from tbp.experiments.redraws.vehicles import FleetCurve
from tests.days import at, day_of, random_files, replayed, with_another_future
from tests.direct_runs.days import (
    best_by_enumeration,
    by_belt,
    minute,
    pairs_by_hand,
    paper_day,
    saving,
    times,
)


def test_a_case_worked_on_paper():
    # By belt D1 misses 6 x 0.70 and D2 4 x 0.35. A run leaves D1 a buffer of 6: 6 x 0.14.
    # D2's is 14 with a vehicle of its own (4 x 0.048), and 5 after waiting for one (4 x 0.175).
    one, two = (plan_direct_runs(paper_day(), count, bound=True) for count in (1, 2))
    assert one.replay.score.missed_bags_with_queueing == pytest.approx(4.2 + 1.4)
    assert times(one.runs) == [("D1", "08:06:00", "08:11:00"), ("D2", "08:17:00", "08:22:00")]
    assert [one.saved_bags, one.bound] == pytest.approx([3.36 + 0.7] * 2)
    assert [two.saved_bags, two.bound] == pytest.approx([3.36 + 1.208] * 2)


def test_drives_follow_the_map_where_it_has_both_stands():
    # 500 m is 700 m of road, which takes 126 s at 20 km/h. G2 has no place.
    day = paper_day(stands="stand,x,y\nS1,0,0\nG1,300,400")
    result = plan_direct_runs(day, 1, bound=True)
    assert times(result.runs) == [("D1", "08:06:00", "08:08:06"), ("D2", "08:11:12", "08:16:12")]
    assert result.bound >= result.saved_bags - 1e-6


def test_the_causes_on_paper():
    # D1 leaves 22 minutes after A1 comes, which by default is too short for its passengers.
    quick = Outcome.of(replayed(paper_day(), passenger_minutes=22))
    causes = quick.misses[list(MISS_CAUSES)].sum().to_dict()
    expected = {"unavoidable": 0.84 + 0.192, "run": 3.36 + 1.208}
    assert causes == pytest.approx(dict.fromkeys(MISS_CAUSES, 0) | expected)
    slow = Outcome.of(replayed(paper_day())).misses[list(MISS_CAUSES)]
    assert (slow["passenger"][0], slow.iloc[0].sum()) == pytest.approx((4.2, 4.2))


def test_bags_that_go_astray_have_their_own_cause_and_no_run_saves_them():
    # A tenth of the ten bags goes astray. The others fare as in the case on paper.
    settings = Settings(missed_curve=MissedCurve(floor=0.1))
    outcome = Outcome.of(
        replayed(paper_day(), missed_curve=settings.missed_curve, passenger_minutes=22)
    )
    expected = {"unavoidable": 0.9 * (0.84 + 0.192), "run": 0.9 * (3.36 + 1.208), "astray": 1}
    causes = outcome.misses[list(MISS_CAUSES)].sum().to_dict()
    assert causes == pytest.approx(dict.fromkeys(MISS_CAUSES, 0) | expected)
    saved = plan_direct_runs(paper_day(), 2, settings=settings).saved_bags
    assert saved == pytest.approx(expected["run"])


def test_hold_advice_on_paper():
    # Below a buffer of 6.5, a minute saves 0.035 of a bag. D2's is 4, so it passes that knee.
    outcome = Outcome.of(replayed(paper_day(second="08:36")))
    first, second = hold_advice(outcome, [], at("08:10"))
    assert first == (0, 4, pytest.approx(6 * 0.035 * 4))
    assert second == (1, 4, pytest.approx(4 * (0.21 - 0.1)))
    # D1's passengers have 22 minutes and need 25, so a shorter hold is of no use to them.
    assert [saved_by_holding(outcome, [], m)[0] for m in (2, 3)] == pytest.approx([0, 0.63])
    assert [hold.departure for hold in hold_advice(outcome, [], at("08:22"))] == [1]
    assert hold_advice(Outcome.of(replayed(paper_day(), passenger_minutes=45)), [], 490) == []


def test_each_connection_says_what_became_of_it():
    record = replayed(paper_day(first="07:55"))
    live, outcome = LiveRuns(record, 1), Outcome.of(record)
    late, early = live.at(at("08:20"), outcome), live.at(at("08:01"), outcome)
    assert [late.about(0, 0), late.about(0, 1), early.about(0, 1)] == [
        "No: too late even by a run",
        "Vehicle 1, there at 08:13",
        "Open until 08:08",
    ]


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 6, 7])
def test_the_bound_is_the_enumerated_best(seed, monkeypatch):
    files, vehicles = random_files(seed, flights=2, most_trips=2), 1 + seed % 2
    record = replayed(day_of(files), every=5)
    best = best_by_enumeration(pairs_by_hand(files), by_belt(record), vehicles)
    outcome = Outcome.of(record)
    assert best > 0
    assert bound.savings_bound(outcome, vehicles) == pytest.approx(best)
    assert outcome.saved_by(runs_for(record, vehicles)).sum() <= best + 1e-6
    monkeypatch.setattr(bound, "MOST_EXACT_COLUMNS", 0)
    assert best - 1e-6 <= bound.savings_bound(outcome, vehicles) <= 1.15 * best


@pytest.mark.parametrize("seed", range(12))
def test_runs_obey_the_rules_and_save_what_they_say(seed):
    files = random_files(seed, flights=8, spread=30)
    record = replayed(day_of(files), ("det", "nearest")[seed % 2], every=5)
    runs = table_of_runs(Outcome.of(record), runs_for(record, 1 + seed % 3))
    pairs, belts, free = pairs_by_hand(files), by_belt(record), {}
    assert len(runs) > 0
    assert not runs.duplicated(["arrival", "departure"]).any()
    for run in runs.itertuples():
        key, left_at = (run.arrival, run.departure), minute(run.left_at)
        bags, ready, _ = pairs[key]
        assert minute(run.ordered_at) <= ready + 1e-6 <= left_at + 2e-6
        assert left_at >= free.get(run.vehicle, 0) + 5 - 1e-6
        assert (run.bags, minute(run.delivered_at)) == (bags, pytest.approx(left_at + 5))
        assert run.saved_bags == pytest.approx(saving(pairs[key], belts[key], left_at), abs=1e-6)
        free[run.vehicle] = left_at + 6


@pytest.mark.parametrize("moment", [at("07:31"), at("07:50"), at("08:10")])
def test_later_news_changes_no_earlier_run(small, moment):
    def decided(day):
        runs = runs_for(replayed(day, every=5), 3)
        sent = [run for run in runs if run.sent_at <= moment]
        return sent, {run.pair for run in runs if run.ordered_at <= moment}, runs

    day = day_of(day_files(redraw_day(small, seed=int(moment), delays=True)))
    ours, other = decided(day), decided(with_another_future(day, moment))
    assert ours[0]
    assert ours[:2] == other[:2]
    assert ours[2] != other[2]


def test_watching_and_sharing_the_work_give_the_same_runs(small):
    record = replayed(small, every=5)
    alone, live = runs_for(record, 2), LiveRuns(record, 2)
    live.at(at("07:30"), Outcome.of(record))
    assert runs_for_each(record, [0, 2, 5])[:2] == [[], alone]
    assert live.at(2000, Outcome.of(record)).runs == alone


def test_the_command_writes_the_runs_and_changes_no_plan(tbp, small, tmp_path):
    plain = replay_day(small, "det", Settings(every=5))
    for vehicles in (0, 3):
        flags = "--vehicles", vehicles, "--every", 5, "--out", tmp_path, "--json"
        code, out, _ = tbp("direct-runs", "small", *flags)
        report, runs = json.loads(out), pd.read_csv(tmp_path / "runs.csv")
        assert code == 0
        assert report["missed_bags_with_queueing"] == plain.score.missed_bags_with_queueing
        assert report["saved_bags"] == pytest.approx(runs["saved_bags"].sum(), abs=1e-3)
        assert set(runs["vehicle"]) == set(range(1, vehicles + 1))
        areas = pd.read_csv(tmp_path / "assignments.csv")["area"]
        assert areas.tolist() == plain.assignments["area"].tolist()
    code, _, errors = tbp("direct-runs", "small", "--vehicles", -1)
    assert (code, "vehicles must be" in errors) == (2, True)


def test_an_import_keeps_the_departures_stands(tmp_path):
    (tmp_path / "arrivals.csv").write_text("flight,STA,gate\nXA1,2026-03-09 08:00,A1\n")
    (tmp_path / "departures.csv").write_text("flight,STD,gate\nXA2,2026-03-09 09:00,B7\n")
    day = import_day(sorted(tmp_path.glob("*.csv")))
    assert day.tables["departures"]["stand"].tolist() == ["B7"]


def test_the_last_vehicle_that_pays():
    gains = np.array([[0, 10, 6, 3.0, 1], [0, 10.1, 6.1, 5.0, 1.1], [0, 9.9, 5.9, 4.0, 0.9]])
    curve = FleetCurve([{"departure_flown": np.cumsum(own)[:, None]} for own in gains])
    assert [curve.worth_having(100, cost) for cost in (400, 800, 2000)] == [(2, 3), (1, 1), (0, 0)]
