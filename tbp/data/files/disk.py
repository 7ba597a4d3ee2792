"""Write one file, or several that belong together, so that no failure leaves half of the work."""

import errno
import glob
import os
import secrets
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from pathlib import Path

_TAG_BYTES = 6
_ANY_TAG = "[0-9a-f]" * 2 * _TAG_BYTES


def write_safely(path: Path, data: bytes) -> None:
    """Write a file so that a crash leaves the old one or the new one, never half of one."""
    with ExitStack() as staging:
        for part, target in _stage(staging, _link_target(path), data):
            part.replace(target)
            _sync_folder(target.parent)


def write_together(
    folder: Path,
    files: Mapping[str, str | bytes],
    obsolete: Iterable[Path] = (),
    note: tuple[str, str] | None = None,
) -> None:
    """Write files by their names and remove the `obsolete` files: all of that, or on an error none.

    Even a killed process leaves no mix: all old files go, `obsolete` first, before a new one comes,
    and the last of `files` comes last. `note` is the name and text of a file that stands meanwhile.
    """
    old = list(obsolete)
    with ExitStack() as staging:
        new, begin, end = [], [], []
        for name in files:  # all first, as long names that begin alike share their hidden ones
            remove_staged(folder / name)
        for name, text in files.items():
            path = folder / name
            data = text.encode() if isinstance(text, str) else text
            new += _stage(staging, path if path in old else _link_target(path), data)
        if note:
            remove_staged(path := folder / note[0])
            begin = [] if path.exists() else _stage(staging, path, note[1].encode())
            end = [(path, _hidden(path, "old"))]
        aside = {path: _hidden(path, "old") for path in old + [target for _, target in new[::-1]]}
        # Looked for as they go, since two spellings may name one file.
        retired = (move for move in aside.items() if move[0].is_file())
        move_together(chain(begin, retired, new, end))
    for path in [*aside.values(), *folder.glob(f".*.{_ANY_TAG}.old")]:
        with suppress(OSError):
            path.unlink()


def move_together(moves: Iterable[tuple[Path, Path]]) -> None:
    """Rename each file in turn. After an error or Ctrl+C, give all their old names back."""
    begun = []
    try:
        for source, target in moves:
            begun.append((source, target))
            source.replace(target)
            _sync_folder(target.parent)
    except BaseException:
        for source, target in reversed(begun):
            if os.path.lexists(target) and not os.path.lexists(source):
                target.replace(source)
        raise


def remove_staged(path: Path) -> None:
    """Remove the hidden files that a killed process had written to take the place of `path`."""
    for part in path.parent.glob(f".{glob.escape(path.name[:40])}.{_ANY_TAG}.part"):
        part.unlink(missing_ok=True)


def _link_target(path: Path) -> Path:
    return Path(os.path.realpath(path)) if path.is_symlink() and not _is_special(path) else path


def _is_special(path: Path) -> bool:
    return path.exists() and not path.is_file()


def _hidden(path: Path, suffix: str) -> Path:
    return path.parent / f".{path.name[:40]}.{secrets.token_hex(_TAG_BYTES)}.{suffix}"


def _stage(staging: ExitStack, path: Path, data: bytes) -> list[tuple[Path, Path]]:
    """Put the data on disk beside `path` until `staging` ends, and return the move that is left."""
    part = staging.enter_context(_part_for(path))
    if _is_special(path):
        path.write_bytes(data)  # a pipe or a device must not be replaced by a file
        return []
    missing = [folder for folder in path.parents if not folder.exists()]
    path.parent.mkdir(parents=True, exist_ok=True)
    for folder in missing:
        _sync_folder(folder.parent)
    with part.open("xb") as file:
        with suppress(OSError):  # there is no old file, or the file system has no modes
            part.chmod(stat.S_IMODE(path.stat().st_mode))
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    return [(part, path)]


@contextmanager
def _part_for(path: Path) -> Iterator[Path]:
    part = _hidden(path, "part")
    try:
        yield part
    except OSError as error:
        if error.filename in (None, str(part)):
            error.filename = str(path)  # the name that the user knows
        raise
    finally:
        with suppress(OSError):
            part.unlink()


def _sync_folder(folder: Path) -> None:
    """Commit the changes to a folder's names, which a power cut could else undo or reorder."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except PermissionError:  # Windows opens no folder
        return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EBADF):  # some shares cannot
            raise
    finally:
        os.close(descriptor)
