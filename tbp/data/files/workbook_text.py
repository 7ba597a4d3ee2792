"""What a workbook can hold as text, and as the name of a sheet."""

import re
from collections.abc import Iterable

LONGEST_TITLE = 31

# XML cannot hold these, so a workbook spells them like _xFFFE_.
_NOT_XML = r"[\x01-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"
_TO_SPELL = re.compile(rf"{_NOT_XML}|_(?=x[0-9A-Fa-f]{{4}}(?:_|{_NOT_XML}))")
_SPELT = re.compile(r"_x(000[1-8BCEF]|001[0-9A-F]|FFF[EF]|005F)_")
_NOT_IN_TITLE = re.compile(r"[\\/*?:\[\]\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def escaped(text: str) -> str:
    return _TO_SPELL.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(text: str) -> str:
    return _SPELT.sub(lambda found: chr(int(found[1], 16)), text)


def sheet_titles(names: Iterable[str]) -> list[str]:
    """As near to the names as Excel allows, and distinct in any case."""
    titles, taken = [], {"history"}  # Excel keeps that one for itself
    for name in names:
        name = _NOT_IN_TITLE.sub(" ", name).strip("' ") or "Sheet"
        title, number = _cut(name, LONGEST_TITLE), 1
        while title.casefold() in taken:
            number += 1
            title = f"{_cut(name, LONGEST_TITLE - len(f' {number}'))} {number}"
        titles.append(title)
        taken.add(title.casefold())
    return titles


def _cut(name: str, length: int) -> str:
    """Excel counts in UTF-16."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").rstrip("' ")
