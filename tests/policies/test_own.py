import json
import re
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

from tbp import PolicyError, Settings, load_day, replay_day, score_plan
from tbp_core.policies import careful
from tests.browser import TBP
from tests.days import ROOT, TINY, at, tiny, with_another_future

CHEAPEST = """
def cheapest(observation):
    options = observation.options
    print("thinking")
    best = options.loc[options.groupby("trip")["points"].idxmin()]
    return dict(zip(best["trip"], best["area"]))
"""
OPEN_SOUTH = {"staffing": ("08:25:00,8", "08:40:00,20")}


def plan_of(result):
    return dict(zip(result.assignments["trip"], result.assignments["area"], strict=True))


def observed(day, until, **settings):
    seen = []
    replay_day(day, lambda o: seen.append(o) or {}, Settings(**settings), until=until)
    return seen


def test_an_observation_as_worked_on_paper():
    seen = observed(tiny(), "08:04")[-1]
    assert seen.now == pd.Timestamp("2026-03-09 08:04")
    # XA1 has come. At NORTH, 45 bags go in from 08:11 and 18 from 08:13, at 10 a minute.
    north = slice("2026-03-09 08:10", "2026-03-09 08:15"), "NORTH"
    assert seen.load.loc[north].tolist() == pytest.approx([40 + 18, 5])
    assert seen.capacity.loc[north].tolist() == pytest.approx([50, 50])
    assert seen.load.to_numpy().sum() == pytest.approx(63)
    (t3,) = seen.options.query("trip == 'T3'").itertuples()
    assert (t3.flight, t3.area, t3.bags, t3.stand) == ("XA2", "NORTH", 50, "01")
    assert t3.on_block == pd.Timestamp("2026-03-09 08:09")  # it really comes at 08:05


def test_the_drives_of_the_locked_options_add_up_to_the_score(small):
    paid = {}

    def furthest(observation):
        options = observation.options
        plan = {t: flight.areas[-1] for flight in observation.flights for t in flight.trips}
        chosen = options[options["arrived"] & (options["trip"].map(plan) == options["area"])]
        paid.update(zip(chosen["trip"], chosen["drive_seconds"], strict=True))
        return plan

    score = replay_day(small, furthest, Settings(lock="on-block", every=60)).score
    assert 0.5 * sum(paid.values()) == pytest.approx(score.terms["drive"])


@pytest.mark.parametrize("lock", ["last-solve", "on-block"])
def test_an_observation_does_not_depend_on_later_news(small, lock):
    real, other = (
        observed(day, "07:45", every=5, lock=lock)
        for day in (small, with_another_future(small, at("07:30")))
    )

    def same(one, two):
        frames = ("options", "load", "queue", "capacity")
        return (one.now, one.flights) == (two.now, two.flights) and all(
            getattr(one, name).equals(getattr(two, name)) for name in frames
        )

    earlier = sum(seen.now <= pd.Timestamp(small.date) + pd.Timedelta("07:30:00") for seen in real)
    assert earlier > 10
    assert all(map(same, real[:earlier], other[:earlier]))
    assert not same(real[-1], other[-1])


def test_trips_left_out_go_to_their_nearest_areas(small):
    nothing, nearest = (replay_day(small, p, Settings(every=5)) for p in (lambda o: {}, "nearest"))
    assert plan_of(nothing) == plan_of(nearest)


def test_a_whole_days_plan_can_be_given_at_every_solve(small):
    det = replay_day(small, "det", Settings(every=5))
    with warnings.catch_warnings(action="error"):
        again = replay_day(small, lambda o: pd.Series(plan_of(det)), Settings(every=5))
    assert again.score == det.score


def test_spoiling_the_observation_spoils_nothing_else(small):
    def vandal(observation):
        for frame in (observation.load, observation.capacity, observation.queue):
            frame.iloc[:] = -1.0
        observation.options.loc[:, ["bags", "points"]] = 0.0
        return careful.careful(observation)

    settings = Settings(every=10)
    assert replay_day(small, vandal, settings).score == replay_day(small, "careful", settings).score


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ({"T1": "WEST"}, r"at 07:00, trip 'T1': 'WEST' is not one of the areas 'NORTH' and"),
        ({"T1": 0}, r"at 07:00, trip 'T1': 0 is not one of the areas"),
        (
            {"T3": "SOUTH"},
            r"at 0\d:\d\d, trip 'T3': 'SOUTH' is not among its options: it is closed",
        ),
        ({"T99": "NORTH"}, r"at 07:00, trip 'T99': there is no such trip"),
        ({"XA1": "NORTH"}, r"at 07:00, trip 'XA1': .*it is a flight"),
        (None, r"at 07:00, placing T1 and T2: it must return \{trip: area\}, not NoneType"),
    ],
)
def test_an_impossible_answer_names_the_minute_the_trip_and_the_cause(answer, message):
    with pytest.raises(PolicyError, match=message):
        replay_day(tiny(), lambda o: answer)


def test_an_exception_is_reported_with_its_line():
    def mine(observation):
        return observation.options["price"]

    message = r"mine at 07:00, placing T1 and T2: KeyError: 'price' \(test_own.py, line \d+\)"
    with pytest.raises(PolicyError, match=message):
        replay_day(tiny(), mine)


def test_broken_pairing_is_mended_and_reported():
    day = tiny(**OPEN_SOUTH)
    with pytest.warns(UserWarning, match=r"at 07:00, trip 'T\d' got .* one-container trip"):
        result = replay_day(day, lambda o: {"T1": "NORTH", "T2": "SOUTH"})
    assert score_plan(day, result.assignments).pairing_breaches == ()
    assert set(result.corrections["trip"]) < {"T1", "T2"}


def test_a_locked_trip_stays_and_that_is_reported():
    def turncoat(observation):
        area = "NORTH" if "T1" in observation.options["trip"].tolist() else "SOUTH"
        return {"T1": area, "T2": area}

    with pytest.warns(UserWarning, match=r"at 08:04, trip 'T1' got 'NORTH' .* locked"):
        assert plan_of(replay_day(tiny(**OPEN_SOUTH), turncoat))["T1"] == "NORTH"


def test_the_peak_counts_the_locked_trips_the_plan_and_the_queue(small):
    seen = observed(small, "07:30", every=10)[-1]
    first, *others = (flight for flight in seen.flights if len(flight.areas) == 3)
    area = first.areas[0]
    plan = {trip: area for flight in others for trip in flight.trips}
    options = seen.options.query("area == @area").set_index("trip")
    edges = seen.load.index.append(seen.load.index[-1:] + pd.Timedelta("5min")).to_numpy()

    def load_of(trips):
        rows = options.loc[list(trips), ["bags", "reaches_area", "last_bag_in"]].to_numpy()
        return sum(
            bags * np.diff(np.clip((edges - np.datetime64(start)) / (end - start), 0, 1))
            for bags, start, end in rows
        )

    own, queue, shares = load_of(first.trips), 0.0, []
    loads = own + load_of(plan) + seen.load[area]
    for mine, load, capacity in zip(own, loads, seen.capacity[area], strict=True):
        shares += [(load + queue) / capacity] if mine > 0 else []
        queue = max(0.0, load + queue - capacity)
    assert seen.peak(first.trips, area, plan) == pytest.approx(max(shares), abs=0.02)
    assert seen.peak(first.trips, area) < seen.peak(first.trips, area, plan)


def test_careful_leaves_the_nearest_area_only_when_that_is_full():
    settings = Settings(lock="on-block")
    crowded = plan_of(replay_day(tiny(**OPEN_SOUTH), "careful", settings))
    assert (crowded["T1"], crowded["T3"]) == ("SOUTH", "NORTH")  # XA1 is 116% at NORTH
    roomy = tiny(staffing=(*OPEN_SOUTH["staffing"], "08:22:00,10", "08:22:00,100"))
    assert plan_of(replay_day(roomy, "careful", settings))["T1"] == "NORTH"


@pytest.mark.slow
def test_careful_costs_what_a_separate_prototype_of_the_rule_did():
    score = replay_day(load_day("d7"), "careful", Settings(lock="on-block", every=60)).score
    assert score.objective == pytest.approx(325_000, abs=500)
    assert score.missed_bags_with_queueing == pytest.approx(382, abs=0.5)


@pytest.mark.slow
def test_the_manuals_examples_run_and_one_is_careful_itself(small):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/own-policy.md").read_text(), re.S)
    names, settings = {}, Settings(every=10)
    exec("\n".join(block for block in blocks if block.startswith("def ")), names)
    assert replay_day(small, names["cheapest"], settings).corrections.empty
    manual, shipped = (replay_day(small, p, settings) for p in (names["careful"], "careful"))
    assert plan_of(manual) == plan_of(shipped)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory. What is imported from it is forgotten afterwards."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield tmp_path
    for name in ("Mine", "mine", "rules"):
        sys.modules.pop(name, None)


def test_the_command_line_imports_a_policy_and_keeps_its_prints_out_of_the_json(tbp, folder):
    (folder / "Mine.py").write_text(CHEAPEST)
    code, out, err = tbp("replay", TINY, "--policy", "Mine:cheapest", "--json", "--out", "run")
    assert (code, json.loads(out)["policy"]) == (0, "Mine:cheapest")
    assert "thinking" in err


@pytest.mark.parametrize(
    ("source", "name", "message"),
    [
        ("", "yours:rule", "there is no yours.py in"),
        ("", "mine:rule", "mine.py has no function rule"),
        ("import nothing_such", "mine:rule", "No module named 'nothing_such' (mine.py, line 1)"),
        ("def rule(:", "mine:rule", "SyntaxError"),
        ("def rule(): pass", "mine:rule", "mine:rule at 07:00, placing T1 and T2: TypeError"),
        ("def rule(o): raise SystemExit", "mine:rule", "SystemExit"),
        ("", "../mine:rule", "is named as module:function"),
        ("", "json:rule", "another module is called json too"),
    ],
)
def test_a_policy_that_cannot_be_used_exits_2(tbp, folder, source, name, message):
    (folder / "mine.py").write_text(source)
    (folder / "json.py").write_text("")
    code, _, err = tbp("replay", TINY, "--policy", name)
    assert code == 2
    assert message in err


@pytest.mark.slow
def test_a_study_runs_it_on_two_processes_and_again_after_an_edit(tmp_path):
    (tmp_path / "mine.py").write_text("import rules\ndef rule(o):\n    return rules.pick(o)")
    command = "study", "small", "--policies", "nearest", "mine:rule", "--every", "10"

    def costs(rank):
        pick = f"{{t: f.areas[{rank}] for f in o.flights for t in f.trips}}"
        (tmp_path / "rules.py").write_text(f"def pick(o):\n    return {pick}")
        more = "--seeds", "2", "--workers", "2", "--out", "out"
        subprocess.run([*TBP, *command, *more], cwd=tmp_path, check=True, capture_output=True)
        return pd.read_csv(tmp_path / "out/means.csv").set_index("policy")["objective"]

    nearest, furthest = costs(0), costs(-1)
    assert nearest["mine:rule"] == nearest["nearest"] == furthest["nearest"]
    assert furthest["mine:rule"] != furthest["nearest"]
