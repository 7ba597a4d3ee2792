"""Walk the XML inside .xlsx and .ods files, within the limits and without entities."""

import io
import zipfile
from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from tbp.data import limits
from tbp_core.day import InputError, Problem

_CHUNK_BYTES = 1 << 18
_TAGS_FOR_A_CELL = 3


def open_parts(data: bytes, file: str) -> zipfile.ZipFile:
    """Open a workbook as the zip that it is, refusing one that unpacks to too much."""
    packed = zipfile.ZipFile(io.BytesIO(data))
    limits.check_count(file, len(packed.infolist()), limits.FILES, "files")
    limits.check_size(file, sum(member.file_size for member in packed.infolist()))
    return packed


def refuse_entities(stream: IO[bytes], file: str) -> None:
    """Check a part that a library will parse. Entities are only declared before the first tag."""
    parser, tags = _parser(file), []
    parser.StartElementHandler = lambda name, _: tags.append(name)
    size = 256
    try:
        while not tags and (chunk := stream.read(size)):
            parser.Parse(chunk)
            size *= 2
    except expat.ExpatError:
        return  # a picture, or damage that shows if the part is needed


def walk(
    stream: IO[bytes],
    file: str,
    start: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None],
    text: Callable[[str], None],
) -> None:
    """Call back for each tag and text. A tag's name is its namespace, a space and its own name."""
    depth = tags = fed = 0

    def on_start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, tags
        depth, tags = depth + 1, tags + 1
        if depth > limits.NESTING:
            limits.check_count(file, depth, limits.NESTING, "levels of nesting")
        start(name, attributes)

    def on_end(name: str) -> None:
        nonlocal depth
        depth -= 1
        end(name)

    parser = _parser(file)
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = on_start, on_end
    parser.CharacterDataHandler = text
    while chunk := stream.read(_CHUNK_BYTES):
        parser.Parse(chunk)
        fed += len(chunk)
        limits.check_count(file, tags // _TAGS_FOR_A_CELL, limits.CELLS, "cells")
        if fed - parser.CurrentByteIndex > limits.LINE_MB * 1e6:  # it is scanned anew each time
            raise InputError([Problem(file, f"has a cell over the limit of {limits.LINE_MB} MB")])
    parser.Parse(b"", True)


def _parser(file: str) -> expat.XMLParserType:
    def refuse(*_: object) -> None:
        cause = "declares XML entities, which no spreadsheet does; save it again as a workbook"
        raise InputError([Problem(file, cause)])

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.EntityDeclHandler = refuse
    return parser
