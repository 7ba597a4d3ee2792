"""The files in whatever a user hands over. A zip is read in memory, never unpacked to disk."""

import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from tbp_core.day import limits
from tbp_core.day.problems import InputError, Problem

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
UNFINISHED = "tbp-unfinished.txt"
"""It stands in a folder while the day there is being replaced."""

_FAULTS = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError)


class Upload(NamedTuple):
    name: str
    data: bytes


Source = Path | Upload


@dataclass(frozen=True)
class File:
    name: str
    size: int
    opener: Callable[[], IO[bytes]]

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem

    @property
    def is_workbook(self) -> bool:
        return self.name.lower().endswith(WORKBOOK_SUFFIXES)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        require_size(self.name, self.size)
        try:
            with self.opener() as stream:
                yield stream
        except _FAULTS as error:
            raise InputError([Problem(self.name, f"cannot be read ({error})")]) from None

    def read(self) -> bytes:
        with self.open() as stream:
            return stream.read()


def label_of(sources: Sequence[Source]) -> str:
    names = [str(source) if isinstance(source, Path) else source.name for source in sources]
    return names[0] if len(names) == 1 else "the files"


def require_size(name: str, size: int) -> None:
    if size > limits.UNPACKED_MB * 1e6:
        raise InputError([Problem(name, f"is larger than the limit of {limits.UNPACKED_MB} MB")])


def files_in(sources: Sequence[Source]) -> list[File]:
    """The tables and workbooks, without the litter that systems and editors leave."""
    found = [file for source in sources for file in _files(source)]
    if any(PurePosixPath(file.name).name == UNFINISHED for file in found):
        cause = f"writing a day there did not finish (see {UNFINISHED}); write it again"
        raise InputError([Problem(label_of(sources), cause)])
    return [file for file in found if is_wanted(file.name)]


def is_wanted(name: str) -> bool:
    path = PurePosixPath(name)
    litter = "__MACOSX" in path.parts or path.name.startswith((".", "~$"))
    return not litter and path.suffix.lower() in TEXT_SUFFIXES + WORKBOOK_SUFFIXES


def _files(source: Source) -> list[File]:
    label = label_of([source])
    try:
        if isinstance(source, Upload):
            whole = File(source.name, len(source.data), partial(io.BytesIO, source.data))
        elif source.is_dir():
            return _in_folder(source)
        else:
            whole = File(source.name, source.stat().st_size, lambda: source.open("rb"))
        if whole.name.lower().endswith(TEXT_SUFFIXES + WORKBOOK_SUFFIXES):
            return [whole]
        return _in_zip(source if isinstance(source, Path) else io.BytesIO(source.data), label)
    except OSError as error:
        raise InputError([Problem(label, f"cannot be read ({error.strerror})")]) from None


def _in_folder(folder: Path) -> list[File]:
    """A folder with nothing but one subfolder stands for that one."""
    paths = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "__")))
    if len(paths) == 1 and paths[0].is_dir() and not paths[0].is_symlink():
        return _in_folder(paths[0])
    files = [path for path in paths if path.is_file()]
    return [File(p.name, p.stat().st_size, partial(io.FileIO, os.fspath(p))) for p in files]


def _in_zip(zipped: Path | IO[bytes], label: str) -> list[File]:
    try:
        with zipfile.ZipFile(zipped) as packed:
            members = packed.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        cause = "is not a folder, a readable zip, a CSV file or an .xlsx workbook"
        raise InputError([Problem(label, cause)]) from None
    if len(members) > limits.FILES:
        raise InputError([Problem(label, f"holds over the limit of {limits.FILES:,} files")])

    def opener(member: zipfile.ZipInfo) -> IO[bytes]:
        with zipfile.ZipFile(zipped) as packed:  # the member stays readable after this closes
            return packed.open(member)

    return [File(m.filename.replace("\\", "/"), m.file_size, partial(opener, m)) for m in members]
