"""Find the times of a stand or make-up among entries that may name only its pier or terminal."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from tbp.data.setups.setup import USUAL, Times
from tbp.data.tables.figures import ASSUMED, LEARNT, Figure

PIER, TERMINAL, EXACT = "Pier", "Terminal", "exact"
KIND_WORDS = {
    PIER: "pier piers concourse finger apron flugsteig vorfeld jetee jetée muelle molo zone",
    TERMINAL: "terminal terminals term",
    EXACT: "stand stands gate gates position positions parking standplatz poste bay makeup "
    "makeups chute carousel lateral",
}
_KIND_OF = {word: kind for kind, words in KIND_WORDS.items() for word in words.split()}
_USUAL = re.compile(
    r"(?:all |any )?(?:usual|default|others?|else|resto?|sonst|sonstige|andere|autres?|otros?)"
    r"(?: \w+)?|all|any|\*"
)
_RANGE = re.compile(r"([^\W\d]*) ?(\d+) ?(?:[-–—]|\.\.|to|bis) ?([^\W\d]*) ?(\d+)")
_SEVERAL = re.compile(r" ?(?:[,;/+&]|\band\b|\bund\b) ?")

Words = tuple[str, ...]


class Found(NamedTuple):
    """This is a time, with how it was come by: one of the names in `RANKS`."""

    minutes: Figure
    how: str


OWN, RANGE, BY_PIER, NEIGHBOURS, BY_TERMINAL = "own", "range", "pier", "neighbours", "terminal"
RANKS = (OWN, RANGE, BY_PIER, NEIGHBOURS, BY_TERMINAL, USUAL)
"""The finest way to a time comes first."""


def kind_named(heading: str) -> str | None:
    """Return the kind of place that a heading such as 'From pier' speaks of."""
    words = re.findall(r"[^\W\d_]+", heading.casefold().replace("make-up", "makeup"))
    pairs = ["".join(pair) for pair in pairwise(words)]
    kinds = {_KIND_OF[word] for word in (*words, *pairs) if word in _KIND_OF}
    return kinds.pop() if len(kinds) == 1 else "" if kinds else None


def place_called(name: str, kind: str | None) -> str:
    """Spell a place so that it keeps its kind once its column's heading is gone."""
    if _USUAL.fullmatch(name.casefold()):
        return USUAL
    return f"{kind} {name}" if kind in (PIER, TERMINAL) and kind_named(name) is None else name


@lru_cache(maxsize=50_000)
def _words(name: str) -> Words:
    """Split a name into letters and numbers, so that A01, A-1 and 'a 1' are one."""
    parts = re.findall(r"[^\W\d_]+|\d+", name.casefold())
    return tuple(part.lstrip("0") or "0" for part in parts)


def _terminal(name: str) -> Words:
    """Spell T1, 'Terminal 1' and 1 alike."""
    words = tuple(word for word in _words(name) if _KIND_OF.get(word) != TERMINAL)
    return words[1:] if len(words) > 1 and words[0] == "t" else words


@dataclass(frozen=True)
class _Name:
    """This is one of the names in an entry, which may list several."""

    kind: str
    words: Words
    span: tuple[str, int, int] | None

    def rank(self, words: Words, terminal: Words) -> tuple[str, int] | None:
        """Say how it covers a place, and how closely among names that cover it in that way."""
        own = self.words
        if own == words and self.kind != TERMINAL:
            return OWN, 0
        if self.span and (number := _letters_and_number(words)):
            letters, low, high = self.span
            if number[0] == letters and low <= number[1] <= high:
                return RANGE, high - low
        if own and self.kind != TERMINAL and (words[: len(own)] == own or self._hundreds(words)):
            return BY_PIER, -len(own)
        if self.kind in (TERMINAL, "") and (mine := _terminal(" ".join(own))):
            spelt = f" t {' '.join(mine)} " in f" {' '.join(words)} " or _terminal_first(words, own)
            if mine == terminal or (spelt and not terminal):
                return BY_TERMINAL, 0
        return None

    def _hundreds(self, words: Words) -> bool:
        """Tell whether it is pier 2, 200 or 2xx, and the stand 201."""
        stem = re.fullmatch(r"(\d)(00|xx)?", "".join(self.words))
        if not stem or not (self.kind == PIER or stem[2] == "xx"):
            return False
        return bool(words) and len(words[0]) == 3 and words[0][0] == stem[1]


def _terminal_first(words: Words, terminal: Words) -> bool:
    """Tell whether a name begins with its terminal's, as N12 does with terminal N."""
    return len(words) > len(terminal) and words[: len(terminal)] == terminal


def _letters_and_number(words: Words) -> tuple[str, int] | None:
    at = next((at for at, word in enumerate(words[:2]) if word.isdecimal()), None)
    return None if at is None else ("".join(words[:at]), int(words[at][:9]))


@lru_cache(maxsize=50_000)
def _names_in(entry: str) -> list[_Name]:
    text = entry.casefold().replace("make-up", "makeup")
    kind = kind_named(text) or ""
    bare = re.sub(r"[^\W\d_]+", lambda word: "" if word[0] in _KIND_OF else word[0], text)
    text = " ".join(bare.split()).strip("-: ") or text
    if piers := re.fullmatch(r"([a-z]) ?[-–] ?([a-z])", text):
        text = ",".join(map(chr, range(ord(piers[1]), ord(piers[2]) + 1))) or text
    text = re.sub(r"^([^\W\d]*\d+)\+$", r"\1-99999", text)
    names = []
    for one in dict.fromkeys([text, *_SEVERAL.split(text)]):
        ends = _RANGE.fullmatch(one)
        span = None
        if ends and ends[3] in ("", ends[1]) and int(ends[2][:9]) < int(ends[4][:9]):
            span = ends[1], int(ends[2][:9]), int(ends[4][:9])
        names.append(_Name(kind, _words(one), span))
    return names


def _rank(entry: str, place: str, terminal: str) -> tuple[int, int] | None:
    if entry == place:
        return 0, -1
    if _USUAL.fullmatch(entry.casefold()):
        return RANKS.index(USUAL), 0
    words = tuple(word for word in _words(place) if word not in _KIND_OF)
    ranks = filter(None, (name.rank(words, _terminal(terminal)) for name in _names_in(entry)))
    return min(((RANKS.index(how), close) for how, close in ranks), default=None)


def covers(entry: str, place: str) -> bool:
    """Tell whether an entry holds for a place, going by their names alone."""
    return _rank(entry, place, "") is not None


class PlaceTimes:
    """This lookup gives each place its finest time to each area."""

    def __init__(self, times: Times, terminals: Mapping[str, Iterable[str]], usual: Figure) -> None:
        self._rows: dict[str, dict[str, Figure]] = {}
        for (entry, area), minutes in times.items():
            self._rows.setdefault(entry, {})[area] = minutes
        self._terminals, self._usual = terminals, usual

    @property
    def entries(self) -> list[str]:
        """List the places that have times, but for the usual one."""
        return [entry for entry in self._rows if not _USUAL.fullmatch(entry.casefold())]

    def finest(self, place: str, terminal: str = "") -> str | None:
        """Return the entry that names a place most closely, if one does."""
        ranked = self._ranked(place, terminal)
        return next((entry for rank, entry in ranked if RANKS[rank[0]] != USUAL), None)

    def of(self, place: str, areas: Iterable[str], terminal: str = "") -> dict[str, Found]:
        rows = [(RANKS[r[0]], self._rows[entry]) for r, entry in self._ranked(place, terminal)]
        if not any(how in (OWN, RANGE, BY_PIER) for how, _ in rows):
            # What was learnt of other places is no reason to drop the terminal's own time.
            skipped = LEARNT if any(how == BY_TERMINAL for how, _ in rows) else ""
            rows.insert(0, (NEIGHBOURS, self._of_neighbours(place, skipped)))
        usual = Found(self._usual, USUAL)
        return {
            area: next((Found(row[area], how) for how, row in rows if area in row), usual)
            for area in areas
        }

    def _ranked(self, place: str, terminal: str) -> list[tuple[tuple[int, int], str]]:
        listed = (t for t, own in self._terminals.items() if any(covers(e, place) for e in own))
        terminal = terminal or next(listed, "")
        ranks = ((_rank(entry, place, terminal), entry) for entry in self._rows)
        return sorted((rank, entry) for rank, entry in ranks if rank)

    def _of_neighbours(self, place: str, skipped: str) -> dict[str, Figure]:
        """Return the median times of the named stands on the same pier, as an assumption."""
        near: dict[str, list[float]] = {}
        if pier := _pier_of(_words(place)):
            for entry, row in self._rows.items():
                names = _names_in(entry)
                if any(n.kind != TERMINAL and _pier_of(n.words) == pier for n in names):
                    for area, minutes in row.items():
                        if minutes.basis != skipped:
                            near.setdefault(area, []).append(minutes.value)
        return {area: Figure(median(minutes), ASSUMED) for area, minutes in near.items()}


def pier_called(stand: str) -> str:
    """Return the entry for a stand's pier, such as 'Pier A', or USUAL if its name shows none."""
    pier = _pier_of(_words(stand))
    return f"{PIER} {' '.join(pier).upper()}" if pier else USUAL


def is_within(entry: str, pier: str) -> bool:
    """Tell whether an entry is for this pier, as `pier_called` names it, or for a part of it."""
    own = _words(pier)[1:]

    def within(name: _Name) -> bool:
        hundreds = name.span and not name.span[0] and name.span[1] // 100 == name.span[2] // 100
        if name.span and not hundreds:
            return (name.span[0],) == own
        words = name.words[:1] if hundreds else name.words
        return name.kind != TERMINAL and own in (words, _pier_of(words))

    names = _names_in(entry)  # of several, the first is the whole entry
    return pier != USUAL and all(map(within, names[1:] or names))


def _pier_of(words: Words) -> Words:
    """Return what stands before a name's last number: A of A12, and the 2 of 201."""
    numbers = [at for at, word in enumerate(words) if word.isdecimal()]
    if not numbers:
        return ()
    if numbers[0] == 0:
        return (words[0][0],) if len(words[0]) == 3 else ()
    return words[: numbers[-1]]
