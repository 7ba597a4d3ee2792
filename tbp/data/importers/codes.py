"""Say what the cells of a coded column can mean, and what tbp takes the usual ones for."""

import re
from collections import Counter
from functools import lru_cache

from tbp.data.importers.statuses import MEANINGS
from tbp.data.importers.vocabulary import without_accents
from tbp.data.synthetic.aircraft import aircraft_kind
from tbp.data.tables.cells import clean_text
from tbp.data.tables.spelling import says_nothing

OPTIONS: dict[str, dict[str, str]] = {
    "direction": {
        "arrival": "An arrival",
        "departure": "A departure",
        "neither": "Neither: leave the row out",
    },
    "status": MEANINGS,
    "cancelled": {"yes": "It was cancelled", "no": "It was not cancelled"},
    "diverted": {"yes": "It was diverted", "no": "It was not diverted"},
    "reached": {"yes": "It got there in the end", "no": "It never got there"},
    "codeshare": {"yes": "A codeshare of another flight", "no": "The operating flight"},
    "service": {
        "passenger": "A passenger flight",
        "freighter": "Cargo or mail: leave it out",
        "positioning": "A positioning flight: leave it out",
        "surface": "A train, bus or lorry: leave it out",
        "other": "Another flight with no transfer bags: leave it out",
    },
    "bag_type": {
        "transfer": "A transfer bag",
        "local": "A bag that was checked in here",
        "other": "Neither: leave it out",
    },
    "event": {
        "entry": "It went into the system",
        "makeup": "It reached the make-up",
        "loaded": "It was loaded",
        "offloaded": "It was taken off again",
        "other": "Another scan: pass it over",
    },
    "loaded": {"yes": "It left on its flight", "no": "It did not"},
    "missed": {"yes": "It missed its flight", "no": "It did not"},
}
"""Each coded field has its meanings, with their words."""

_IATA_LETTERS = {
    **dict.fromkeys("jsbqgcolr", "passenger"),
    **dict.fromkeys("fmah", "freighter"),
    **dict.fromkeys("uv", "surface"),
    **dict.fromkeys("tkdewxin", "other"),
    "p": "positioning",
}
_OTHER_LETTERS = {"p": "passenger", "f": "freighter"}
# Tried in this order: 'Passenger and cargo' has bags, and 'Scheduled cargo' has none.
_SERVICE_WORDS = (
    ("positioning", r"position|ferry|u(e)?berfuhr|leerflug|posicion|mise en place|\bempty\b|调机"),
    ("passenger", r"(?<!non.)(passeng|\bpax\b|passagi?er|pasajer|passageir|passegger)|客运|旅客"),
    ("freighter", r"cargo|freight|fracht|vracht|\b(fret|carga|merci|mail|post)\b|货|貨"),
    ("other", r"\b(training|test|technical|militar\w*|general aviation|ambulance|private)\b"),
    ("passenger", r"charter|schedul|linie|regul|commercial"),
)


def code_of(cell: str) -> str:
    """Return the form in which codes are compared, so that 'c' is 'C' and 1.0 is 1."""
    if says_nothing(cell) and cell.strip() not in ("+", "-", "<", ">", "*", "↓", "↑", "←", "→"):
        return ""
    return re.sub(r"(?<=\d)[.,]0+$", "", " ".join(clean_text(cell).casefold().split()))


def service_letters(counts: Counter[str]) -> dict[str, str]:
    """Read a column's letters as IATA's service types if it has their usual one, which is J."""
    codes = [code_of(cell) for cell, _ in counts.most_common() if code_of(cell)]
    if codes[:1] == ["p"]:
        return _OTHER_LETTERS
    return _IATA_LETTERS if "j" in codes else {}


@lru_cache(maxsize=1000)
def service_in_words(cell: str) -> str:
    """Return the kind of service that some words name, or "" if they name none."""
    text = without_accents(cell[:80]).casefold().replace("_", " ")
    found = next((kind for kind, words in _SERVICE_WORDS if re.search(words, text)), "")
    return found or ("surface" if aircraft_kind(cell[:80]) == "surface" else "")
