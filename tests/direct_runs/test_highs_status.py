"""A solve that failed or ran out of time is never taken for a bound, or for proof."""

import numpy as np
import pytest
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from tbp import plan_direct_runs
from tbp.analysis.direct_runs import bound
from tbp.experiments.staffing.shift_milp import cheapest_rates
from tbp.experiments.staffing.shift_rules import ShiftRules
from tbp_core.model.settings import SettingsError
from tests.direct_runs.days import paper_day

BEST, WITH_A_VEHICLE_EACH = 3.36 + 0.7, 3.36 + 1.208
small_and_large = pytest.mark.parametrize("exact_columns", [3000, 0])


def end_solves_with(monkeypatch, condition, **figures):
    solve = Highs.solve

    def spoiled(*arguments, **options):
        result = solve(*arguments, **options)
        result.termination_condition = TerminationCondition[condition]
        for name, value in figures.items():
            setattr(result, name, value)
        return result

    monkeypatch.setattr(Highs, "solve", spoiled)


def assert_the_bound_is_true(monkeypatch, exact_columns):
    monkeypatch.setattr(bound, "MOST_EXACT_COLUMNS", exact_columns)
    found = plan_direct_runs(paper_day(), 1, bound=True).bound
    assert BEST - 1e-6 <= found <= WITH_A_VEHICLE_EACH + 1e-6


@small_and_large
def test_the_bound_is_true_when_highs_has_no_time(monkeypatch, exact_columns):
    monkeypatch.setattr(bound, "SECONDS", 0)
    assert_the_bound_is_true(monkeypatch, exact_columns)


@small_and_large
@pytest.mark.parametrize("condition", ["error", "unknown", "provenInfeasible"])
def test_the_bound_is_true_when_highs_fails(monkeypatch, exact_columns, condition):
    end_solves_with(monkeypatch, condition, objective_bound=0.0, incumbent_objective=None)
    assert_the_bound_is_true(monkeypatch, exact_columns)


@pytest.mark.parametrize(
    ("condition", "incumbent", "told"),
    [("error", 1.0, "without an answer"), ("maxTimeLimit", None, "there may be some")],
)
def test_staffing_tells_a_failed_solve_from_impossible_limits(
    monkeypatch, condition, incumbent, told
):
    rules = ShiftRules(
        area_names=("A",),
        start=0,
        periods=4,
        crew=5,
        shortest_minutes=60,
        today=(("A", 0, 120, 5),),
        hours=20,
        peak=10,
        caps=np.array([10]),
    )
    end_solves_with(monkeypatch, condition, incumbent_objective=incumbent)
    with pytest.raises(SettingsError, match=told):
        cheapest_rates(np.ones((1, 4, 3)), rules, np.zeros((4, 16)))
