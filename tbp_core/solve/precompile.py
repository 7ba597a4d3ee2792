"""Compile the search on its own, so that another process can compile the rest meanwhile."""

import gc
import os
from pathlib import Path
from typing import Any

import numpy as np
from numba import typeof

from tbp_core.model.loads import Loads
from tbp_core.solve.search import search
from tbp_core.solve.search_arrays import WindowArrays
from tbp_core.solve.tuning import THOROUGH

_search: Any = search


def search_is_compiled() -> bool:
    """Tell whether the search's machine code is on disk."""
    return any(Path(_search.stats.cache_path).glob("search.search.*.nbc"))


def argument_types() -> tuple[Any, ...]:
    """Return the types that `solve_fast` calls the search with."""
    whole, real, flags = (np.zeros(1, kind) for kind in (np.int64, float, bool))
    table = np.zeros((1, 1))
    loads = Loads(**dict.fromkeys(Loads._fields, whole) | {"bags": real})
    window = WindowArrays(table, 0.0, loads, flags, flags, table[None], real, table, real, 1, whole)
    return tuple(map(typeof, (window, whole, THOROUGH, 0.0, 0.0, 0)))


if __name__ == "__main__":
    gc.disable()
    _search.compile(argument_types())
    os._exit(0)  # a page is waiting, and tidying up takes half a second
