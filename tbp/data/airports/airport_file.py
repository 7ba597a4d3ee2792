"""Read and write the zip in which an airport goes to a colleague. Nothing is unpacked to disk."""

import io
import json
import re
import zipfile
from collections.abc import Iterable, Mapping
from datetime import date
from functools import partial
from pathlib import Path, PurePosixPath

from tbp.data import limits
from tbp.data.airports.airport import Airport, read_airport
from tbp.data.files.read import read_day
from tbp.data.files.sources import File, Source, Upload, label_of
from tbp.data.setups.setup_file import LARGEST_BYTES, map_file, setup_as_toml
from tbp_core.day import Day, InputError, Problem, quoted

FORMAT_VERSION = 1
AIRPORT_SUFFIX = ".tbp-airport.zip"
_MARKER, _SETUP = "tbp-airport.json", "airport.toml"


def airport_zip(airport: Airport, members: Mapping[str, bytes]) -> bytes:
    """Pack an airport with its map and these members, unless an import would refuse the size."""
    files = {_MARKER: json.dumps({"format": FORMAT_VERSION}).encode()}
    files[_SETUP] = (setup_as_toml(airport.setup) + airport.kept_as_toml()).encode()
    files |= dict(filter(None, [map_file(airport.setup)])) | dict(members)
    limits.check_count(airport.name, len(files), limits.FILES, "files")
    limits.check_size(airport.name, sum(map(len, files.values())))
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in files.items():
            packed.writestr(name, content, zipfile.ZIP_STORED if name.endswith(".zip") else None)
    return data.getvalue()


def is_airport_file(source: Source) -> bool:
    """Tell an exported airport from any other file, whatever it is called."""
    try:
        with zipfile.ZipFile(source if isinstance(source, Path) else io.BytesIO(source.data)) as z:
            return _top_folder(z.namelist()) is not None
    except (OSError, zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        return False


def _top_folder(names: Iterable[str]) -> str | None:
    """Find where the members begin. Unpacked and zipped again, they are inside a folder."""
    paths = (name.replace("\\", "/") for name in names)
    marked = (path for path in paths if PurePosixPath(path).name == _MARKER)
    return min((path.removesuffix(_MARKER) for path in marked), key=len, default=None)


class AirportFile:
    """An airport's file is opened for its set-up and dates. Its other members are read on demand.

    Raises InputError if it is no such file, or is damaged, too large or of a newer format.
    """

    def __init__(self, source: Source) -> None:
        self.label = label_of([source])
        if isinstance(source, Path):
            if not source.is_file():
                raise self.refusal("there is no such file")
            limits.check_size(self.label, source.stat().st_size)
            source = Upload(self.label, source.read_bytes())
        if not is_airport_file(source):
            raise self.refusal("is not an airport that tbp has exported, or is cut short")
        packed = zipfile.ZipFile(io.BytesIO(source.data))
        limits.check_count(self.label, len(packed.infolist()), limits.FILES, "files")
        files = [
            File(one.filename.replace("\\", "/"), one.file_size, partial(packed.open, one))
            for one in packed.infolist()
        ]
        limits.check_size(self.label, sum(file.size for file in files))
        top = _top_folder(file.name for file in files) or ""
        self._files: dict[str, File] = {
            file.name.removeprefix(top): file for file in files if file.name.startswith(top)
        }
        self._require_format()
        self.airport = read_airport("", self.read(_SETUP), self.place(_SETUP), self._map)

    def names(self, pattern: str) -> list[str]:
        """List the members whose whole names match a regular expression."""
        return sorted(name for name in self._files if re.fullmatch(pattern, name))

    def place(self, name: str) -> str:
        """Name a member for a message."""
        return f"{self.label}/{name}"

    def refusal(self, cause: str, name: str = "") -> InputError:
        return InputError([Problem(self.place(name) if name else self.label, cause)])

    def read(self, name: str, most_bytes: float = LARGEST_BYTES) -> bytes:
        if name not in self._files:
            raise self.refusal("is missing; export the airport again", name)
        if self._files[name].unpacked_size > most_bytes:
            raise self.refusal(f"is larger than the limit of {most_bytes / 1e6:.0f} MB", name)
        return self._files[name].read()

    def day(self, day_id: str, on: date) -> tuple[Day, bytes]:
        """Read a day, check that it has its id and its date, and return it with its zip."""
        name = f"days/{day_id}.zip"
        data = self.read(name, limits.UPLOAD_MB * 1e6)
        try:
            day = read_day([Upload(name, data)], self.airport.day_name(on))
        except InputError as error:
            raise self.refusal(f"cannot be read: {error.problems[0]}", name) from None
        if (day.digest, day.date.date()) != (day_id, on):
            raise self.refusal(f"is not the day that was exported for {on}; it was changed", name)
        return day, data

    def _map(self, name: str) -> Upload | None:
        found = name in self._files
        return Upload(name, self.read(name, limits.UPLOAD_MB * 1e6)) if found else None

    def _require_format(self) -> None:
        text = self.read(_MARKER)
        try:
            version = json.loads(text)["format"]
        except (ValueError, TypeError, KeyError, RecursionError):
            raise self.refusal("is damaged; export the airport again", _MARKER) from None
        if version != FORMAT_VERSION:
            cause = f"this tbp reads airports of format {FORMAT_VERSION}, not {quoted(version)}"
            raise self.refusal(f"{cause}; upgrade tbp")
