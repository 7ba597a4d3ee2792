"""List the files in whatever a user hands over. A zip is read in memory, never unpacked to disk."""

import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from tbp.data import limits
from tbp.data.files.gzipped import GZIP_START, gunzipped
from tbp.data.files.kinds import (
    HEAD_BYTES,
    JSON_SUFFIXES,
    REFUSALS,
    SSIM_SUFFIXES,
    TEXT_SUFFIXES,
    WORKBOOK_SUFFIXES,
    Kind,
    is_workbook_zip,
    kind_of,
    without_gz,
)
from tbp_core.day import Entry, InputError, Problem

_TABLE_SUFFIXES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES, *JSON_SUFFIXES)
FILE_SUFFIXES = (*_TABLE_SUFFIXES, *SSIM_SUFFIXES, ".gz", ".zip")
"""A user may hand over files with these."""
UNFINISHED = "tbp-unfinished.txt"
"""This file stands in a folder while the day there is being replaced."""

_KINDS = "CSV, a workbook (.xlsx, .xls or .ods), JSON or an SSIM schedule"
_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError, EOFError, OSError)


class Upload(NamedTuple):
    """An upload is a file's name and its bytes, as a page receives them."""

    name: str
    data: bytes


Source = Path | Upload


@dataclass(frozen=True)
class File:
    """A file lies in a folder, a zip or an upload, and can be opened again and again."""

    name: str
    size: int
    """It is the stored size; see `unpacked_size`."""
    opener: Callable[[], IO[bytes]]
    is_log: bool = False
    """It is read as a bag log, or only its top is, and so it may be larger than other files."""

    @property
    def stem(self) -> str:
        return without_gz(self.name).stem

    @cached_property
    def kind(self) -> Kind:
        """Tell it by content. One that cannot be opened goes by its name, and fails when read."""
        try:
            with replace(self, is_log=True).open() as stream:
                return kind_of(stream.read(HEAD_BYTES), self.name)
        except InputError:
            return kind_of(b"", self.name)

    @property
    def is_workbook(self) -> bool:
        """Say whether it is one, or is named so and is no text, so that `read_sheets` objects."""
        named = without_gz(self.name).suffix.lower() in WORKBOOK_SUFFIXES
        is_text = self.kind in ("text", "json", "ssim")
        return self.kind in ("xlsx", "xls", "ods") or (named and not is_text)

    @cached_property
    def unpacked_size(self) -> int:
        """Count the bytes, as a gzip file states no size that can be trusted."""
        with self.open() as stream:
            return sum(map(len, iter(partial(stream.read, 1 << 20), b"")))

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Open it for reading, unpacked if it is gzipped."""
        limits.check_size(self.name, self.size, is_log=self.is_log)
        try:
            with self._open_stored() as stream:
                packed = stream.read(len(GZIP_START)) == GZIP_START
            with self._open_stored() as stream:
                yield gunzipped(stream, self.name, is_log=self.is_log) if packed else stream
        except _FAULTS as error:
            raise InputError([Problem(self.name, f"cannot be read ({error})")]) from None

    def read(self) -> bytes:
        limits.check_size(self.name, self.unpacked_size)  # before any of it is held
        with self.open() as stream:
            return stream.read()

    def _open_stored(self) -> IO[bytes]:
        try:
            return self.opener()
        except (ValueError, OverflowError) as error:  # a zip with a damaged name or offset
            raise OSError(error) from None


def label_of(sources: Sequence[Source]) -> str:
    """Name some sources as a whole, for messages."""
    names = [str(source) if isinstance(source, Path) else source.name for source in sources]
    return names[0] if len(names) == 1 else "the files"


def files_in(sources: Sequence[Source]) -> list[File]:
    """List the files that may hold tables, without the litter that systems and editors leave."""
    found = [file for source in sources for file in _listing(source).files]
    if any(PurePosixPath(file.name).name == UNFINISHED for file in found):
        cause = f"writing a day there did not finish (see {UNFINISHED}); write it again"
        raise InputError([Problem(label_of(sources), cause)])
    return [file for file in found if not _is_litter(file.name)]


def passed_over(sources: Sequence[Source]) -> list[Entry]:
    """Account for the files of no kind that tbp reads, without the litter that systems leave."""
    return [
        Entry("unused", name, _why_passed_over(name))
        for source in sources
        for name in _listing(source).others
        if not _is_litter(name)
    ]


def is_wanted(name: str) -> bool:
    """Say whether a file with this name would be read for tables."""
    return not _is_litter(name) and _names_a_table(name)


def is_csv_or_xlsx(file: File) -> bool:
    """Say whether it is CSV or .xlsx. Where a table is there twice, the other kinds are copies."""
    return file.name.lower().endswith((*TEXT_SUFFIXES, ".xlsx", ".xlsm"))


def _names_a_table(name: str) -> bool:
    suffix = without_gz(name).suffix.lower()
    return suffix in (*_TABLE_SUFFIXES, ".ssim") or (not suffix and name.lower().endswith(".gz"))


def _is_litter(name: str) -> bool:
    path = PurePosixPath(name)
    by_windows = path.name.lower() in ("thumbs.db", "desktop.ini")
    return by_windows or "__MACOSX" in path.parts or path.name.startswith((".", "~$"))


def _why_passed_over(name: str) -> str:
    if name.endswith("/"):
        return "it is a folder inside the folder, and was not opened"
    if name.lower().endswith((".zip", ".tar", ".tar.gz", ".tgz", ".7z", ".rar")):
        return "it is an archive inside a folder or zip, and was not opened"
    return f"it is not {_KINDS}"


class _Listing(NamedTuple):
    """A listing has a source's readable files, and the names of all else in it."""

    files: list[File]
    others: list[str]


def _sorted_out(files: Sequence[File], folders: Sequence[str] = ()) -> _Listing:
    # Schedules come under any name, such as S26.dat or ZQ.0329.
    read = {file: _names_a_table(file.name) or file.kind == "ssim" for file in files}
    others = [file.name for file in files if not read[file]]
    return _Listing([file for file in files if read[file]], [*others, *folders])


def _listing(source: Source) -> _Listing:
    label = label_of([source])
    try:
        if isinstance(source, Upload):
            whole = File(source.name, len(source.data), partial(io.BytesIO, source.data))
        elif source.is_dir():
            return _in_folder(source)
        else:
            whole = File(source.name, source.stat().st_size, lambda: source.open("rb"))
        try:
            packed = zipfile.ZipFile(source if isinstance(source, Path) else whole.opener())
        except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
            packed = None
    except OSError as error:
        raise InputError([Problem(label, f"cannot be read ({error.strerror})")]) from None
    # An .xls may hold a zip of its colours, which looks like the whole file from the end.
    if packed and whole.kind != "xls" and not is_workbook_zip(packed.namelist()):
        limits.check_count(label, len(packed.infolist()), limits.FILES, "files")
        return _in_zip(packed)
    if packed or _names_a_table(whole.name) or whole.kind in ("xls", "json", "ssim"):
        return _Listing([whole], [])
    if whole.name.lower().endswith(".gz") and whole.kind == "text":  # such as flights.0309.gz
        return _Listing([whole], [])
    if whole.kind == "markup":
        raise InputError([Problem(label, REFUSALS["markup"])])
    raise InputError([Problem(label, f"is not a folder, a readable zip, {_KINDS}")])


def _in_folder(folder: Path) -> _Listing:
    """List a folder. One with nothing but one subfolder stands for that one."""
    paths = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "__")))
    if len(paths) == 1 and paths[0].is_dir() and not paths[0].is_symlink():
        return _in_folder(paths[0])
    files = [path for path in paths if path.is_file()]
    return _sorted_out(
        [File(p.name, p.stat().st_size, partial(io.FileIO, os.fspath(p))) for p in files],
        [f"{path.name}/" for path in paths if path.is_dir()],
    )


def _in_zip(packed: zipfile.ZipFile) -> _Listing:
    """List a zip, which stays open, as opening it for each of its files takes quadratic time."""
    files = [
        File(member.filename.replace("\\", "/"), member.file_size, partial(packed.open, member))
        for member in packed.infolist()
    ]
    return _sorted_out([file for file in files if not file.name.endswith("/")])
