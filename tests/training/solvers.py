"""A later release's solver, which gives other plans."""

from contextlib import contextmanager

import pytest

from tbp.training import stretch
from tbp_core.policies import optimiser
from tbp_core.solve.solution import Solution


@contextmanager
def changed_solver():
    def no_search(window, start, *_, **__):
        return Solution(start, window.objective(start), "heuristic")

    _forget_stretches()
    try:
        with pytest.MonkeyPatch.context() as patch:
            for module in (optimiser, stretch):
                patch.setattr(module, "solve_fast", no_search)
            yield
    finally:
        _forget_stretches()


def _forget_stretches():
    stretch._cached_stretch.cache_clear()
    stretch._lead_in.cache_clear()
