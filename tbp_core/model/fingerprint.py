"""Fingerprint tbp's own code, so that nothing made by other code is taken for this code's.

Fingerprints come from the syntax tree without its docstrings, so a change of comments, docstrings
or layout leaves them as they are.
"""

import ast
import contextlib
import hashlib
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from tbp_core.lazy import is_for_type_checkers, offered_names

ROOT = Path(__file__).parents[2]
PACKAGES = ("tbp_core", "tbp", "tbp_ui")
DIGITS = 12

Reference = tuple[str, str]
"""A reference is a module, and a name in it or "*" for all of it."""
Code = tuple[str, list[Reference]]
"""Code is some statements as text, and what they refer to."""


def digest_of(paths: Iterable[Path]) -> str:
    """Return a digest of the files' contents, whatever their line ends."""
    return _digest(path.read_bytes().replace(b"\r\n", b"\n") for path in sorted(paths))


def function_fingerprint(module: str, name: str) -> str:
    """Return a digest of a compiled function and the functions, constants and tuples it uses."""
    return _remembered(f"{module}.{name}", lambda: _follow([(module, name)], _code_of_name))


def module_fingerprint(*names: str) -> str:
    """Return a digest of some modules or whole packages, and of every module that they import."""

    def work_out() -> str:
        roots = [(module, "*") for name in names for module in _modules_in(name)]
        return _follow(roots, _code_of_module)

    return _remembered("+".join(names), work_out)


def _remembered(name: str, work_out: Callable[[], str]) -> str:
    """Keep a fingerprint on disk until a source changes, as parsing would slow every start."""
    sources = _sources_at_start()
    memo = Path(__file__).with_name("__pycache__") / f"{name}.fingerprint"
    with contextlib.suppress(OSError, ValueError):
        made_from, fingerprint = memo.read_text("ascii").split()
        if made_from == sources and len(fingerprint) == DIGITS:
            return fingerprint
    fingerprint = work_out()
    with contextlib.suppress(OSError):  # an installation may be read-only
        if _sources() == sources:  # or else it may be of code that was edited meanwhile
            memo.write_text(f"{sources} {fingerprint}", "ascii")
    return fingerprint


def _sources() -> str:
    return digest_of(path for top in PACKAGES[:2] for path in (ROOT / top).rglob("*.py"))


_sources_at_start = cache(_sources)


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(p).digest() for p in parts)).hexdigest()[:DIGITS]


def _follow(unread: list[Reference], code_of: Callable[[str, str], Code]) -> str:
    """Follow references until none is new, and return a digest of the code on the way."""
    found: dict[Reference, str] = {}
    while unread:
        module, name = reference = unread.pop()
        if reference not in found and (path := _file_of(module)):
            found[reference], references = code_of(module, name)
            unread += references
            if path.name == "__init__.py":  # the name may be a module's, or one that it offers
                offered = [pair for pair in offered_names(path).items() if name in (pair[0], "*")]
                unread += [(resolve_name(source, module), one) for one, source in offered]
                unread.append((f"{module}.{name}", "*"))
    return _digest(sorted({f"{at[0]}:{text}".encode() for at, text in found.items() if text}))


@cache
def _code_of_module(module: str, name: str) -> Code:
    """Importing any name runs the whole module, and the packages that it is in."""
    if name:
        return "", [(module, "")]
    tree = _tree(module)
    return ast.dump(tree), [
        (module.rpartition(".")[0], ""),
        *(to for _, to in _imports(tree, module)),
    ]


@cache
def _code_of_name(module: str, name: str) -> Code:
    text, references = "", []
    for statement in _tree(module).body:
        if isinstance(statement, ast.Import | ast.ImportFrom):
            for alias, (other, its_name) in _imports(statement, module):
                if alias == "*" or name in (alias, "*"):
                    references.append((other, name if alias == "*" else its_name))
                    text += f"{alias}={other}.{its_name};"
        elif name == "*" or name in _names_set_by(statement):
            parts: list[ast.AST] = [statement]
            if isinstance(statement, ast.ClassDef) and "NamedTuple" in _names(*statement.bases):
                # Compiled code can reach a tuple's fields, but not its methods.
                parts = [node for node in statement.body if isinstance(node, ast.AnnAssign)]
            text += "".join(map(ast.dump, parts))
            references += [(module, used) for used in _names(*parts)]
            references += [to for part in parts for _, to in _imports(part, module)]
    return text, references


@cache
def _names_set_by(statement: ast.stmt) -> set[str]:
    """A statement that is no plain definition, such as a call, may change any name in it."""
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    if isinstance(statement, ast.Assign):
        return _names(*statement.targets)
    if isinstance(statement, ast.AnnAssign):
        return _names(statement.target)
    inner = [n for n in ast.walk(statement) if isinstance(n, ast.FunctionDef | ast.alias)]
    return _names(statement) | {getattr(n, "asname", None) or n.name for n in inner}


def _names(*trees: ast.AST) -> set[str]:
    return {node.id for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _imports(tree: ast.AST, module: str) -> Iterator[tuple[str, Reference]]:
    """Yield each name that an import binds, with what it stands for."""
    is_package = ROOT.joinpath(*module.split(".")).is_dir()
    package = module if is_package else module.rpartition(".")[0]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((a.asname or a.name.split(".")[0], (a.name, "*")) for a in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((a.asname or a.name, (source, a.name)) for a in node.names)


@cache
def _tree(module: str) -> ast.Module:
    """Parse a module, without its docstrings and what only type checkers read."""
    tree = ast.parse((_file_of(module) or Path()).read_bytes())
    for node in list(ast.walk(tree)):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [inner for inner in node.body if not _is_docstring(inner)]
        elif isinstance(node, ast.If) and is_for_type_checkers(node):
            node.body = []
    return tree


def _is_docstring(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


@cache
def _file_of(module: str) -> Path | None:
    # Modules' names are in lower case. On Windows and macOS the class `Day` would find `day.py`.
    if module.split(".")[0] not in PACKAGES or module.endswith((".", "*")) or not module.islower():
        return None
    path = ROOT.joinpath(*module.split("."))
    return next(filter(Path.is_file, [path.with_suffix(".py"), path / "__init__.py"]), None)


def _modules_in(name: str) -> list[str]:
    files = ROOT.joinpath(*name.split(".")).rglob("*.py")
    paths = [file.relative_to(ROOT).with_suffix("").parts for file in files]
    return [".".join(parts).removesuffix(".__init__") for parts in paths] or [name]
