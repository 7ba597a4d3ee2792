"""Tell from the rows which of two unknown codes, such as C and P, stands for an arrival."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from tbp.data.importers.codes import code_of
from tbp.data.importers.layout import TablePreview
from tbp.data.importers.roles import SIDES, role_of
from tbp.data.importers.statuses import is_of_other_end
from tbp.data.tables.spelling import DAY_SECONDS, says_nothing, time_or_none
from tbp_core.day import quoted

MOST_ROWS = 5_000
TURN_MINUTES = 15, 180
# Where departures often leave a little early, only a quarter of an hour tells the sides apart.
EARLY_MINUTES = 5, 15

Row = dict[str, str]


class Evidence(NamedTuple):
    """Evidence names the code of the arrivals, and says why."""

    arrival: str
    reason: str
    telling: bool
    """It would not be found by chance in a list that has only one side's flights."""


def two_codes(counts: Counter[str]) -> tuple[str, str] | None:
    """Return the two cells that share a column between them, as directions do."""
    spelt, merged = dict[str, str](), Counter[str]()
    for cell, count in counts.items():
        merged[spelt.setdefault(code_of(cell), cell)] += count
    if len(top := merged.most_common(2)) < 2 or len(merged) > 6:
        return None
    (one, most), (other, fewer) = top
    if most + fewer < 0.85 * merged.total() or fewer < 0.4 * most:
        return None
    return min(one, other), max(one, other)


def evidence_for(
    table: TablePreview, columns: Mapping[str, int], at: int, codes: tuple[str, str]
) -> Evidence | None:
    """Weigh the rows of each code in column `at`. Signs that disagree are no evidence."""
    groups: dict[str, list[Row]] = {code_of(code): [] for code in codes}
    for row in islice(table.body(), MOST_ROWS):
        if (group := groups.get(code_of(row[at]))) is not None:
            group.append(
                {r: row[n].strip() for r, n in columns.items() if not says_nothing(row[n])}
            )
    first, second = groups.values()
    if not (first and second):
        return None
    found = [
        Evidence(code, reason.format(a=quoted(code), d=quoted(other)), sign is not _early)
        for sign, reason in _SIGNS
        for (code, other), rows in ((codes, (first, second)), (codes[::-1], (second, first)))
        if sign(*rows)
    ]
    return found[0] if len({one.arrival for one in found}) == 1 else None


def _share(rows: Sequence[Row], fits: Callable[[Row], object]) -> float:
    return sum(bool(fits(row)) for row in rows) / len(rows)


def _only(these: Sequence[Row], others: Sequence[Row], fits: Callable[[Row], object]) -> bool:
    return _share(these, fits) > 0.5 and _share(others, fits) < 0.1


def _makeups(came: Sequence[Row], left: Sequence[Row]) -> bool:
    return _only(left, came, lambda row: "makeup" in row or "planned_makeup" in row)


def _statuses(came: Sequence[Row], left: Sequence[Row]) -> bool:
    landed = _only(came, left, lambda row: is_of_other_end(row.get("status", ""), "departure"))
    return landed and _only(left, came, lambda r: is_of_other_end(r.get("status", ""), "arrival"))


def _own_times(came: Sequence[Row], left: Sequence[Row]) -> bool:
    arrival, departure = (role_of(side, "scheduled") for side in SIDES)
    return _only(came, left, lambda r: arrival in r) and _only(left, came, lambda r: departure in r)


def _airports(came: Sequence[Row], left: Sequence[Row]) -> bool:
    def varies(rows: Sequence[Row], end: str) -> bool:
        return len({row[end] for row in rows if end in row}) > 1

    own = varies(came, "origin") and varies(left, "destination")
    return own and not (varies(came, "destination") or varies(left, "origin"))


def _minute(row: Row, role: str) -> float | None:
    read = time_or_none(row.get(role, ""))
    return None if read is None or read.seconds is None else read.seconds % DAY_SECONDS / 60


def _turns(came: Sequence[Row], left: Sequence[Row]) -> bool:
    """Say whether an aircraft, or an airline on one stand, goes from the first to the second."""
    visits = defaultdict(list)
    for is_second, rows in enumerate((came, left)):
        for row in rows:
            airline = row.get("airline") or row.get("flight", "")[:2]
            aircraft = row.get("registration") or ("stand" in row and (row["stand"], airline))
            due = time_or_none(row.get("scheduled", ""))
            if aircraft and due and (minute := _minute(row, "scheduled")) is not None:
                day = due.day_first, due.month_first, row.get("date")
                visits[aircraft, day].append((minute, is_second))
    steps = Counter(
        (before[1], after[1])
        for times in visits.values()
        for before, after in pairwise(sorted(times))
        if TURN_MINUTES[0] <= after[0] - before[0] <= TURN_MINUTES[1]
    )
    return steps[0, 1] >= max(3 * steps[1, 0] + 3, 0.4 * min(len(came), len(left)))


def _early(came: Sequence[Row], left: Sequence[Row]) -> bool:
    def early(rows: Sequence[Row], least: int) -> float:
        times = [(_minute(row, "scheduled"), _minute(row, "actual")) for row in rows]
        ahead = [due - real for due, real in times if due is not None and real is not None]
        return sum(least <= minutes <= 120 for minutes in ahead) / len(rows)

    return any(
        early(came, least) >= max(4 / len(came), 0.05, 6 * early(left, least))
        for least in EARLY_MINUTES
    )


_SIGNS = (
    (_makeups, "only the rows with {d} have a make-up"),
    (_statuses, "the statuses of {a} are those of arrivals"),
    (_own_times, "only the rows with {a} have an arrival's time"),
    (_airports, "the rows with {a} come from many airports, and those with {d} go to many"),
    (_turns, "an aircraft's {a} is followed by its {d} within a few hours"),
    (_early, "the flights with {a} are often early, and those with {d} hardly ever"),
)
