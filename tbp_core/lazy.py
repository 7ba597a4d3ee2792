"""Let a package offer names from its modules without importing them until they are used.

pandas and Numba take over a second to load, which `tbp --help` and a starting server cannot
spare. A package lists its names as plain imports under `if TYPE_CHECKING:`, where editors, mypy
and the code fingerprints see them too, and calls `offer_lazily` otherwise.
"""

import ast
import gc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


@cache
def offered_names(path: Path) -> dict[str, str]:
    """Return the names that a package's `__init__.py` offers, each with its module as written."""
    blocks = [node for node in ast.parse(path.read_bytes()).body if is_for_type_checkers(node)]
    imports = [n for block in blocks for n in ast.walk(block) if isinstance(n, ast.ImportFrom)]
    return {alias.name: f"{'.' * n.level}{n.module}" for n in imports for alias in n.names}


def is_for_type_checkers(node: ast.AST) -> bool:
    """Tell whether a statement is an `if TYPE_CHECKING:`."""
    return isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"


def offer_lazily(package: dict[str, Any]) -> None:
    """Give a package, by its `globals()`, the names that it imports for type checkers."""
    modules = offered_names(Path(package["__file__"]))

    def load(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module {package['__name__']!r} has no attribute {name!r}")
        return getattr(import_module(modules[name], package["__name__"]), name)

    package.setdefault("__all__", sorted(modules))
    package.update(__getattr__=load, __dir__=lambda: sorted({*package, *modules}))


@contextmanager
def loading_for_good() -> Iterator[None]:
    """Keep the garbage collector off what a process loads at its start, both now and later."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
