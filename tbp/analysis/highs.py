"""Solve a Pyomo model with HiGHS in this process, for the models that are not a policy's."""

from typing import Any, Literal

HighsStatus = Literal["optimal", "time-limit", "infeasible", "failed"]
_STATUSES: dict[str, HighsStatus] = {
    "convergenceCriteriaSatisfied": "optimal",
    "maxTimeLimit": "time-limit",
    "provenInfeasible": "infeasible",
    "infeasibleOrUnbounded": "infeasible",
}


def solve_with_highs(model: Any, seconds: float, gap: float) -> tuple[HighsStatus, Any]:
    """Return why HiGHS stopped and Pyomo's results, whose figures mean nothing without that."""
    import highspy
    from pyomo.contrib.solver.solvers.highs import Highs

    # After a solve with other threads in this program, HiGHS would silently find nothing.
    highspy.Highs.resetGlobalScheduler(True)
    result = Highs().solve(
        model, time_limit=seconds, rel_gap=gap, threads=1,
        load_solutions=False, raise_exception_on_nonoptimal_result=False,
    )  # fmt: skip
    return _STATUSES.get(result.termination_condition.name, "failed"), result
