"""Sort whatever files a user hands over: tables, a set-up, profiles, a map or a whole airport."""

import io
import re
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from tbp.data.airports.airport_file import is_airport_file
from tbp.data.files.sources import Upload, files_in
from tbp.data.importers.profile import Profile, read_profile
from tbp.data.setups.setup import Setup
from tbp.data.setups.setup_file import LARGEST_BYTES, is_setup, read_setup
from tbp_core.day import InputError

_MAP = re.compile(rb'"FeatureCollection"|"osm3s"|Overpass|"aeroway"')
_HEAD_BYTES = 20_000


@dataclass
class SortedFiles:
    """These are a user's files by what they are. Of two set-ups or maps, the later counts."""

    tables: list[Upload] = field(default_factory=list)
    profiles: list[Profile] = field(default_factory=list)
    setup: Setup | None = None
    map: Upload | None = None
    airport: Upload | None = None
    kinds: dict[str, str] = field(default_factory=dict)
    """They say in words what each file is that holds no tables."""


def sort_files(uploads: Sequence[Upload]) -> SortedFiles:
    """Tell each file by its contents, or raise InputError for a TOML file that cannot be read."""
    found, maps_named = SortedFiles(), set[str]()
    for upload in uploads:
        if is_airport_file(upload):
            found.airport, found.kinds[upload.name] = upload, "an exported airport"
    files = [one for upload in uploads if upload.name not in found.kinds for one in _opened(upload)]

    def beside(name: str) -> Upload | None:
        maps_named.add(name)
        return next((file for file in files if file.name == name), None)

    for name, data in (file for file in files if _is_toml(file.name)):
        if is_setup(data, name):
            found.setup, found.kinds[name] = read_setup(data, name, beside), "an airport's set-up"
        else:
            found.profiles.insert(0, replace(read_profile(data, name), date=None))
            found.kinds[name] = "a profile"
    for file in (file for file in files if file.name not in found.kinds):
        if file.name in maps_named:
            found.kinds[file.name] = "the set-up's map"
        elif _is_map(file):
            found.map, found.kinds[file.name] = file, "a map"
        else:
            found.tables.append(file)
    return found


def _is_toml(name: str) -> bool:
    return name.lower().endswith(".toml") and not name.startswith(".")


def _opened(upload: Upload) -> list[Upload]:
    """Take a set-up and its map out of their zip. Any other file stays as it is."""
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(upload.data)) as packed:
        members = [member for member in packed.infolist() if not member.is_dir()]
        small = len(members) <= 2 and all(m.file_size <= 10 * LARGEST_BYTES for m in members)
        if small and any(_is_toml(member.filename) for member in members):
            return [Upload(PurePosixPath(m.filename).name, packed.read(m)) for m in members]
    return [upload]


def _is_map(upload: Upload) -> bool:
    with suppress(InputError):
        if len(files := files_in([upload])) == 1 and files[0].kind == "json":
            with files[0].open() as stream:
                return bool(_MAP.search(stream.read(_HEAD_BYTES)))
    return False
