"""Make one flight of the rows that are one aircraft under several airlines' numbers."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import combinations, permutations

from tbp.data.importers.merging import carrier_of, far_airport, flight_names, groups_of
from tbp.data.importers.movements import Movement, source_of
from tbp.data.importers.report import ImportReport
from tbp.data.importers.statuses import yes_or_no
from tbp.data.tables.cells import same_flight_key
from tbp.data.tables.doubts import Doubt
from tbp_core.day import counted, flight_key, listed, quoted

CODESHARE = "merged: a codeshare of another row"
# On a real board about 3% of the flights share a minute and an airport with another by chance.
TWINS_BY_DESIGN = 0.15
MOST_TWINS = 200
_NAMES_OPERATOR = re.compile(r"operat|flown|main|master|parent|primary", re.IGNORECASE)
_NAMES_PARTNERS = re.compile(r"market|partner|shares|sold|also", re.IGNORECASE)

Twins = list[Movement]


def merge_codeshares(
    flights: list[Movement], answers: Mapping[str, str], report: ImportReport
) -> list[Movement]:
    """Return the flights that are left, each with the numbers of its codeshares."""
    movements = [one for one in flights if one.layout.source.may_list_codeshares]

    def told(one: Movement) -> Hashable:
        main = flight_names(one.cell("main_flight"), one.airline)[0]
        return same_flight_key((main or one.flight).upper()), one.scheduled

    for rows in groups_of(movements, told):
        if any(one.cell("main_flight") for one in rows):
            merge_into_operator(rows)
    # Where the file says which flight operates, rows that it leaves apart stay apart.
    untold = [o for o in movements if not _is_main(o) and o.layout.shape != "turns"]
    alike = groups_of(untold, _times_and_airport)
    twins = [rows for group in alike for rows in _by_aircraft(group)]
    many, sure, doubtful = _are_many(twins, movements), [], []
    for rows in twins:
        first = rows[0]
        place = bool(far_airport(first))
        if (
            (place and any(yes_or_no(one.cell("codeshare")) for one in rows))
            or any(_heading_naming(*pair) for pair in permutations(rows[:10], 2))
            or all(one.cell("registration") for one in rows)
            or (all(one.cell("stand") for one in rows) and (place or first.actual or many))
            or (place and (many or first.actual not in (None, first.scheduled)))
        ):
            sure.append(rows)
        elif place:
            doubtful.append(rows)
    for rows, operator in zip(sure, _operators(sure, answers, report), strict=True):
        merge_into_operator(rows, operator)
    placeless = [rows for rows in twins if not far_airport(rows[0]) and rows not in sure]
    for rows in _twins_without_airport(placeless, movements, answers, report):
        merge_into_operator(rows)
    if doubtful:
        names = listed([one.flight for one in doubtful[0]])
        text = f"{counted(len(doubtful), 'set')} of flights like {names} share a time and airport"
        text += "; nothing shows them to be codeshares, so all stay"
        report.note(doubtful[0][0].source, text)
    return [one for one in flights if not one.fate]


def _are_many(twins: Sequence[Twins], movements: Sequence[Movement]) -> bool:
    return sum(len(rows) - 1 for rows in twins) > max(2, TWINS_BY_DESIGN * len(movements))


def _unread(one: Movement) -> dict[str, str]:
    """Return a row's filled cells that have no role, by heading."""
    texts = one.texts()
    return {name: text for at, name in one.layout.spare().items() if (text := texts[at].strip())}


def _twins_without_airport(
    twins: list[Twins], movements: list[Movement], answers: Mapping[str, str], report: ImportReport
) -> list[Twins]:
    """Ask about many twins in time where no column is known to hold the other airport."""
    if not _are_many(twins, movements):
        return []
    cells = {one: _unread(one) for one in movements}
    pairs = [pair for rows in twins for pair in combinations(rows[:10], 2)]

    def beyond_chance(heading: str) -> float:
        counts = Counter(its[heading] for its in cells.values() if heading in its)
        if any(char.isdigit() for char in counts.most_common(1)[0][0]):
            return 0
        chance = sum(n * n for n in counts.values()) / counts.total() ** 2
        alike = sum(cells[a].get(heading, 0) == cells[b].get(heading, 1) for a, b in pairs)
        return alike / (chance * len(pairs))

    headings = dict.fromkeys(name for rows in twins for name in cells[rows[0]])
    place, by_place = max(headings, key=beyond_chance, default=""), []
    if place and beyond_chance(place) >= 2.5:
        by_place = [
            found
            for rows in twins
            for found in groups_of(rows, lambda one: cells[one].get(place, one))
        ]
    by_delay = [rows for rows in twins if rows[0].actual not in (None, rows[0].scheduled)]
    if _are_many(by_place, movements):
        twins, shared, likely = by_place, f"their times and their {quoted(place)}", "merge"
    elif _are_many(by_delay, movements):
        twins, shared, likely = by_delay, "their scheduled and their actual time", "keep"
    else:
        return []
    doubt = Doubt(
        key="twins",
        source=source_of(rows[0] for rows in twins),
        question=f"{counted(len(twins), 'set')} of flights like "
        f"{listed([one.flight for one in twins[0]])} share {shared}. Are they codeshares?",
        options={"merge": "each set is one flight", "keep": "they are separate flights"},
        answer=likely,
    )
    return twins if report.ask(doubt, answers) == "merge" else []


def _heading_naming(one: Movement, other: Movement) -> str:
    """Return the heading under which a row has another's number, whole or beside its airline."""
    words = {
        flight_key(word.strip().removesuffix(".0")): heading
        for heading, text in _unread(one).items()
        for word in re.split(r"[,;/|]", text[:400])
    }
    carrier, key = carrier_of(other.flight), flight_key(other.flight)
    bare = flight_key(str(_number(other))) if carrier and flight_key(carrier) in words else key
    return (words.get(key) or words.get(bare, "")) if carrier else ""


def _number(one: Movement) -> int:
    digits = re.search(r"[1-9]\d{0,7}(?=\D?$)", one.flight[2:])
    return int(digits[0]) if digits else 10**8


def _operators(
    twins: Sequence[Twins], answers: Mapping[str, str], report: ImportReport
) -> list[Movement | None]:
    """Find each set's operator where rows name one another in a column that has no role.

    A partner's row may name the operator, or the operator's its partners.
    """
    readings: dict[str, list[Movement | None]] = {"named": [], "naming": []}
    headings = Counter[str]()
    for rows in twins:
        links = {pair: h for pair in permutations(rows[:10], 2) if (h := _heading_naming(*pair))}
        headings.update(links.values())
        naming, named = ({pair[end] for pair in links} for end in (0, 1))
        for word, ends in (("named", named - naming), ("naming", naming - named)):
            readings[word].append(ends.pop() if len(ends) == 1 else None)
    if not headings:
        return readings["named"]
    heading = headings.most_common(1)[0][0]

    def likelihood(word: str) -> tuple[int, bool, int]:
        found = [(one, rows) for one, rows in zip(readings[word], twins, strict=True) if one]
        said = (_NAMES_OPERATOR if word == "named" else _NAMES_PARTNERS).search(heading)
        return len(found), bool(said), sum(one is min(rows, key=_number) for one, rows in found)

    likely = max(readings, key=likelihood)
    chosen = zip(readings[likely], twins, strict=True)
    changed = [rows for one, rows in chosen if one and one is not min(rows, key=_operator_first)]
    if not (changed or "operator" in answers):
        return readings[likely]
    doubt = Doubt(
        key="operator",
        source=source_of(rows[0] for rows in twins),
        question=f"Of codeshares like {listed([one.flight for one in (changed or twins)[0]])}, "
        f"one row names another in {quoted(heading)}. Which is the operating flight?",
        options={"named": "it is the one that is named", "naming": "it is the one that names"},
        answer=likely,
    )
    return readings[report.ask(doubt, answers)]


def _is_main(one: Movement) -> bool:
    main = flight_names(one.cell("main_flight"), one.airline)[0]
    return same_flight_key(main.upper()) == same_flight_key(one.flight.upper())


def _times_and_airport(one: Movement) -> Hashable:
    times = one.scheduled, one.actual, one.first_half.get("scheduled")
    return times, one.status == "cancelled", far_airport(one)


def _by_aircraft(rows: list[Movement]) -> list[list[Movement]]:
    """Group the rows that nothing tells apart. An airline does not share a code with itself."""
    sets: list[list[Movement]] = []

    def apart(one: Movement, other: Movement) -> bool:
        differs = (
            one.cell(name) and other.cell(name) and one.cell(name) != other.cell(name)
            for name in ("stand", "makeup", "registration", "aircraft")
        )
        carriers = [carrier_of(o.flight) or o.airline for o in (one, other)]
        operated = all(
            "codeshare" in o.cells and not yes_or_no(o.cell("codeshare")) for o in (one, other)
        )
        return any(differs) or carriers[0] == carriers[1] or operated

    for one in rows[:MOST_TWINS]:
        home = next((found for found in sets if not any(apart(one, o) for o in found)), None)
        if home is None:
            sets.append(home := [])
        home.append(one)
    return [found for found in sets if len(found) > 1]


def _operator_first(one: Movement) -> tuple[bool, bool, int]:
    main = same_flight_key((one.cell("main_flight") or one.flight).upper())
    other = main != same_flight_key(one.flight.upper())
    return other, bool(yes_or_no(one.cell("codeshare"))), len(str(_number(one)))


def merge_into_operator(rows: Twins, operator: Movement | None = None) -> None:
    """Merge codeshares into the operator: the one that the file names, or the shortest number."""
    main, *others = sorted(
        rows, key=lambda o: (_operator_first(o)[:2], o is not operator, _operator_first(o))
    )
    for one in others:
        one.fate = CODESHARE
        main.aliases += [one.flight, *one.aliases]
        main.cells = one.cells | {name: text for name, text in main.cells.items() if text}
