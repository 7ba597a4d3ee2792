"""Know the words with which rosters head their columns and say what their numbers are."""

import re
from collections.abc import Iterable
from functools import lru_cache

from tbp.data.tables.figures import ASSUMED, Figure
from tbp.data.tables.grid import plain_name
from tbp.data.tables.units import units_in, without_units
from tbp_core.day import TABLES, as_given

RATE_COLUMN = TABLES["staffing"].columns[-1]
PEOPLE, RATE = "people", "rate"
PERSON_RATE = "bags_per_minute_per_person"
PROPOSED = "proposed"
"""A column `basis` has this word in the shifts that tbp proposed."""

_PEOPLE = (
    "people persons headcount heads fte ftes agents handlers workers loaders employees manpower "
    "personen mitarbeiter mitarbeitende kopfe köpfe personnes effectif effectifs personas "
    "trabajadores operarios persone addetti pessoas medewerkers mensen personer osoby"
)
_ROLES = {
    word: role
    for role, words in {
        "area": "area areas infeed hall halle bereich zone zona hal salle sala location station "
        "workplace einsatzort ort lieu área",
        "day": "date day days weekday datum tag tage wochentag jour jours fecha dia día data "
        "giorno dag dato dow",
        "start": "start starts from begin begins von beginn anfang ab de début debut desde inicio "
        "início dalle inizio van fra från in",
        "end": "end ends to until till finish bis ende à a fin hasta fim alle fine tot eind til "
        "slut out",
        "time": "time times hour hours shift slot period zeit uhrzeit stunde schicht heure heures "
        "horaire hora horario ora orario turno tijd uur dienst tid",
        "name": "name surname employee person agent handler worker nom nombre nome naam navn",
        PEOPLE: f"{_PEOPLE} staff personnel personal crew men pers anzahl besetzung aantal",
        RATE: "rate capacity throughput kapazität kapazitaet capacité capacidad leistung",
        "basis": "basis",
        "other": "id no nr week kw break pause duration dauer length cost note notes remark "
        "remarks comment comments bemerkung role team",
    }.items()
    for word in words.split()
}
_ONLY_ALONE = ("in", "out", "a", "à", "de", "ab", "alle", "no")
_ORDER = ("basis", "name", PEOPLE, "start", "end", "day", "area", RATE, "other", "time")
_WORD = re.compile(r"[^\W\d_]+")
_COUNTS_STAFF = re.compile(r"(?:number|no|count) of staff|staff (?:per|on duty|count|numbers?)")
_RATE_A_PERSON = re.compile(r"\d[\d.,]* ?bags?\b[^,;)]*")
_OF_A_PERSON = re.compile(r"(?:per|an?|/|pro|par) ?(?:person|head|man\b)")
_OF_ROSTERS = re.compile(
    r"roster|rota\b|staff|shift|manning|dienstplan|schicht|personal|besetzung|rooster|turn[io]"
)
_OF_OTHER_TABLES = re.compile(
    r"\b(?:flights?|flt|flug|flüge|flugnummer|vols?|vuelos?|voli|volo|vlucht|arrivals?|departures?"
    r"|inbound|outbound|stands?|gates?|piers?|make ?ups?|drives?|driving|belts?|fahrzeit\w*|tag id"
    r"|bag tag|lpn|uld|containers?|trips?|pax|passengers|airline|sta|std)\b"
)


def people_in_words(people: float, more: str = "") -> str:
    """Write a number of people, such as '1 more person' or '2.5 people'."""
    return as_given(round(people, 2), f"{more} person".strip())


def rate_in_words(person: Figure) -> str:
    """Say how many bags a minute one person takes, and whether that is only assumed."""
    assumed = "an assumed " if person.basis == ASSUMED else ""
    return f"at {assumed}{as_given(person.value, 'bag a minute')} a person"


def role_of(heading: str) -> str:
    """Return what a heading says its column is, such as `start` or `people`, or nothing."""
    text = _spaced(heading)
    words = _WORD.findall(text)
    if _OF_A_PERSON.search(_RATE_A_PERSON.sub("", text)):
        return "other"
    if _says(text) == {RATE}:
        return RATE
    roles = {_ROLES[w] for w in words if w in _ROLES and (w not in _ONLY_ALONE or len(words) == 1)}
    if PEOPLE in roles and {"id", "no", "nr"} & set(words[1:]):
        return "name"
    if PEOPLE in roles and {"hours", "cost"} & set(words):
        return "other"
    if {"name", "area"} <= roles or {"name", "time"} <= roles:
        roles.remove("name")
    return next((role for role in _ORDER if role in roles), "")


def kind_said(texts: Iterable[str]) -> str:
    """Return PEOPLE or RATE if some titles say that numbers are the one and not the other."""
    said = {kind for text in texts for kind in _says(_spaced(text))}
    return said.pop() if len(said) == 1 else ""


def speaks_of_rosters(texts: Iterable[str]) -> bool:
    """Say whether some titles are those of a roster."""
    return any(_OF_ROSTERS.search(t) or PEOPLE in _says(t) for t in map(_spaced, texts))


def speaks_of_other_tables(texts: Iterable[str]) -> bool:
    """Say whether some headings are those of flights, bags or a layout."""
    return any(_OF_OTHER_TABLES.search(_spaced(text).replace("-", " ")) for text in texts)


@lru_cache(maxsize=10_000)
def area_key(name: str) -> str:
    """Return one spelling for 'T2 Ost', 't2-ost' and 'T2 Ost (people)'."""
    return plain_name(without_kind(name)) or name


def without_kind(heading: str) -> str:
    """Take a remark such as (people) or (bags/h) off an area's heading."""
    found = re.fullmatch(r"(.+?) ?[(\[](.*)[)\]]", heading[:200])
    return found[1] if found and role_of(found[2]) in (PEOPLE, RATE) else heading


def _says(text: str) -> set[str]:
    text = _RATE_A_PERSON.sub("", text)
    words = set(_WORD.findall(text))
    people = bool(words & set(_PEOPLE.split()) or _COUNTS_STAFF.search(text))
    # A title such as 'Roster per hour' names no rate: it takes bags, or the unit by itself.
    of_bags = re.search(r"bag|pcs|pieces|gepäck|koffer", text) or not without_units(text).strip()
    rate = bool(units_in(text, RATE_COLUMN) and of_bags) or bool(words & {"rate", "rates"})
    return {kind for kind, said in ((PEOPLE, people), (RATE, rate)) if said}


def _spaced(text: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", text[:200]).lower()
