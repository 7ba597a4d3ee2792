"""Load a user's own policy: a function handed over in Python, or named as module:function."""

import ast
import importlib
import inspect
import re
import sys
from functools import cache
from pathlib import Path

from tbp_core.model.fingerprint import PACKAGES, digest_of
from tbp_core.policies.function_policy import (
    FunctionPolicy,
    PolicyError,
    PolicyFunction,
    describe_failure,
)

OWN_NAME = re.compile(r"(\w+(?:\.\w+)*):(\w+)")
LONGEST_MEANING = 60


class ImportedPolicy(FunctionPolicy):
    """This policy is from a user's module. It goes to a worker by name, and is imported there."""

    def __init__(self, function: PolicyFunction, name: str, folder: Path, file: Path) -> None:
        super().__init__(function, name, name, _meaning(function))
        self.folder = folder
        files = _with_local_imports(file, name.split(":")[0].removesuffix(".py"))
        self.code = digest_of(files)
        self.loose_files = sorted(path for path in files if path.parent == folder)

    def __reduce__(self) -> tuple[object, tuple[str, Path]]:
        return import_policy, (self.name, self.folder)


def own_policy(function: PolicyFunction) -> FunctionPolicy:
    """Make a policy of a function that is handed over in Python."""
    name = getattr(function, "__name__", type(function).__name__)
    return FunctionPolicy(function, name, name, _meaning(function))


@cache
def import_policy(name: str, folder: Path) -> ImportedPolicy:
    """Import module:function. That runs its code, so only whoever started tbp may name it."""
    if not (parts := OWN_NAME.fullmatch(name)):
        raise PolicyError(f"a policy of your own is named as module:function, not {name!r}")
    module_name, top = parts[1].removesuffix(".py"), parts[1].split(".")[0]
    if str(folder) not in sys.path:
        sys.path.append(str(folder))  # last, so that a stray random.py there shadows nothing
    importlib.invalidate_caches()
    try:
        module = importlib.import_module(module_name)
    except (Exception, SystemExit) as error:
        cause = f"importing it failed with {describe_failure(error)}"
        if isinstance(error, ModuleNotFoundError) and error.name in (module_name, top):
            cause = f"there is no {module_name.replace('.', '/')}.py in {folder}"
        raise PolicyError(f"{name}: {cause}") from error
    file, theirs = Path(module.__file__ or "").resolve(), folder / f"{top}.py"
    if theirs.is_file() and file != theirs.resolve():
        raise PolicyError(f"{name}: another module is called {top} too, so rename {theirs.name}")
    if not callable(function := getattr(module, parts[2], None)):
        raise PolicyError(f"{name}: {file.name} has no function {parts[2]}")
    return ImportedPolicy(function, name, folder, file)


def _with_local_imports(file: Path, module: str) -> set[Path]:
    """Return the module's file, and those of the user's own modules that it builds on."""
    root = file.parents[module.count(".") + (file.name == "__init__.py")]
    found, tried, names = {file}, set(), [module]
    while names:
        if (top := names.pop().split(".")[0]) in tried or not top:
            continue
        tried.add(top)
        for path in [*root.glob(f"{top}.py"), *(root / top).rglob("*.py")]:
            found.add(path)
            if root.name not in ("site-packages", "dist-packages"):
                names += _imported_by(path)
    return {path for path in found if path.is_file()}


def _imported_by(path: Path) -> list[str]:
    try:
        nodes = list(ast.walk(ast.parse(path.read_bytes())))
    except (SyntaxError, ValueError):
        return []
    names = [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom)]
    names += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    return [name for name in names if name.split(".")[0] not in PACKAGES]


def _meaning(function: PolicyFunction) -> str:
    about = inspect.getdoc(function) if inspect.isfunction(function) else None
    return (about or "your own policy").splitlines()[0].rstrip(".")[:LONGEST_MEANING]
