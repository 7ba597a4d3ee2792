"""Stream a gzip file within limits on its size and parts, which the standard reader lacks."""

import io
import zlib
from typing import IO, Any

from tbp.data import limits
from tbp_core.day import InputError, Problem

GZIP_START = b"\x1f\x8b"

_WITH_GZIP_HEADER = 16 + zlib.MAX_WBITS
_CHUNK_BYTES = 1 << 14


def gunzipped(packed: IO[bytes], name: str, *, is_log: bool = False) -> IO[bytes]:
    """Return the unpacked stream, refusing one that is gzipped again."""
    stream = io.BufferedReader(_GzipReader(packed, name, is_log))
    if stream.peek(len(GZIP_START)).startswith(GZIP_START):
        raise InputError([Problem(name, "is gzipped more than once; unpack it first")])
    return stream


class _GzipReader(io.RawIOBase):
    """This stream unpacks one gzip part after another, counting parts and bytes."""

    def __init__(self, packed: IO[bytes], name: str, is_log: bool) -> None:
        self._packed, self._name, self._is_log = packed, name, is_log
        self._part = zlib.decompressobj(_WITH_GZIP_HEADER)
        self._waiting, self._parts, self._size = b"", 1, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while True:
            chunk = self._waiting or self._packed.read(_CHUNK_BYTES)
            if self._part.eof:
                if not chunk:
                    return 0
                self._waiting = chunk = chunk.lstrip(b"\0")  # padding between or after the parts
                if not chunk:
                    continue
                self._parts += 1
                limits.check_count(self._name, self._parts, limits.GZIP_PARTS, "gzip parts")
                self._part = zlib.decompressobj(_WITH_GZIP_HEADER)
            data = self._part.decompress(chunk, len(buffer))
            self._waiting = self._part.unused_data if self._part.eof else self._part.unconsumed_tail
            if data:
                self._size += len(data)
                limits.check_size(self._name, self._size, is_log=self._is_log)
                buffer[: len(data)] = data
                return len(data)
            if not chunk and not self._part.eof:
                raise EOFError("it is cut off before its end")
