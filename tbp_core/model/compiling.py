"""The ways in which functions are compiled with Numba."""

import contextlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit, version_info
from numba.core.compiler import Compiler

from tbp_core.model.fingerprint import digest_of, with_imports

Function = TypeVar("Function", bound=Callable[..., Any])
TESTED_NUMBA = (0, 68)


class _LinkedOnly(Compiler):
    """Leaves optimising and machine code to the function that this one ends up in.

    Numba does both for every function together with all that it calls, so the search's innermost
    ones would be done seven times over. That is half of the time that a first start takes.
    """

    def compile_extra(self, function: Any) -> Any:
        state = self.state
        state.library = library = state.targetctx.codegen().create_library(function.__qualname__)
        state.flags.no_compile = True
        library._optimize_final_module = lambda: None
        library._finalize_final_module = lambda: setattr(library, "_finalized", True)
        result = super().compile_extra(function)
        handle = object().__sizeof__  # Numba files a function under a built-in one, never called
        state.targetctx.insert_user_function(handle, result.fndesc, [library])
        return result._replace(entry_point=handle)


# Called only from compiled code. `part` and `inlined` have no allocator, so they count no
# references, which in a tight loop would cost more than the work.
_INNER = {
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    # It reaches into Numba, so any other version compiles in its own, slower way.
    "pipeline_class": _LinkedOnly if version_info.short == TESTED_NUMBA else Compiler,
}
allocating = njit(**_INNER)
part = njit(**_INNER, _nrt=False)
inlined = njit(**_INNER, _nrt=False, forceinline=True)


def compiled(function: Function) -> Function:
    """Called from Python, and kept on disk."""
    # Numba watches only the function's own file, and would miss a change in a function, constant
    # or tuple from another. It names its files after the function, so the name carries the rest.
    function.__qualname__ += f"_{_stamp(Path(function.__code__.co_filename))}"
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    return cast(Function, njit(cache=True, **options)(function))


@cache
def _stamp(source: Path) -> str:
    stamp = digest_of(with_imports(source))
    for kept in source.with_name("__pycache__").glob(f"{source.stem}.*.nb[ic]"):
        if stamp not in kept.name:
            with contextlib.suppress(OSError):
                kept.unlink()
    return stamp
