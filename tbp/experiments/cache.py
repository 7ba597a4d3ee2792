"""Keep results on disk. Whatever is missing, damaged or cannot be written is computed again."""

import contextlib
import hashlib
import io
import json
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from tbp.data import write_safely

FORMAT_VERSION = 1
USUAL_MEGABYTES = 250
SUFFIX = ".kept"
BLOCK_BYTES = 4096

Arrays = Mapping[str, np.ndarray]

_added: dict[Path, float] = {}
"""It counts the bytes written to each cache since this process last pruned it."""


def key_of(*parts: Any) -> str:
    """Return the key of the result that these parts define, which are plain data or dataclasses."""
    text = json.dumps([FORMAT_VERSION, *parts], default=asdict, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


@dataclass(frozen=True, eq=False)
class Tables:
    """This is the base of any result whose fields are all data frames, and that is cached."""

    about: pd.DataFrame
    """It has a single row of facts, which `tables[name]` looks up."""

    def __getitem__(self, fact: str) -> Any:
        return self.about[fact].iloc[0]

    def packed(self) -> Arrays:
        """Return it as arrays, for the cache."""
        return {
            f"{table.name}.{name}": cells.to_numpy(None if cells.dtype.kind in "bifM" else str)
            for table in fields(self)
            for name, cells in getattr(self, table.name).items()
        }

    @classmethod
    def unpacked(cls, arrays: Arrays) -> Self:
        def table(prefix: str) -> pd.DataFrame:
            own = {key: cells for key, cells in arrays.items() if key.startswith(prefix)}
            return pd.DataFrame({key.removeprefix(prefix): cells for key, cells in own.items()})

        return cls(*(table(f"{field.name}.") for field in fields(cls)))


class Store(ABC):
    """A store keeps results by key. It is all that a job knows of the cache."""

    @abstractmethod
    def get(self, key: str) -> Arrays | None: ...

    @abstractmethod
    def put(self, key: str, arrays: Arrays) -> None: ...

    def fetch(self, key: str, compute: Callable[[], Arrays]) -> Arrays:
        """Return an entry, which is computed and kept first if it is not there."""
        if (arrays := self.get(key)) is None:
            self.put(key, arrays := compute())
        return arrays


@dataclass(frozen=True)
class CacheExcerpt(Store):
    """An excerpt takes entries to a worker that has no access to the cache, and brings new back."""

    given: Mapping[str, Arrays | None]
    added: dict[str, Arrays] = field(default_factory=dict)

    def get(self, key: str) -> Arrays | None:
        return self.added.get(key, self.given.get(key))

    def put(self, key: str, arrays: Arrays) -> None:
        self.added[key] = arrays


@dataclass(frozen=True)
class Cache(Store):
    """A cache is a folder that processes may share. Its entries are arrays, and never code."""

    folder: Path
    most_bytes: float = 1e6 * USUAL_MEGABYTES

    def __contains__(self, key: str) -> bool:
        return os.access(self.folder / f"{key}{SUFFIX}", os.R_OK)

    def get(self, key: str) -> Arrays | None:
        path = self.folder / f"{key}{SUFFIX}"
        try:
            data = path.read_bytes()
            if data[:32] != _checksum(key, data[32:]):
                return None
            with np.load(io.BytesIO(data[32:])) as packed:
                arrays = dict(packed)
        except (OSError, ValueError):
            return None
        with contextlib.suppress(OSError):
            os.utime(path)  # the least recently used go first
        return arrays

    def put(self, key: str, arrays: Arrays) -> None:
        packed = io.BytesIO()
        np.savez_compressed(packed, **arrays)  # type: ignore[arg-type]
        data = packed.getvalue()
        with contextlib.suppress(OSError):
            write_safely(self.folder / f"{key}{SUFFIX}", _checksum(key, data) + data)
            _added[self.folder] = _added.get(self.folder, np.inf) + len(data) + BLOCK_BYTES
            if _added[self.folder] > self.most_bytes / 200:
                self._prune()

    def excerpt(self, keys: Iterable[str]) -> CacheExcerpt:
        return CacheExcerpt({key: self.get(key) for key in keys})

    def _prune(self) -> None:
        """Drop entries down to nine tenths of the limit, which leaves room until the next time."""
        _added[self.folder], room, entries = 0, 0.9 * self.most_bytes, []
        for entry in os.scandir(self.folder):
            with contextlib.suppress(OSError):  # another process may be pruning too
                if entry.name.endswith((SUFFIX, ".part")):
                    entries.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.path))
        for _, size, path in sorted(entries, reverse=True):
            room -= max(size, BLOCK_BYTES)
            if room < 0:
                Path(path).unlink(missing_ok=True)


def _checksum(key: str, data: bytes) -> bytes:
    return hashlib.sha256(key.encode() + data).digest()
