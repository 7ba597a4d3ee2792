import json
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from tbp import Settings, plan_drivers, redraw_day, replay_day
from tbp.analysis import Interval
from tbp.experiments import DriverTrial
from tbp.experiments.drivers.shift_search import cut_drivers, gaps_between, read_hours
from tbp_ui.reports.drivers import shortage_in_words
from tests.by_hand import chance_of_missing
from tests.drivers.days import two_trips

LOST = 4 * (chance_of_missing(0.6) - chance_of_missing(10.6))
EXACT = Settings(every=30)


def test_the_needs_on_paper():
    strict, loose = (
        plan_drivers(two_trips(), "nearest", EXACT, only=1, tolerance=bags, redraws=2)
        for bags in (LOST - 0.01, LOST + 0.01)
    )
    assert strict.drivers == "05:00-13:00=2,13:00-21:00=0,21:00-05:00=0"
    assert loose.drivers == "05:00-13:00=1,13:00-21:00=0,21:00-05:00=0"
    assert strict.shifts["basis"].tolist() == ["assumed"] * 3
    assert strict.trials["added"].to_dict() == pytest.approx({"needed": 0, "only": LOST})
    assert strict.trials.loc["only", ["waiting_share", "mean_wait"]].tolist() == [0.5, 10]
    assert strict.curve[["drivers", "added"]].to_numpy() == pytest.approx(
        np.array([[1, LOST], [2, 0]])
    )
    assert strict.busy.to_numpy().tolist() == [[480, 2, 2]]


def test_hours_that_no_shift_covers_get_drivers_only_if_they_need_them():
    settings = replace(EXACT, drivers="06:00-08:00=3,09:00-12:00=3")
    plan = plan_drivers(two_trips(), "nearest", settings, tolerance=0, redraws=2)
    assert plan.drivers == "06:00-08:00=0,09:00-12:00=0,08:00-09:00=2"
    assert plan.shifts["basis"].tolist() == ["usual", "usual", "gap"]
    assert plan.trials["against_usual"]["needed"] == pytest.approx(-plan.trials["added"]["usual"])
    assert plan.trials["added"]["usual"] > LOST


def test_shifts_may_overlap_and_run_past_midnight():
    assert gaps_between(read_hours("22:00-06:00; 5:00-13:00=4, 14:00-21:30")) == [
        (780, 840),
        (1290, 1320),
    ]
    assert gaps_between(read_hours("06:00-06:00")) == gaps_between(read_hours("00:00-24:00")) == []
    assert gaps_between(read_hours("06:00-22:00")) == [(1320, 360)]


@pytest.mark.parametrize("seed", range(5))
def test_the_search_comes_close_to_the_fewest_hours_by_enumeration(seed):
    rng = np.random.default_rng(seed)
    need, lengths = rng.uniform(5, 20, 3), rng.integers(4, 10, 3)

    def added(counts):
        return (np.maximum(0, need - counts) ** 2).sum()

    found = np.array(cut_drivers(added, lengths, [1] * 3, 20, 30))
    every = np.array(list(product(range(1, 21), repeat=3)))
    fewest = min(counts @ lengths for counts in every if added(counts) <= 30)
    assert added(found) <= 30
    assert all(added(found - one) > 30 for one in np.eye(3)[found > 1])
    assert found @ lengths <= 1.03 * fewest


@pytest.mark.slow
@pytest.mark.usefixtures("shared_workers")
def test_the_command_agrees_with_replays_of_what_it_prints(tbp, small):
    command = "drivers", "small", "--only", 5, "--redraws", 2, "--every", 30, "--workers", 1
    code, out, _ = tbp(*command, "--json")
    report = json.loads(out)

    def missed(drivers):
        own = replace(EXACT, drivers=drivers, unload_spread=0.2, drive_spread=0.25)
        days = {seed: redraw_day(small, seed=seed, delays=True) for seed in range(2)}
        replays = (replay_day(day, "det", replace(own, seed=seed)) for seed, day in days.items())
        return np.mean([replay.score.missed_bags_with_queueing for replay in replays])

    enough, short, trials = missed(None), missed(5), report["trials"]
    assert (code, trials["only"]["added"]) == (0, pytest.approx(short - enough))
    assert trials["needed"]["added"] == pytest.approx(missed(report["drivers"]) - enough)
    assert report["curve"][-1]["missed"] == pytest.approx(enough, abs=0.1)
    out = tbp(*command)[1]
    assert f"With 5 drivers all day, about {short:,.0f} bags would miss" in out
    assert f"--set drivers={report['drivers']}" in out
    assert "Times vary" in out


@pytest.mark.parametrize(
    ("flag", "value", "cause"),
    [
        ("--only", "0", "drivers must be a whole number"),
        ("--shifts", "early,late", "a shift must look like 05:00-13:00, not 'early'"),
        ("--tolerance", "nan", "the tolerance must be"),
        ("--redraws", "1", "redraws"),
    ],
)
def test_a_bad_flag_is_refused(tbp, flag, value, cause):
    code, _, errors = tbp("drivers", "small", flag, value)
    assert (code, cause in errors) == (2, True)


def test_the_answer_gives_the_likely_size_of_an_unclear_difference():
    unclear, fewer = Interval(270, -237, 778), Interval(-40, -50, -30)
    assert shortage_in_words(DriverTrial(6, 303, unclear, fewer, unclear, 0.8, 20)) == (
        "With 6 drivers all day, about 303 bags would miss their flight: perhaps 300 bags more "
        "(−200 to 800) than with enough drivers, and 40 bags fewer (30 to 50) than with your usual "
        "ones."
    )
