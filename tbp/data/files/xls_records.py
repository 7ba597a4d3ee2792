"""Check the records of an .xls file where xlrd would follow a damaged one without end."""

import io
import struct
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from xlrd.compdoc import CompDoc

from tbp.data.files.kinds import COMPOUND_START

_END, _NAME, _CONTINUED, _STRINGS, _UNKNOWN = 0x0A, 0x18, 0x3C, 0xFC, 0xFFFF
_WIDE, _PHONETIC, _RICH = 1, 4, 8


def checked_records(data: bytes) -> bytes:
    """Return the records for xlrd to read, or raise any exception for damage."""
    if data.startswith(COMPOUND_START):
        document = _Document(data, logfile=io.StringIO())
        data = document.get_named_stream("Workbook") or document.get_named_stream("Book")
    checked = bytearray(data)
    for at, code, body in takewhile(lambda record: record[1] != _END, _records(data, 0)):
        if code == _NAME:  # xlrd works out each name's formula, and no cell's value needs it
            struct.pack_into("<H", checked, at, _UNKNOWN)
        elif code == _STRINGS:
            more = takewhile(lambda r: r[1] == _CONTINUED, _records(data, at + 4 + len(body)))
            _check_strings(body, (record[2] for record in more))
    return bytes(checked)


class _Document(CompDoc):
    """This compound document checks that its directory is a tree, and that its chains end."""

    @property
    def dirlist(self) -> list[Any]:
        return self._entries

    @dirlist.setter
    def dirlist(self, entries: list[Any]) -> None:
        seen, waiting = set(), [entries[0].root_DID]
        while waiting:
            if (at := waiting.pop()) in seen:
                raise ValueError("an entry is in the directory twice")
            if at >= 0:
                seen.add(at)
                entry = entries[at]
                waiting += [entry.left_DID, entry.right_DID] + [entry.root_DID] * (entry.etype == 1)
        self._entries = entries

    def _get_stream(
        self, mem: bytes, base: int, sat: list[int], size: int, start: int, *more: Any, **named: Any
    ) -> bytes:
        sector = start
        for _ in range(len(sat) + 1):
            if sector < 0:
                return super()._get_stream(mem, base, sat, size, start, *more, **named)
            sector = sat[sector]
        raise ValueError("a chain of sectors runs in a circle")


def _records(data: bytes, at: int) -> Iterator[tuple[int, int, bytes]]:
    while at + 4 <= len(data):
        code, length = struct.unpack_from("<HH", data, at)
        yield at, code, data[at + 4 : at + 4 + length]
        at += 4 + length


def _check_strings(part: bytes, more: Iterator[bytes]) -> None:
    """Step through the shared strings as xlrd does: a negative length would send it back."""
    at = 8
    for _ in range(struct.unpack_from("<i", part, 4)[0]):
        left, flags = struct.unpack_from("<HB", part, at)
        layout = "<" + ("H" if flags & _RICH else "") + ("i" if flags & _PHONETIC else "")
        extras = struct.unpack_from(layout, part, at + 3)
        runs, phonetic = extras[0] if flags & _RICH else 0, extras[-1] if flags & _PHONETIC else 0
        if phonetic < 0:
            raise ValueError("a string has a negative length")
        at += 3 + struct.calcsize(layout)
        while left > (room := (len(part) - at) >> (flags & _WIDE)):
            left, part, at = left - room, next(more), 1
            flags = part[0]
        at += (left << (flags & _WIDE)) + 4 * runs + phonetic
        while part and at >= len(part):
            at, part = at - len(part), next(more, b"")
