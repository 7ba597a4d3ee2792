"""Say what the usual codes of a bag log mean: its events, kinds of bag, and outcomes."""

import re
from functools import lru_cache

from tbp.data.importers.statuses import yes_or_no
from tbp.data.importers.vocabulary import without_accents

_MESSAGE = r"\bb[sctnum]m\b|message|creat|generat"
_WORDS = {
    # The first that fits counts: 'offloaded' has 'loaded' in it.
    "event": (
        ("offloaded", r"(off|de) ?load|unloaded from (uld|cont)|remov|pull|entlad|not loaded"
         r"|miss|left behind|rebook|reflight|decharg"),
        ("other", r"unload|arriv(ed|al)$|\bebs\b|stor(e|age)"),
        ("loaded", r"load|\bld\b|verlad|geladen|\bcharge|on ?board|reconcil|\bbrs\b|flown"
         r"|\buld\b"),
        ("makeup", r"sort|make ?up|\bmu\b|chute|lateral|carousel|deliver|tipp|discharg|endstelle"
         r"|ausschleus|\bexit|output"),
        ("entry", r"induct|in ?feed|\bfed\b|entry|enter|input|inject|aufgabe|eingang|einschleus"
         r"|first|check ?in|accept|\bind?\b|drop"),
        ("other", rf"{_MESSAGE}|\bbpm\b|screen|x ?ray|\bhbs\b|\beds\b|\batr\b"),
    ),
    "bag_type": (
        ("other", r"^x$|terminat|reclaim|arriv|crew|test"),
        ("local", r"^([lor]|lo?c|cki?)$|local|lokaa?l|origin|\borig?\b|check|remote|join"
         r"|non ?transf"),
        ("transfer", r"^(t|tr|tx|trf|tfr|xfr|s|h)$|trans|xfer|conn|umsteig|interline|\bhot\b"
         r"|corresp|conex|overstap"),
    ),
    "loaded": (
        ("no", r"^(m|nl|lb)$|\bnot\b|nicht|miss|behind|(off|un) ?load|rebook|reflight|rush|short"
         r"|mishandl|lost|late|cancel|fail|\bnon\b|decharg"),
        ("yes", r"^(l|ld|ldd|ok)$|load|flown|flew|board|made|(ver|ge)laden|depart|charge|success"),
    ),
}  # fmt: skip
_IF_RAISED = {"bag_type": ("transfer", "local"), "loaded": ("yes", "no"), "missed": ("yes", "no")}

_DATE_OF_FLIGHT = re.compile(r"(?<=\w{3})[/ _-]+(\d\d ?[A-Za-z]{3} ?\d{0,4}|\d[\d./-]{5,9})$")


def flight_in(cell: str) -> str:
    """Return a cell's flight without a date, as in LH400/09MAR. A word like LOCAL is no flight."""
    return _DATE_OF_FLIGHT.sub("", cell) if any(map(str.isdigit, cell)) else ""


def is_message(event: str) -> bool:
    """Tell an airline's message about a bag, which may come hours before it, from a scan."""
    return bool(re.search(_MESSAGE, words_of(event)))


def words_of(text: str) -> str:
    """Spell a heading or a code as small words with spaces between: 'FirstScan_TS' is three."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text[:120])
    return " ".join(re.findall(r"[^\W\d_]+|\d+", without_accents(spaced).casefold()))


@lru_cache(maxsize=10_000)
def meaning_of_code(role: str, cell: str) -> str:
    """Return what a cell of a coded column usually means, or "" if tbp does not know."""
    words = words_of(cell)
    found = next((m for m, pattern in _WORDS.get(role, ()) if re.search(pattern, words)), "")
    if found or not words or role not in _IF_RAISED or (flag := yes_or_no(cell)) is None:
        return found
    return _IF_RAISED[role][not flag]
