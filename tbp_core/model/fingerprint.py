"""Digests of the code itself, so that nothing made by other code is taken for this code's."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

PACKAGE = Path(__file__).parents[1]

_IMPORT = re.compile(rb"^\s*(?:from|import) tbp_core\.([\w.]+)", re.MULTILINE)


def digest_of(paths: Iterable[Path]) -> str:
    contents = hashlib.sha256()
    for path in sorted(paths):
        contents.update(hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest())
    return contents.hexdigest()[:12]


def with_imports(path: Path) -> set[Path]:
    """The file, and every module of the package that it imports, however indirectly."""
    found, unread = set(), [path]
    while unread:
        if (path := unread.pop()) not in found and path.is_file():
            found.add(path)
            modules = (name.decode() for name in _IMPORT.findall(path.read_bytes()))
            unread += [PACKAGE.joinpath(*name.split(".")).with_suffix(".py") for name in modules]
    return found
