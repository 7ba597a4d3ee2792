"""Transfer baggage at a hub airport: load a day, replay it under a policy, score a plan.

These names are the public API, and later releases keep them working. Everything in the
subpackages is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tbp_core.public import *  # noqa: F403

# ruff: noqa: F405
__all__ = [
    "POLICIES",
    "Bound",
    "Day",
    "DirectRuns",
    "Fit",
    "InputError",
    "MissedCurve",
    "Observation",
    "PolicyError",
    "Problem",
    "ReplayResult",
    "Score",
    "Settings",
    "Weights",
    "fit_uncertainty",
    "generate_day",
    "hindsight_bound",
    "import_day",
    "load_day",
    "plan_direct_runs",
    "redraw_day",
    "replay_day",
    "score_plan",
    "write_day",
]


def __getattr__(name: str) -> Any:
    """They load on first use, as pandas and Numba take over a second that `tbp --help` has not."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("tbp_core.public"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
