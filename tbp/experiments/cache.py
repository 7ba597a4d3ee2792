"""Results on disk. Whatever is missing, damaged or cannot be written is just worked out again."""

import contextlib
import hashlib
import io
import json
import os
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from tbp.data.files.disk import write_safely

FORMAT_VERSION = 1
USUAL_MEGABYTES = 250
SUFFIX = ".kept"
BLOCK_BYTES = 4096

Arrays = Mapping[str, np.ndarray]

_added: dict[Path, float] = {}
"""Bytes written to each cache since this process last pruned it."""


def key_of(*parts: Any) -> str:
    """The parts are plain data and dataclasses."""
    text = json.dumps([FORMAT_VERSION, *parts], default=asdict, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Cache:
    """Several processes may share one. An entry holds only arrays, so reading it runs no code."""

    folder: Path
    most_bytes: float = 1e6 * USUAL_MEGABYTES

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

    def fetch(self, key: str, work_out: Callable[[], Arrays]) -> Arrays:
        if (arrays := self.get(key)) is None:
            self.put(key, arrays := work_out())
        return arrays

    def _prune(self) -> None:
        """To nine tenths of the limit, which leaves room until the next time."""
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
