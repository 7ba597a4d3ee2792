"""What a flight's status says happened, and whether a word means arrival or departure."""

import re
from collections.abc import Mapping
from functools import lru_cache

from tbp_core.day.grid import plain_name
from tbp_core.day.spelling import says_nothing, split_words_and_time
from tbp_core.importers.roles import Side
from tbp_core.importers.vocabulary import without_accents, wording_of

MEANINGS = {
    "operated": "It operated",
    "cancelled": "It was cancelled",
    "diverted": "It went to another airport",
    "pending": "It had not happened yet",
}

# Tried in this order, as a status may have two parts: 'Landed, diverted'.
_PATTERNS = {
    "cancelled": r"cancel|cancell|annul|anulad|gestrichen|storniert|ausgefallen|entfallt|odwol"
    r"|innstilt|kansell|installd|aflyst|peruttu|iptal|отмен|取消|欠航|결항|ملغ|מבוטל"
    r"|\b(nao|no|non|not) (realizad|operad|operat|effectu)|\bno ?op\b"
    r"|\b(can|canc|canx|cnl|cnld|cncl|cncld|cnx|cx|cxl|cxd|cxx|cld)\b|^[cx]$",
    "diverted": r"divert|diversion|redirect|umgeleitet|deroute|desviad|alternad|dirottat"
    r"|uitgeweken|备降|ダイバート|회항|\b(div|dvt|dv)\b",
    "pending": r"\b(not|nicht|nao|non) ",
    "operated": r"arrived|landed|departed|at gate|on stand|on.?block|off.?block|in.?block|airborne"
    r"|took off|taken off|left gate|bags|baggage|completed|flown|operated|gelandet|angekommen"
    r"|gestartet|abgeflogen|gepack|atterri|decolle|aterriz|llego|llegado|despeg|ha salido|realizad"
    r"|pous|decol|chegou|partiu|atterrat|arrivat|partit|geland|vertrokken|landet|прибыл|вылетел"
    r"|已到|到达|抵达|起飞|到着|出発済|도착|출발|\b(pose|parti|arrive|salio)\b"
    r"|\b(arr|dep|lnd|ata|atd|onb|ofb|air|fib|lbg)\b|^[al]$",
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
_NO = {"0", "false", "no", "n", "f", "nein", "non", "nao", "falsch", "isoperator", ""}


def status_words(status: str) -> str:
    """Without a time inside it, so that 'Gate shut 08:34' is asked about once."""
    return "" if says_nothing(status) else split_words_and_time(status)[0].strip()


def meaning_of(status: str, side: Side, own: Mapping[str, str]) -> str | None:
    """One of MEANINGS; "" for no status, and None for one that is not known.

    `own` is the user's word, by plain name.
    """
    words = status_words(status)
    if not words:
        return ""
    if (name := plain_name(words)) in own:
        return own[name]
    if name == "d":  # departed on a board, but diverted in some feeds
        return "operated" if side == "departure" else None
    return _known(words)


@lru_cache(maxsize=10_000)
def _known(words: str) -> str | None:
    text = without_accents(words[:200]).casefold().replace("_", " ")
    return next((meaning for meaning, matcher in _MATCHERS if matcher.search(text)), None)


@lru_cache(maxsize=1000)
def side_named(text: str) -> Side | None:
    if side := _SIDE_CODES.get(plain_name(text)):
        return side
    ideas, strange, _ = wording_of(text)
    if strange or ("arr" in ideas) == ("dep" in ideas):
        return None
    return "arrival" if "arr" in ideas else "departure"


def yes_or_no(text: str) -> bool | None:
    word = "" if says_nothing(text) else plain_name(without_accents(re.sub(r"[.,]0+$", "", text)))
    return True if word in _YES else False if word in _NO else None
