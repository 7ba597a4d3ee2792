"""Decode a text file, whole or in blocks, and refuse one that Windows-1252 would garble."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from typing import IO

from tbp.data import limits
from tbp.data.tables.cells import storable
from tbp_core.day import InputError, Problem

BLOCK_BYTES = 1 << 18
LINES_FOR_A_DAMAGED_ONE = 100
"""A line that is no text is damage if it is this rare, and no sign of another encoding."""

NOT_TEXT = "is not text in a known encoding; save it as CSV in UTF-8"
NOT_WESTERN = "is in neither UTF-8 nor Windows-1252; save it as CSV in UTF-8"

# Nearly any bytes decode as Windows-1252. These give away another script, or UTF-8 mixed in.
_RUNS = re.compile(rb"[\xc0-\xff]{4}|[\xa1-\xff]{6}|[a-z]\xc3[\xa0-\xbf]")

# East Asian encodings spend two bytes on a character, of which the second may be ASCII.
_EAST_ASIAN = ("cp932", "cp949", "cp950", "gbk", "euc_jp")
_WORD = re.compile(rb"[\x40-\x7e\x80-\xff]{4,}")
_TWO_CHARACTERS = re.compile(rb"(?:[\x81-\xfe][\x40-\x7e\x80-\xfe]){2}")
_JOINER = re.compile("[–—…·•’\xa0@\\[-`{-~]|(?<=[A-Za-zÀ-ÿ])[\xad\xb4]")
_RARE_LETTER = re.compile("[ŠŒŽšœžŸ]")
_WESTERN_WORD = re.compile(
    "[“\u2018„\u201a«»\u2039¿¡°]{0,2}(?:[A-Za-zÀ-ÖØ-öø-ÿŠŒŽšœžŸ]*|.)[”“\u2018«»\u203a°ºª²³®™€]{0,2}"
)


def encoding_of(data: bytes) -> str:
    """Name the Unicode encoding that a file's first bytes point to."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def decode_text(data: bytes, file: str) -> str:
    """Decode a whole file of text by the rules for CSV, refusing any damage."""
    whole, damaged = b"".join(_chunks(io.BytesIO(data), file)).rstrip(b"\x1a"), set[int]()
    text = "".join(_decoded([whole], file, damaged))
    if damaged:
        raise InputError([Problem(file, NOT_TEXT, min(damaged))])
    return text


def decode_blocks(stream: IO[bytes], name: str, damaged: set[int]) -> Iterator[str]:
    """Yield blocks of whole lines, each line read as UTF-8 or else as Windows-1252.

    Bytes that are neither become U+FFFD, and the number of their line is added to `damaged`.
    """
    return _decoded(_whole_lines(_chunks(stream, name), name), name, damaged)


def _decoded(blocks: Iterable[bytes], name: str, damaged: set[int]) -> Iterator[str]:
    lines, foreign = 0, 0
    for block in blocks:
        before, lines = lines, lines + (block.count(b"\n") or block.count(b"\r"))
        if (text := _as_utf8(block)) is not None:
            yield text
            continue
        parts = []
        for row, line in enumerate(block.splitlines(keepends=True), before + 1):
            if (part := _as_utf8(line)) is None:
                part = line.decode("cp1252", "replace")
                if b"\0" in line or _is_foreign(line):
                    foreign += 1
                    if row == 1 or foreign * LINES_FOR_A_DAMAGED_ONE > lines:
                        cause = NOT_TEXT if b"\0" in line else NOT_WESTERN
                        raise InputError([Problem(name, cause, row)])
                    part = storable(line.decode("utf-8", "replace"))
                if "\N{REPLACEMENT CHARACTER}" in part:
                    damaged.add(row)
            parts.append(part)
        yield "".join(parts)


def _is_foreign(line: bytes) -> bool:
    """Say whether a line that is not UTF-8 shows that it is not Windows-1252 either."""
    words = (word for word in set(_WORD.findall(line)) if not word.isascii())
    return bool(_RUNS.search(line)) or any(map(_is_east_asian, words))


def _is_east_asian(word: bytes) -> bool:
    """Say whether it reads as such, while as Western text it has signs amid its letters."""
    if not _TWO_CHARACTERS.search(word):
        return False
    text = word.decode("cp1252", "replace")
    stranded = _RARE_LETTER.search(text) and not re.search("[A-Za-z]", text)
    if not stranded and all(map(_WESTERN_WORD.fullmatch, _JOINER.split(text))):
        return False
    return any("\N{REPLACEMENT CHARACTER}" not in word.decode(e, "replace") for e in _EAST_ASIAN)


def _as_utf8(data: bytes) -> str | None:
    try:
        return None if b"\0" in data else data.decode()
    except UnicodeDecodeError:
        return None


def _chunks(stream: IO[bytes], name: str) -> Iterator[bytes]:
    """Yield a file's bytes, with UTF-16 and UTF-32 as UTF-8, in which a line's end can be found."""
    first = stream.read(BLOCK_BYTES)
    rest = iter(partial(stream.read, BLOCK_BYTES), b"")
    encoding = encoding_of(first)
    if encoding == "utf-8-sig":
        yield from chain([first.removeprefix(codecs.BOM_UTF8)], rest)
        return
    try:
        yield from map(str.encode, codecs.iterdecode(chain([first], rest), encoding))
    except UnicodeError:
        raise InputError([Problem(name, NOT_TEXT)]) from None


def _whole_lines(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    held = next(chunks, b"")
    for chunk in chunks:
        # A carriage return at the very end may be half of a line end.
        if end := max(held.rfind(b"\n"), held.rfind(b"\r", 0, -1)) + 1:
            yield held[:end]
        limits.check_row_length(name, len(held) - end)
        held = held[end:] + chunk
    yield held.rstrip(b"\x1a")
