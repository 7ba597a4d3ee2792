import subprocess
import sys
import threading
from contextlib import closing
from dataclasses import replace
from functools import cache

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.solvers.highs import Highs

from tbp import Settings, Weights
from tbp_core.policies.catalogue import BUILT_IN
from tbp_core.solve import exact
from tbp_core.solve.exact import ExactEngine
from tbp_core.solve.fast import solve_fast, starting_plan
from tbp_core.solve.milp import build_model, set_plan
from tbp_core.solve.reductions import without_dominated
from tests import by_hand
from tests.days import day_of, random_files, replayed
from tests.stalling import HUNG_SOLVER

FEW = Settings(sto_scenarios=4, semi_scenarios=5, omega=4, look_back=5, look_ahead=60)
CASES = [(policy, seed) for policy in ("det", "sto", "semi") for seed in range(10)]


@cache
def situation(seed, pace=1):
    """Some flights are locked already, some are close and some further off."""
    return replayed(
        day_of(random_files(seed, 4, spread=14, pace=pace)), "nearest", until=485
    ).situation_at(485.01)


def window(policy, seed):
    return BUILT_IN[policy].window(situation(seed), FEW)


@pytest.fixture(scope="session")
def engine():
    with closing(ExactEngine()) as running:
        yield running


@pytest.fixture(scope="session")
def peak(small):
    return BUILT_IN["semi"].window(replayed(small, until=445).situation_at(446), Settings(omega=30))


@pytest.mark.slow
@pytest.mark.parametrize(("policy", "seed"), CASES)
def test_both_engines_reach_the_enumerated_optimum(engine, policy, seed):
    problem = window(policy, seed)
    plans = by_hand.every_plan(problem)
    worst = np.array(max(plans, key=plans.get), np.int64)
    fast, proved = solve_fast(problem, worst, 400, seed), engine.solve(problem, worst, 60)
    assert (fast.status, proved.status) == ("heuristic", "optimal")
    for solution in (fast, proved):
        assert plans[tuple(solution.plan)] == pytest.approx(min(plans.values()), abs=0.01)
        assert solution.objective == pytest.approx(min(plans.values()), abs=0.05)
    assert proved.bound == pytest.approx(min(plans.values()), rel=1e-5)


@pytest.mark.slow
def test_the_random_windows_are_not_trivial():
    problems = [window(*case) for case in CASES]
    crowded = [
        p
        for p in problems
        if solve_fast(p, starting_plan(p), 400, 0).objective < p.objective(starting_plan(p)) - 1
    ]
    assert len(crowded) > len(problems) / 2
    assert sum(p.pairing.tied.any() and p.locked_load.any() for p in problems) > 5
    assert sum(0 <= p.last_stochastic.max() < len(p.steps) - 1 for p in problems) > 5


@pytest.mark.slow
@pytest.mark.parametrize(("policy", "seed"), CASES[::2])
def test_the_pyomo_objective_equals_the_recursions(policy, seed):
    problem = window(policy, seed)
    noise = np.random.default_rng(seed).random(problem.cost.shape)
    plan = problem.pairing.cheapest(np.where(np.isfinite(problem.cost), noise, np.inf))
    model = build_model(problem)
    set_plan(model, plan)
    model.send.fix()
    Highs().solve(model)
    assert pyo.value(model.total_cost) == pytest.approx(problem.objective(plan))
    assert problem.objective(plan) == pytest.approx(by_hand.every_plan(problem)[tuple(plan)])


@pytest.mark.parametrize("seed", range(6))
def test_semi_with_no_flight_inside_omega_is_det_without_the_late_term(seed):
    seen = replayed(day_of(random_files(seed)), "nearest", until=459).situation_at(460)
    semi = BUILT_IN["semi"].window(seen, FEW)
    det = BUILT_IN["det"].window(seen, replace(FEW, weights=Weights(late=0)))
    assert len(semi.trips) >= 3
    assert by_hand.every_plan(semi) == pytest.approx(by_hand.every_plan(det))


@pytest.mark.slow
def test_semi_with_every_flight_inside_is_sto_unless_a_queue_outlasts_it():
    settings, compared = replace(FEW, omega=60, semi_scenarios=4), 0
    for seed in range(20):
        semi, sto = (
            BUILT_IN[name].window(situation(seed, pace=2), settings) for name in ("semi", "sto")
        )
        for plan in map(np.array, list(by_hand.every_plan(sto))[::3]):
            last = np.arange(3), semi.last_stochastic
            if (sto.work(sto.load(plan))[:, *last] <= sto.capacity[last]).all():
                assert semi.objective(plan) == pytest.approx(sto.objective(plan))
                compared += sto.crowding(sto.load(plan)).any()
    assert compared > 30


def test_the_search_repeats_and_keeps_true_accounts(peak):
    one, again = (solve_fast(peak, starting_plan(peak), 300, seed=5) for _ in range(2))
    assert one.plan.tolist() == again.plan.tolist()
    assert one.objective == pytest.approx(peak.objective(one.plan), rel=1e-5)
    assert by_hand.obeys_pairing(peak, one.plan)


def test_at_the_time_limit_the_best_known_plan_is_marked(engine, peak):
    start = starting_plan(peak)
    solution = engine.solve(peak, start, 0.01)
    assert solution.status == "time-limit"
    assert solution.bound < solution.objective <= peak.objective(start)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("worker", "grace", "status"),
    [((sys.executable, "-c", "exit(1)"), 60, "solver-failed"), (HUNG_SOLVER, 0.1, "time-limit")],
    ids=["dead", "hung"],
)
def test_a_dead_or_hung_worker_leaves_the_start_and_is_replaced(monkeypatch, worker, grace, status):
    problem = window("det", 1)
    start = starting_plan(problem)
    with closing(ExactEngine()) as engine:
        with monkeypatch.context() as patch:
            patch.setattr(exact, "WORKER", worker)
            patch.setattr(exact, "GRACE_SECONDS", grace)
            solution = engine.solve(problem, start, 0.1)
        assert (solution.status, solution.plan.tolist()) == (status, start.tolist())
        assert engine.solve(problem, start, 60).status == "optimal"


@pytest.mark.slow
@pytest.mark.parametrize(("job", "code"), [(b"", 0), (b"cno_such_module\nname\n.", 1)])
def test_a_worker_ends_quietly_with_its_pipe_but_says_why_it_cannot_read_a_job(job, code):
    ended = subprocess.run(exact.WORKER, input=job, capture_output=True, timeout=60, check=False)
    assert (ended.returncode, b"no_such_module" in ended.stderr) == (code, bool(code))


def test_a_solve_can_be_cancelled(peak, monkeypatch):
    monkeypatch.setattr(exact, "WORKER", HUNG_SOLVER)
    cancel = threading.Event()
    threading.Timer(0.2, cancel.set).start()
    with closing(ExactEngine(cancel)) as engine:
        assert engine.solve(peak, starting_plan(peak), 60).status == "cancelled"


@pytest.mark.parametrize(("policy", "pace"), [("det", 2), ("det", 5), ("semi", 2), ("sto", 5)])
def test_the_reductions_drop_areas_but_never_the_optimum(policy, pace):
    dropped = 0
    for seed in range(5):
        whole = BUILT_IN[policy].window(situation(seed, pace), FEW)
        plans = by_hand.every_plan(whole)
        reduced = without_dominated(whole, np.array(max(plans, key=plans.get), np.int64))
        assert min(by_hand.every_plan(reduced).values()) == pytest.approx(min(plans.values()))
        dropped += np.isinf(reduced.cost).sum() - np.isinf(whole.cost).sum()
    assert dropped > 0


@pytest.mark.parametrize("policy", ["det", "semi"])
def test_the_quick_search_obeys_the_rules_and_knows_its_cost(policy):
    gained = 0.0
    for seed in range(12):
        posed = window(policy, seed)
        start = starting_plan(posed)
        found = solve_fast(posed, start, 100, seed, BUILT_IN[policy].quick_tuning, focus_step=12)
        assert by_hand.obeys_pairing(posed, found.plan)
        assert found.objective == pytest.approx(posed.objective(found.plan), abs=0.01)
        assert found.objective <= posed.objective(start) + 0.01
        gained += posed.objective(start) - found.objective
    assert gained > 1000
