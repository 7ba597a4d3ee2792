"""Hand a window's MILP to HiGHS, starting from a plan."""

import time
from typing import Any

from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from tbp_core.model.arrays import Ints
from tbp_core.model.window import Window
from tbp_core.solve.milp import build_model, get_plan, set_plan
from tbp_core.solve.reductions import without_dominated
from tbp_core.solve.solution import Status

_STATUS: dict[Any, Status] = {
    TerminationCondition.convergenceCriteriaSatisfied: "optimal",
    TerminationCondition.maxTimeLimit: "time-limit",
}


def solve_milp(
    window: Window, start: Ints, seconds: float, gap: float
) -> tuple[Status, Ints | None, float | None]:
    """Return why HiGHS stopped, its plan if it has one, and its dual bound if it has one."""
    deadline = time.monotonic() + seconds
    model = build_model(without_dominated(window, start))
    set_plan(model, start)
    solver = Highs()
    solver.set_instance(model)
    result = solver.solve(
        model,
        time_limit=max(0.001, deadline - time.monotonic()),
        rel_gap=gap,
        threads=1,
        warmstart_discrete_vars=True,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
    )
    plan = None
    if result.solution_status != SolutionStatus.noSolution:
        result.solution_loader.load_vars()
        plan = get_plan(model, len(start))
    return _STATUS.get(result.termination_condition, "solver-failed"), plan, result.objective_bound
