"""Read headings, in the industry's short forms and the main languages, as sets of ideas.

'CRSArrTime', 'STA' and 'Chegada Prevista' all come out as the ideas `arr` and `scheduled`.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

# Ideas, then the words that have all of them.
_WORDS = {
    "arr": "arr arrival arrivals arrive arrives arriving arrived inbound incoming ankunft ankunfts "
    "ankunfte chegada chegadas llegada llegadas arrivee arrivees arrivo arrivi aankomst "
    "aankomsten ankomst arribo arribos 到达 到達 到着 进港 抵达 도착",
    "dep": "dep dept departure departures depart departs departing departed outbound outgoing "
    "onward connecting abflug abfluge partida partidas salida salidas partenza partenze vertrek "
    "avgang 出发 出發 出発 离港 起飞 출발",
    "scheduled": "sch schd sched schedule scheduled planned plan crs filed due soll geplant "
    "geplante planmassig planmassige prevista previsto prevue prevu programada programado "
    "programmee programme programmato gepland sto 计划 定刻 予定 계획",
    "estimated": "est estimate estimated expected exp predicted erwartet erwartete "
    "voraussichtlich estimada estimado estimee estime stimato verwacht 预计 예상",
    "latest": "latest best revised aktuell aktuelle",
    "actual": "act actual real reel reelle ist tatsachlich tatsachliche effettivo effective "
    "realizada werkelijk ato 实际 実際 실제",
    "arr scheduled": "sta stoa",
    "arr estimated": "eta etai",
    "arr actual": "ata",
    "dep scheduled": "std stod",
    "dep estimated": "etd etdi",
    "dep actual": "atd",
    "arr scheduled block": "sibt",
    "arr estimated block": "eibt eon",
    "arr actual block": "aibt onb onbl",
    "dep scheduled block": "sobt",
    "dep estimated block": "eobt tobt",
    "dep actual block": "aobt ofb ofbl",
    "block": "block blocks",
    "arr block": "onblock onblocks inblock inblocks blockon blockin chockson",
    "dep block": "offblock offblocks outblock blockoff blockout chocksoff pushback",
    "arr dep block": "onoffblock onoffblocks inoffblock inoffblocks",
    "arr runway": "landing landed touchdown wheelson landung",
    "dep runway": "takeoff airborne wheelsoff",
    "arr actual runway": "aldt",
    "dep actual runway": "atot airb",
    "arr estimated runway": "eldt",
    "runway": "runway",
    "time": "time tm times datetime zeit uhrzeit hora horario heure ora orario tijd tid hhmm "
    "时刻 时间 時刻 時間 시간",
    "date": "date datum data fecha dt datop 日期 日付 날짜",
    "year": "year jahr ano annee",
    "month": "month monat mes mois",
    "day": "day dayofmonth tag dia jour",
    "flight": "flight flt fl flug vol voo vuelo volo vlucht ident 航班 便名 편명",
    "flight callsign": "callsign arcid",
    "number": "number numbers no nr num nbr nummer numero n 号",
    "code": "code codes iata icao prefix sigla codigo designator",
    "id": "id identification",
    "name": "name short",
    "airline": "airline airlines carrier operator al company fluggesellschaft compagnie empresa "
    "companhia compania aerolinea compagnia maatschappij 航空公司 航空会社 항공사",
    "status": "status state states remark remarks situacao estado statut etat stato bemerkung "
    "estatus observaciones 状态 状況 현황",
    "cancelled": "cancelled canceled cancel cancellation",
    "diverted": "diverted",
    "delay": "delay delayed verspatung atraso retraso retard ritardo vertraging",
    "minutes": "min mins minute minutes minuten minutos",
    "stand": "stand stnd position pos parking bay apron standplatz parkposition posicao posicion "
    "poste 机位 停机位 スポット 주기장",
    "gate": "gate porte puerta portao flugsteig 登机口 ゲート 탑승구",
    "makeup": "makeup",
    "closeout": "closeout",
    "origin": "origin orig org from adep von herkunft origem origen origine provenance "
    "procedencia provenienza herkomst 始发地 出发地 出発地 출발지",
    "destination": "destination destinations dest des to ades nach ziel destino destinazione "
    "adestination bestemming 目的地 行先 도착지",
    "place": "airport apt stn station route routes city flughafen aerodromo aeroporto aeropuerto "
    "aeroport ort 机场 空港",
    "aircraft": "aircraft arctyp ac acft equipment equip model flugzeug flugzeugtyp aeronave "
    "avion 机型 飞机型号 機種",
    "type": "type typ tipo kind 类型",
    "registration": "registration reg tail rego matricula kennzeichen",
    "direction": "direction dir movement mvt richtung sens sentido bound transaction io ad adid "
    "구분",
    "main": "main master operating operated parent primary",
    "codeshare": "codeshare codeshared cs",
    "seen": "seen timestamp snapshot recorded fetched scraped retrieved captured collected polled "
    "update updated modified asof",
    "bags": "bags bag pieces pcs baggage luggage gepack koffer bagages bagagens maletas 行李",
    "passengers": "passengers passenger pax passagiere passagers passageiros pasajeros 乘客数 "
    "旅客数 人数",
    "count": "count qty quantity total anzahl",
    "utc": "utc gmt z zulu",
    "zone": "timezone tz",
    "local": "local lt lokal locale",
    "": "of the at de do da du del aerea is last public default text transfer unique by info "
    "booked odpt op s fs en leg english embarque embarquement",
}
_IDEAS = {
    word: frozenset(ideas.split()) for ideas, words in _WORDS.items() for word in words.split()
}
# Too short to be looked for inside another word.
_WHOLE = {"in": frozenset(["arr"]), "out": frozenset(["dep"])}
# Alone these are runway times, but they also begin 'Actual on block'.
_WHEELS = {"actualon": "aldt", "actualoff": "atot"}
_LONGEST = max(map(len, _IDEAS))


class HeadingWords(NamedTuple):
    """These are the ideas in a heading, with a count of its words that the vocabulary lacks."""

    ideas: frozenset[str]
    unknown_words: int
    """This many are in its last part."""
    unknown_in_path: int
    """This many are in the parts before, in a path such as `departure.weather.time`."""


def without_accents(text: str) -> str:
    """Drop the accents from a text's letters, and spell ß as ss."""
    parts = unicodedata.normalize("NFKD", text.replace("ß", "ss"))
    return unicodedata.normalize("NFC", "".join(c for c in parts if not unicodedata.combining(c)))


@lru_cache(maxsize=10_000)
def parse_heading(heading: str) -> HeadingWords:
    """Read a heading word by word."""
    text = re.sub(r"(?i)\b[dl]['\u2019]", "", without_accents(heading[:120]))  # d'arrivée
    text = _WHEELS.get(re.sub(r"[\W_]", "", text).casefold(), text)
    remarks = " ".join(re.findall(r"[(\[]([^)\]]*)", text))
    ideas = set(_read(remarks)[0])
    # A full stop between letters parts a path; one that ends a short form, as in 'Arr. time', not.
    parts = re.split(r"(?<=\w)\.(?=[^\W\d])", re.sub(r"[(\[][^)\]]*[)\]]?", " ", text))
    unknown_words = []
    for part in parts:
        found, unknown = _read(part)
        ideas |= found
        unknown_words.append(unknown)
    return HeadingWords(frozenset(ideas), unknown_words[-1], sum(unknown_words[:-1]))


def count_known(headings: list[str]) -> int:
    """Count the distinct headings that are made wholly of known words."""
    return sum(bool(w.ideas) and not w.unknown_words for w in map(parse_heading, set(headings)))


def _read(text: str) -> tuple[frozenset[str], int]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)
    words = re.findall(r"[^\W\d_]+|\d+", spaced.casefold().replace("#", " no "))
    ideas, unknown_words, at = set[str](), 0, 0
    while at < len(words):
        # 'On block', 'A/C' and 'day of month' are each one word.
        length = next((n for n in (3, 2) if "".join(words[at : at + n]) in _IDEAS), 1)
        word = "".join(words[at : at + length])
        found = _WHOLE.get(word) or _run_together(word)
        ideas |= found or set()
        unknown_words += found is None
        at += length
    return frozenset(ideas), unknown_words


@lru_cache(maxsize=10_000)
def _run_together(word: str, inside: bool = False) -> frozenset[str] | None:
    """Read a word that may be several, as 'FLTID' and 'Ankunftszeit' are."""
    if word in _IDEAS and (len(word) > 1 or not inside or not word.isascii()):
        return _IDEAS[word]
    for cut in range(min(_LONGEST, len(word) - 1), 1, -1):
        if word[:cut] in _IDEAS and (rest := _run_together(word[cut:], True)) is not None:
            return _IDEAS[word[:cut]] | rest
    return None
