"""The two engines each take a window and return a plan."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from tbp_core.solve.exact import ExactEngine
    from tbp_core.solve.fast import solve_fast, starting_plan
    from tbp_core.solve.precompile import search_is_compiled
    from tbp_core.solve.solution import Correction, Solution, relative_gap
    from tbp_core.solve.tuning import QUICK_WITH_SCENARIOS, SKETCH, THOROUGH, Tuning
else:
    offer_lazily(globals())
