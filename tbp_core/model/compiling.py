"""These decorators compile functions with Numba. All use of Numba's private parts is here."""

import contextlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit, version_info
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.compiler import Compiler, CompilerBase
from numba.core.runtime import rtsys

from tbp_core.model.fingerprint import function_fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])
TESTED_NUMBA = (0, 68)


# Called only from compiled code. `part` and `inlined` have no allocator, so they count no
# references, which in a tight loop would cost more than the work.
_INNER = {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
allocating = njit(**_INNER)
part = njit(**_INNER, _nrt=False)
inlined = njit(**_INNER, _nrt=False, forceinline=True)


class _OptimisingOnce(Compiler):
    """This optimises a function together with all that it calls, and none of those alone.

    Numba would make machine code at every level, so the search's innermost functions would be
    done seven times over. That makes a first start about half as long again.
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


class _FingerprintCache(FunctionCache):
    """This keeps machine code on disk under the fingerprint of all the code that went into it.

    Numba goes by the date of the function's own file. It would miss a change in another file, and
    compile again after a change to a comment.
    """

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        fingerprint = function_fingerprint(function.__module__, function.__name__)
        stem = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        name = f"{stem}.{fingerprint}.{sys.implementation.cache_tag}"
        self._cache_file = IndexDataCacheFile(self.cache_path, name, fingerprint)
        for file in Path(self.cache_path).glob(f"{stem}.*.nb[ic]"):
            if fingerprint not in file.name:
                with contextlib.suppress(OSError):
                    file.unlink()

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the machine code, or None to have it compiled again if its file is damaged."""
        try:
            if version_info.short != TESTED_NUMBA:
                return super().load_overload(signature, context)
            # Numba would first load its whole compiler, but machine code needs only the allocator.
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Save the machine code if the disk allows. It runs either way."""
        with contextlib.suppress(Exception):
            super().save_overload(signature, result)


def compiled(function: Function) -> Function:
    """Compile a function that is called from Python, and keep its machine code on disk."""
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = njit(pipeline_class=_COMPILER, **options)(function)
    if dispatcher is not function:  # as it is under NUMBA_DISABLE_JIT
        dispatcher._cache = _FingerprintCache(function)
    return cast(Function, dispatcher)
