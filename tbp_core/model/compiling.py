"""The ways in which functions are compiled with Numba."""

import contextlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit

from tbp_core.model.fingerprint import digest_of, with_imports

Function = TypeVar("Function", bound=Callable[..., Any])


# Called only from compiled code. `part` and `inlined` have no allocator, so they count no
# references, which in a tight loop would cost more than the work.
allocating = njit(error_model="numpy", no_cpython_wrapper=True)
part = njit(_nrt=False, error_model="numpy", no_cpython_wrapper=True)
inlined = njit(_nrt=False, error_model="numpy", no_cpython_wrapper=True, forceinline=True)


def compiled(function: Function) -> Function:
    """Called from Python, and kept on disk."""
    # Numba watches only the function's own file, and would miss a change in a function, constant
    # or tuple from another. It names its files after the function, so the name carries the rest.
    function.__qualname__ += f"_{_stamp(Path(function.__code__.co_filename))}"
    return cast(Function, njit(cache=True, nogil=True, error_model="numpy")(function))


@cache
def _stamp(source: Path) -> str:
    stamp = digest_of(with_imports(source))
    for kept in source.with_name("__pycache__").glob(f"{source.stem}.*.nb[ic]"):
        if stamp not in kept.name:
            with contextlib.suppress(OSError):
                kept.unlink()
    return stamp
