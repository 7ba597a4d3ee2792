"""The two engines each take a window and return a plan."""

from typing import TYPE_CHECKING

from tbp_core.lazy import offer_lazily

if TYPE_CHECKING:
    from .exact import ExactEngine
    from .fast import solve_fast, starting_plan
    from .precompile import search_is_compiled
    from .solution import Correction, Solution, relative_gap
    from .tuning import QUICK_WITH_SCENARIOS, SKETCH, THOROUGH, Tuning
else:
    offer_lazily(globals())
