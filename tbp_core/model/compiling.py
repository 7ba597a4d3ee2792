"""The ways in which functions are compiled with Numba."""

import contextlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit, version_info
from numba.core.compiler import Compiler, CompilerBase

from tbp_core.model.fingerprint import digest_of, with_imports

Function = TypeVar("Function", bound=Callable[..., Any])
TESTED_NUMBA = (0, 68)


# Called only from compiled code. `part` and `inlined` have no allocator, so they count no
# references, which in a tight loop would cost more than the work.
_INNER = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
allocating = njit(**_INNER)
part = njit(**_INNER, _nrt=False)
inlined = njit(**_INNER, _nrt=False, forceinline=True)


class _OptimisingOnce(Compiler):
    """Optimises a function together with all that it calls, and none of those on its own.

    Numba would make machine code at every level, so the search's innermost functions would be
    done seven times over. That is more than half of the time that a first start takes.
    """

    def compile_extra(self, function: Any) -> Any:
        # Numba's lock keeps other threads from compiling meanwhile.
        before, Compiler.compile_extra = Compiler.compile_extra, _compile_for_linking
        try:
            return CompilerBase.compile_extra(self, function)
        finally:
            Compiler.compile_extra = before


def _compile_for_linking(compiler: Any, function: Any) -> Any:
    state = compiler.state
    if state.library is not None or state.flags.no_compile or not state.flags.no_cpython_wrapper:
        return CompilerBase.compile_extra(compiler, function)
    state.library = library = state.targetctx.codegen().create_library(function.__qualname__)
    state.flags.no_compile = True
    library._optimize_final_module = lambda: None
    library._finalize_final_module = lambda: setattr(library, "_finalized", True)
    result = CompilerBase.compile_extra(compiler, function)
    handle = object().__sizeof__  # Numba files a function under a built-in one, never called
    state.targetctx.insert_user_function(handle, result.fndesc, [library])
    return result._replace(entry_point=handle)


# It reaches into Numba, so any other version compiles in its own, slower way.
_COMPILER = _OptimisingOnce if version_info.short == TESTED_NUMBA else Compiler


def compiled(function: Function) -> Function:
    """Called from Python, and kept on disk."""
    # Numba watches only the function's own file, and would miss a change in a function, constant
    # or tuple from another. It names its files after the function, so the name carries the rest.
    function.__qualname__ += f"_{_stamp(Path(function.__code__.co_filename))}"
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    return cast(Function, njit(cache=True, pipeline_class=_COMPILER, **options)(function))


@cache
def _stamp(source: Path) -> str:
    stamp = digest_of(with_imports(source))
    for kept in source.with_name("__pycache__").glob(f"{source.stem}.*.nb[ic]"):
        if stamp not in kept.name:
            with contextlib.suppress(OSError):
                kept.unlink()
    return stamp
