"""Writing files so that a crash loses nothing."""

import errno
import glob
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_TAG_BYTES = 6


def write_safely(path: Path, data: bytes) -> None:
    """A crash leaves the old file or the new one, never half of one."""
    if path.exists() and not path.is_file():
        path.write_bytes(data)  # a pipe or a device must not be replaced by a file
        return
    if path.is_symlink():
        path = Path(os.path.realpath(path))
    make_folder(path.parent)
    with staged(path, data) as part:
        part.replace(path)
    sync_folder(path.parent)


@contextmanager
def staged(path: Path, data: bytes) -> Iterator[Path]:
    """A hidden file beside `path`, wholly on disk and ready to take its place. It does not stay."""
    part = path.with_name(_part_name(path, secrets.token_hex(_TAG_BYTES)))
    try:
        if path.is_dir():
            raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
        with part.open("xb") as file:
            with suppress(OSError):  # there is no old file, or the file system has no modes
                part.chmod(stat.S_IMODE(path.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        yield part
    except OSError as error:
        if error.filename in (None, str(part)):
            error.filename = str(path)  # the name that the user knows
        raise
    finally:
        with suppress(OSError):
            part.unlink()


def remove_parts(path: Path) -> None:
    """Those that a killed process had staged for `path`."""
    pattern = glob.escape(_part_name(path, "\0")).replace("\0", "[0-9a-f]" * 2 * _TAG_BYTES)
    for part in path.parent.glob(pattern):
        part.unlink(missing_ok=True)


def _part_name(path: Path, tag: str) -> str:
    return f".{path.name[:40]}.{tag}.part"


def make_folder(folder: Path) -> None:
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    for path in missing:
        sync_folder(path.parent)


def sync_folder(folder: Path) -> None:
    """Until this, a power cut may undo or reorder the changes to the folder's names."""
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
