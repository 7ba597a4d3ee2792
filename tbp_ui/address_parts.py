"""Write a value as one part of an address, and read it back.

A field that is annotated with a part lives in the address while it differs from its default:

    vehicles: Annotated[int, Whole("vehicles", most=40)] = 0

For another kind of value, subclass `Part`.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any, get_type_hints

import numpy as np

MOST_NAMED = 1e8


@dataclass(frozen=True)
class Part:
    """A part is one key of the address, with the way in which its value is written."""

    key: str

    def write(self, value: Any) -> str:
        return str(value)

    def read(self, text: str) -> Any:
        """Return the value, or raise ValueError."""
        raise NotImplementedError


@dataclass(frozen=True)
class Text(Part):
    """This is any text, or with `among` one of those words."""

    among: tuple[str, ...] = ()

    def read(self, text: str) -> str:
        if self.among and text not in self.among:
            raise ValueError(text)
        return text


@dataclass(frozen=True)
class Flag(Part):
    """This is a switch, which is written as `word` while it is on."""

    word: str = "true"

    def write(self, value: bool) -> str:
        return self.word if value else "false"

    def read(self, text: str) -> bool:
        return text.lower() in (self.word, "1")


@dataclass(frozen=True)
class Whole(Part):
    """This is a whole number. One beyond its limits is read as the nearer limit."""

    least: int = 0
    most: int = 10**15

    def read(self, text: str) -> int:
        if not re.fullmatch("[0-9]{1,15}", text):
            raise ValueError(text)
        return min(max(self.least, int(text)), self.most)


@dataclass(frozen=True)
class Number(Part):
    """This is a number from 0 to `most`."""

    most: float

    def write(self, value: float) -> str:
        return np.format_float_positional(float(value), trim="-")

    def read(self, text: str) -> float:
        if not re.fullmatch(r"[0-9]+(\.[0-9]+)?", text):
            raise ValueError(text)
        return min(float(text), float(self.most))


class Date(Part):
    """This is a date, written like 2026-03-09."""

    def read(self, text: str) -> date:
        return date.fromisoformat(text)


class Names(Part):
    """These are names with commas between."""

    def write(self, value: tuple[str, ...]) -> str:
        return ",".join(name.replace(",", "%2C") for name in value)

    def read(self, text: str) -> tuple[str, ...]:
        return tuple(name.replace("%2C", ",") for name in text.split(",") if name)


class NamedNumbers(Names):
    """These are pairs of a name and a number, written like crew:3,hours:120."""

    def write(self, value: Any) -> str:
        number = Number(self.key, MOST_NAMED)
        return super().write(tuple(f"{name}:{number.write(own)}" for name, own in value))

    def read(self, text: str) -> Any:
        pairs = (pair.rpartition(":") for pair in super().read(text))
        return tuple((name, Number(self.key, MOST_NAMED).read(own)) for name, _, own in pairs)


@cache
def parts_of(kind: type) -> dict[str, Part]:
    """Return the parts with which a dataclass's fields are annotated, by the fields' names."""
    hints = get_type_hints(kind, include_extras=True)
    notes = {name: getattr(hint, "__metadata__", ()) for name, hint in hints.items()}
    return {name: note[0] for name, note in notes.items() if note}


def write_parts(holder: object) -> dict[str, str]:
    """Write those of a dataclass's annotated fields that differ from their defaults."""
    kind: type = type(holder)
    return {
        part.key: part.write(value)
        for name, part in parts_of(kind).items()
        if (value := getattr(holder, name)) != getattr(kind, name)
    }


def read_parts(holder: object, texts: Mapping[str, str]) -> None:
    """Set a dataclass's annotated fields. One that is missing or unreadable stays as it is."""
    kind: type = type(holder)
    for name, part in parts_of(kind).items():
        if part.key in texts:
            with suppress(ValueError):
                setattr(holder, name, part.read(texts[part.key]))
