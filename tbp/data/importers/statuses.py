"""Tell what a flight's status says happened, and whether a word means arrival or departure."""

import re
from collections.abc import Mapping
from functools import lru_cache

from tbp.data.importers.roles import Side
from tbp.data.importers.vocabulary import parse_heading, without_accents
from tbp.data.tables.grid import plain_name
from tbp.data.tables.spelling import says_nothing, split_words_and_time, time_or_none

MEANINGS = {
    "operated": "It operated",
    "cancelled": "It was cancelled",
    "diverted": "It went to another airport",
    "pending": "It had not happened yet",
}

_CAME = (
    r"arrived|landed|at gate|on stand|on.?block|in.?block|gelandet|angekommen|atterri|aterriz"
    r"|llego|llegado|arribad|pous|chegou|atterrat|arrivat|geland|landet|прибыл|已到|到达|抵达|到着"
    r"|도착|\b(pose|arrive|arr|lnd|lan|ata|onb|ibk)\b"
)
_LEFT = (
    r"departed|off.?block|airborne|took off|taken off|left gate|gestartet|abgeflogen|decol|despeg"
    r"|ha salido|partiu|partit|vertrokken|вылетел|起飞|出発済|출발"
    r"|\b(parti|salio|dep|atd|ofb|obk|air)\b"
)
_ON_RUNWAY = re.compile(
    r"land(ed|et)|geland|atterr|aterriz|pous|touch|airborne|t(ook|aken?).?off|gestartet|decol|despeg"
    r"|起飞|\b(pose|lnd|lan|air)\b"
)
_BAGS = r"bag|gepack|equipaje"
# A time after one of these is not when the aircraft moves.
_OTHER_EVENT = re.compile(
    rf"{_BAGS}|board|embar|check.?in|call|clos|open|shut|schlie|(to|zum) gate"
)
_CLOCK = re.compile(r"(?<![\d.:/-])\d\d?[:.h]\d\d(?![.:/-]?\d)(?: ?[AP]M)?", re.IGNORECASE)
_EXPECTED = r"^(estimat|expect|est\b|exp\b|voraussichtlich|erwartet|will\b|now\b)"

# Tried in this order, as a status may have two parts: 'Landed, diverted'.
_PATTERNS = {
    "cancelled": r"cancel|cancell|annul|anulad|gestrichen|storniert|ausgefallen|entfallt|odwol"
    r"|fallt aus|supprim|deleted"
    r"|innstilt|kansell|installd|aflyst|peruttu|iptal|отмен|取消|欠航|결항|ملغ|מבוטל"
    r"|\b(nao|no|non|not) (realizad|operad|operat|effectu)|\bno ?op\b"
    r"|\b(can|canc|canx|cnl|cnld|cncl|cncld|cnx|cx|cxl|cxd|cxx|cld)\b|^[cx]$",
    "diverted": r"divert|diversion|redirect|umgeleitet|deroute|desviad|alternad|dirottat"
    r"|ausweich|detourn|uitgeweken|备降|ダイバート|회항|\b(div|dvt|dv)\b",
    "pending": rf"\b(not|nicht|nao|non) |{_EXPECTED}|(arriv\w+|depart\w+|decollage) (prevu|estim)",
    "operated": rf"{_CAME}|{_LEFT}|bags|baggage|gepack|equipaje|completed|flown|operated|realizad"
    r"|finalizad|\b(fib|lbg)\b|^[al]$",
    "pending ": r"schedul|expect|estimat|on.?time|delay|board|check.?in|gate|call|route|in.?air"
    r"|in.?flight|approach|active|new time|taxi|geplant|erwartet|verspat|punktlich|planmassig"
    r"|prevu|retard|heure|previst|programad|retras|atras|confirm|en hora|embar|orario|ritard"
    r"|vertraagd|verwacht|计划|延误|预计|定刻|遅延|지연|\b(late|early|closed?|open)\b"
    r"|\b(sch|ont|del|dly|dla|exp|est|eta|etd|brd|gto|gtc|gcl|gch|fir|wil|erl)\b|^[sen]$",
}
_MATCHERS = [(meaning.strip(), re.compile(pattern)) for meaning, pattern in _PATTERNS.items()]
_SIDE_CODES: dict[str, Side] = {
    **dict.fromkeys(("a", "i", "in", "l", "landing", "到", "入境"), "arrival"),
    **dict.fromkeys(("d", "o", "out", "s", "takeoff", "start", "发", "出境"), "departure"),
}
_YES = {"1", "true", "yes", "y", "t", "x", "ja", "oui", "si", "sim", "wahr", "iscodeshared"}
_NO = {"0", "false", "no", "n", "f", "nein", "nee", "nei", "non", "nao", "falsch", "isoperator", ""}


def status_words(status: str) -> str:
    """Drop any time from a status, so that 'Gate shut 08:34' is asked about once."""
    return "" if says_nothing(status) else split_words_and_time(status)[0].strip()


def meaning_of(status: str, side: Side, own: Mapping[str, str]) -> str | None:
    """Return one of MEANINGS, "" for no status or None for an unknown one. `own` goes first."""
    words = status_words(status)
    if not words:
        return ""
    if (name := plain_name(words)) in own:
        return own[name]
    if name == "d":  # departed on a board, but diverted in some feeds
        return "operated" if side == "departure" else None
    return _known(words)


def says_cancelled(text: str) -> bool:
    """Say whether a word can only mean cancelled. CAN is also an airport, and CX an airline."""
    words = re.findall(r"[^\W\d_]{6,}|[^\W\x00-\u04ff]{2,}", text) if len(text) < 40 else []
    return any(_known(word) == "cancelled" for word in words) and _known(text) == "cancelled"


@lru_cache(maxsize=10_000)
def is_of_other_end(status: str, side: Side) -> bool:
    """Say whether a status is of the far airport, as 'Departed' is on a board of arrivals."""
    text = _plain(status_words(status))
    own, other = (_CAME, _LEFT) if side == "arrival" else (_LEFT, _CAME)
    return bool(re.search(other, text)) and not re.search(own, text)


def time_in(status: str, side: Side) -> str:
    """Return a status's time if the flight comes or leaves then, unlike 'Gate closes 08:34'."""
    words, time = split_words_and_time(status)
    if not time and (clock := _CLOCK.search(status[:200])) and time_or_none(clock[0]):
        words, time = status[: clock.start()] or status, clock[0]  # 'Landed 08:04, bags on belt'
    if not time or _OTHER_EVENT.search(_plain(words)) or is_of_other_end(words, side):
        return ""
    return time


def is_on_runway(status: str) -> bool:
    """Say whether a status is of the landing or the take-off, and not of the stand."""
    return bool(_ON_RUNWAY.search(_plain(status_words(status))))


def _plain(words: str) -> str:
    return without_accents(words[:200]).casefold().replace("_", " ")


@lru_cache(maxsize=10_000)
def _known(words: str) -> str | None:
    text = _plain(words)
    return next((meaning for meaning, matcher in _MATCHERS if matcher.search(text)), None)


@lru_cache(maxsize=1000)
def side_named(text: str) -> Side | None:
    """Return the side that a cell such as A, Dep or Inbound stands for."""
    if side := _SIDE_CODES.get(plain_name(text)):
        return side
    ideas, unknown_words, _ = parse_heading(text)
    if unknown_words or ("arr" in ideas) == ("dep" in ideas):
        return None
    return "arrival" if "arr" in ideas else "departure"


def yes_or_no(text: str) -> bool | None:
    """Read a flag in any usual spelling, or return None if the text is none. Empty is no."""
    word = "" if says_nothing(text) else plain_name(without_accents(re.sub(r"[.,]0+$", "", text)))
    return True if word in _YES else False if word in _NO else None
