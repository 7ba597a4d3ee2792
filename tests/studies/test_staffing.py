import json
from itertools import groupby, product

import numpy as np
import pandas as pd
import pytest

from tbp import load_day, write_day
from tbp.analysis import Interval
from tbp.experiments import Proposal
from tbp.experiments.staffing.shift_milp import cheapest_rates
from tbp.experiments.staffing.shift_rules import ShiftLimits, ShiftRules, capacity_hours
from tbp_core.model.settings import SettingsError
from tbp_ui.reports.staffing import verdict_on
from tests.days import tiny

RULES = {"area_names": ("A", "B"), "start": 0, "periods": 4, "crew": 5, "shortest_minutes": 60}
UNCROWDED = np.zeros((4, 16))


@pytest.mark.parametrize("seed", range(3))
def test_the_milp_finds_the_enumerated_best(seed):
    rules = ShiftRules(
        **RULES, today=(("A", 0, 120, 5),), hours=22.5, peak=15, caps=np.array([10, 10])
    )
    costs = np.random.default_rng(seed).uniform(0, 100, (2, 4, 3))

    def cost(crews):
        return np.take_along_axis(costs, np.array(crews)[..., None], 2).sum()

    rows = [
        row for row in product(range(3), repeat=4)
        if all(size == 0 or len(list(run)) >= 2 for size, run in groupby(row))
    ]  # fmt: skip
    workable = [
        (a, b) for a, b in product(rows, rows)
        if min(a) > 0 and sum(a + b) <= 9 and max(np.add(a, b)) <= 3
    ]  # fmt: skip
    found = tuple(map(tuple, (cheapest_rates(costs, rules, UNCROWDED) / 5).astype(int).tolist()))
    assert found in workable
    assert cost(found) == pytest.approx(min(map(cost, workable)), rel=0.005)


def test_hours_that_gain_nothing_are_left_unspent():
    rules = ShiftRules(
        **RULES, today=(("A", 0, 120, 10),), hours=40, peak=20, caps=np.array([10, 10])
    )
    costs = np.zeros((2, 4, 3))
    costs[0, :2], costs[0, 2:] = (200, 100, 0), (200, 1, 0)
    assert cheapest_rates(costs, rules, UNCROWDED, 1).tolist() == [[10, 10, 5, 5], [0] * 4]


@pytest.mark.parametrize(
    ("shifts", "cost", "bags", "more", "words"),
    [
        (6, (-9, -10, -8), (3, 2, 4), {}, "The proposed shifts do better"),
        (6, (-9, -10, -8), (3, 2, 4), {"by_bags": True}, "so keep them"),
        (6, (0, 0, 0), (0, 0, 0), {}, "so keep them. Allowing"),
        (5, (0, 0, 0), (0, 0, 0), {}, "do as well on fewer hours"),
        (5, (0, -1, 1), (0, -0.5, 0.5), {}, "do as well on fewer hours"),
        (5, (0, -9, 9), (0, 0, 0), {}, "cannot rule out"),
        (5, (0, 0, 0), (3, 2, 4), {}, "cannot rule out"),
        (5, (9, 8, 10), (3, 2, 4), {"hours": 280}, "Today's shifts break these limits"),
    ],
)
def test_shifts_are_advised_if_better_or_as_good_on_fewer_hours(
    small, shifts, cost, bags, more, words
):
    rules = ShiftRules.of(small, ShiftLimits(hours=more.get("hours")))
    added = {"objective": Interval(*cost), "missed_bags_with_queueing": Interval(*bags)}
    usual, tried = dict.fromkeys(added, 50.0), rules.today[:shifts]
    proposal = Proposal(rules, tried, usual, added, 20, Interval(*cost), "by_bags" in more)
    assert words in (said := verdict_on(proposal))
    assert proposal.advised is (rules.whole_roster if "so keep them" in said else tried)


def test_too_few_hours_are_refused():
    rules = ShiftRules(
        **RULES, today=(("A", 0, 120, 5),), hours=9, peak=15, caps=np.array([10, 10])
    )
    with pytest.raises(SettingsError, match="no workable shifts"):
        cheapest_rates(np.zeros((2, 4, 3)), rules, UNCROWDED)


def test_the_limits_are_todays_unless_given():
    rows = ["NORTH,06:00,09:00,12", "NORTH,09:00,12:00,8", "SOUTH,08:00,10:00,16"]
    day = tiny(staffing="\n".join(["area,start,end,bags_per_minute", *rows]))
    rules = ShiftRules.of(day, ShiftLimits())
    assert (rules.hours, rules.crew, rules.shortest_minutes, rules.peak) == (92, 4, 120, 28)
    assert ShiftRules.of(day, ShiftLimits(caps={"SOUTH": 20})).caps.tolist() == [12, 20]
    for limits in (
        ShiftLimits(crew=0),
        ShiftLimits(hours=float("nan")),
        ShiftLimits(caps={"WEST": 3}),
    ):
        with pytest.raises(SettingsError):
            ShiftRules.of(day, limits)


@pytest.mark.usefixtures("shared_workers")
def test_the_command_writes_workable_shifts_that_a_day_takes(tbp, small, tmp_path):
    write_day(small, tmp_path)
    rules = ShiftRules.of(small, ShiftLimits())
    budget = 0.9 * capacity_hours(rules.today)
    arguments = "--every", 10, "--redraws", 4, "--person-hours", budget / 4, "--json"
    code, out, _ = tbp("staff", "small", "--out", tmp_path / "staffing.csv", *arguments)
    shifts = load_day(tmp_path).tables["staffing"]
    hours = (shifts["end"] - shifts["start"]) / pd.Timedelta(hours=1)
    used = hours @ shifts["bags_per_minute"]
    assert (code, json.loads(out)["capacity_hours"]) == (0, pytest.approx(used))
    assert json.loads(out)["person_hours"] == pytest.approx(used / 4)
    assert used <= budget
    assert load_day(tmp_path).warnings == ()
    # Its night hours are idle. Cutting the wave's crews instead would multiply the cost.
    cost = json.loads(out)["objective"]
    assert cost["mean"] < 0.1 * cost["unchanged"]
    assert 60 * hours.min() >= rules.shortest_minutes
    assert (shifts["bags_per_minute"] % rules.crew == 0).all()
    for start in shifts["start"]:
        working = shifts[(shifts["start"] <= start) & (shifts["end"] > start)]
        assert working["bags_per_minute"].sum() <= rules.peak
