"""Tell what a flight list's equipment is, and how large, from an IATA or ICAO code or a name."""

import re
from functools import lru_cache
from typing import Literal

from tbp.data.synthetic.flights import NARROW, WIDE

AircraftKind = Literal["passenger", "freighter", "surface", ""]

# A pattern for the start of a type without its maker, spaces or hyphens, and its usual seats in
# two classes. The first match wins, so a family's variants come before the family.
_WIDE_BODIES = (
    (r"A?38[08]", 500),
    (r"A35K|351|A?3501000", 350),
    (r"A?35[09]", WIDE["A359"]),
    (r"A?346|A?3406", 330),
    (r"A?3(?:32|38|30[28])", 250),
    (r"A?3(?:3[0-9FX]|4[0-5])", WIDE["A333"]),
    (r"A?3(?:0[06B]|1[023FXY])|AB[346FXY]$", 240),
    (r"B?74[0-9A-Z]", 380),
    (r"B?77(?:[2L]|72)", 310),
    (r"B?77[0-9A-Z]", WIDE["B77W"]),
    (r"B?78(?:[1XJ]|710)", 330),
    (r"B?78(?:8|78)", 240),
    (r"B?78[79]", WIDE["B789"]),
    (r"B?76[0-9A-Z]", 230),
    (r"MD11|M1[1FM]$|DC10|D1[01CFMXY]$|L101|IL[89]6|I9[36]$", 290),
)
_NARROW_BODIES = (
    (r"A?32[1BQX]|A21N", NARROW["A321"]),
    (r"A?31[9BN]|A19N", NARROW["A319"]),
    (r"A?31[8A]", 110),
    (r"A?32[0ACDFNS]|A20N", NARROW["A320"]),
    (r"A?22(?:1|01)|B?CS1", 115),
    (r"A?22[03]|B?CS3", 140),
    (r"B?75(?:[3T]|73)", 230),
    (r"B?75[0-9A-Z]", 190),
    (r"B?737(?:MAX)?(?:9|10)|B?73[9J]|B?7[MS][9J1]|B3[9X]M", 190),
    (r"B?737[1256]|B?73[1256E]", 115),
    (r"B?737(?:MAX)?[347]|B?73[34CGRW]|B?7M7|B37M|B737$", 140),
    (r"B?73[0-9A-Z]|B?7[MS]8|B38M", NARROW["B738"]),
    (r"B?72[0-9A-Z]|MD[89]\d|M[89]\d$|C?919|TU?204|T20$|MC21", 155),
    (r"B?71[27]|DC9|D9\d$", 115),
    (r"(?:E|ERJ|EMB)?195|E?295|E95", 120),
    (r"(?:E|ERJ|EMB)?190|E?290|E90|F?100$|F100|CRJ(?:1000|X)|CRK", NARROW["E190"]),
    (r"S(?:U9|SJ)|RRJ|SUPERJET|ARJ|C27$|C?909|RJ(?:1|85|70)|AR[178]$|146|14[1-3F]$|B46\d", 95),
    (r"CRJ?9|CRA$", 85),
    (r"(?:E|ERJ|EMB)?17[05]|E7[05W]|CRJ?7|F?70$|F28", 76),
    (r"DH(?:4|8D)|(?:DHC|DASH)?8?Q40|(?:DHC|DASH)840", 76),
    (r"ATR?7|ATR$|ATP", 70),
    (r"DH(?:[12]|8[AB])|(?:DHC|DASH)8Q?[12]|(?:E|ERJ|EMB)?135|ER3|E35L", 37),
    (r"ATR?4|AT5|DH[378]|DHC[78]|DASH[78]|Q300|CRJ|CR[125]$|F?50$|S20$|SB20|2000$", 50),
    (r"(?:E|ERJ|EMB)14[05]|145|E45X|ER[4DJ]", 50),
    (r"SF3|S340|(?:E|EMB)120|EM2|D(?:O|ORNIER)?328|D38|J328|FRJ|JS?41|JETSTREAM4|SH[36]", 32),
    (
        r"DHT|DHC?6|TWINOTTER|B190|BE[1HS]$|1900|D(?:O)?228|D28|L410|L4T|JS?3[12]|JETSTREAM|SW[4M]",
        19,
    ),
    (r"C?208|CN[12AC]$|(?:GRAND)?CARAVAN|PC12|PL2|BN[2I]|ISLANDER|C?402|P212|T12$", 9),
)
_FAMILIES = [(re.compile(start), seats, True) for start, seats in _WIDE_BODIES] + [
    (re.compile(start), seats, False) for start, seats in _NARROW_BODIES
]
_MAKERS = re.compile(
    r"\b(?:AIR ?BUS|INDUSTRIE|BOEING|EMBRAER|BOMBARDIER|CANADAIR|MITSUBISHI|DE ?HAVILLAND|CANADA"
    r"|MC ?DONNELL|DOUGLAS|FOKKER|SUKHOI|COMAC|BAE|AVRO|BRITISH AEROSPACE|AEROSPATIALE|ALENIA"
    r"|CESSNA|BEECH(?:CRAFT)?|PILATUS|VIKING|FAIRCHILD|LET|TUPOLEV)(?![A-Z])"
)
# Words and numbers that would read as another maker's type.
_RESPELT = {"SAAB 340": "SF340", "SAAB": "", "REGIONAL JET": "CRJ", "ILYUSHIN": "IL", "IL IL": "IL"}
_FREIGHTER_CODE = re.compile(
    r"(?:14|3[123]|7[02-7]|A[BNPT45]|BE|C[NRS]|D[189H]|F5|L[1O]|M[1238]|S[FW])F"
    r"|(?:3[123]|7[2-467]|AB|D[1489])[XY]|7[456]V|73[KPU]|74[BNTU]|ATZ|ABB"
    r"|IL76?|AN?124|AN12|A3ST|A337|BLCF"
)
# A Boeing's series has three signs, of which the last may be any letter: a 737-8AF has seats.
_FREIGHTER_NAME = re.compile(
    r"FREIGHT|CARGO|FRACHT|\b(?:BCF|BDSF|P2F|PCF|SF|PF|F)\)?$|777[ -]?F|A300[ -]?F"
    r"|(?:\d{3}|[ -]\d\w\w|747[ -]?8|MD[ -]?\d\d|DC[ -]?\d+(?:-\d\d)?|ATR[ -]?\d\d)"
    r"(?:ER|LR|R)?(?:BCF|BDSF|P2F|PCF|SF|PF|F)\b"
)
_SURFACE = re.compile(
    r"\b(?:TR[NSE]|TGV|ICE|TH[ST]|TCM|TEE|TIC|TSL|MTL|LCH|LMO|HOV|RFS|TRK|SURFACE"
    r"|TRAINS?|RAIL\w*|ZUG|BAHN|TREN|TRENO|TREIN|(?:AUTO|OMNI|MINI)?BUS(?:ES)?|(?:MOTOR)?COACH"
    r"|LIMO(?:USINE)?|TRUCK\w*|LORRY|LKW|CAMION|ROAD|BOAT|FERRY|SHIP|LAUNCH|HOVERCRAFT)\b"
)


def aircraft_kind(text: str) -> AircraftKind:
    """Say what carries a flight, or "" if the text is no known equipment."""
    name = _tidy(text)
    if _SURFACE.search(_MAKERS.sub("", name)) and not _family(name):
        return "surface"
    if _FREIGHTER_CODE.fullmatch(name) or (_FREIGHTER_NAME.search(name) and _is_aircraft(name)):
        return "freighter"
    return "passenger" if _family(name) else ""


def seats_of(text: str) -> int | None:
    """Return the usual seats of a passenger aircraft, and None for anything else."""
    family = _family(_tidy(text))
    return family[0] if family and aircraft_kind(text) == "passenger" else None


def is_wide(text: str) -> bool:
    """Tell whether an aircraft has a wide body."""
    family = _family(_tidy(text))
    return bool(family and family[1])


def _tidy(text: str) -> str:
    return " ".join(re.sub("[_\u2010-\u2015]", "-", text).upper().split())


def _is_aircraft(name: str) -> bool:
    return bool(_family(name) or re.search("FREIGHT|CARGO|FRACHT", name))


@lru_cache(maxsize=4096)
def _family(name: str) -> tuple[int, bool] | None:
    """Return the seats and width of a type. A number too long for a type's is none."""
    for old, new in _RESPELT.items():
        name = name.replace(old, new)
    bare = re.sub(r"[^0-9A-Z]", "", _MAKERS.sub("", name))
    if re.fullmatch(r"\d{4,}|[\d:./ -]*[:./][\d:./ -]*", name):
        return None
    return next(((seats, wide) for start, seats, wide in _FAMILIES if start.match(bare)), None)
