"""Notice a log that spells airlines in another way than the flights do, such as DLH for LH."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from tbp.data.baglogs.bag_log import BagLog
from tbp.data.importers.columns import DESIGNATOR
from tbp.data.importers.movements import Movement
from tbp.data.importers.report import ImportReport
from tbp.data.tables.doubts import Doubt
from tbp_core.day import flight_key, listed


def names_as_listed(
    log: BagLog, flights: Sequence[Movement], answers: Mapping[str, str], report: ImportReport
) -> list[str]:
    """Return the log's names, with each unknown airline as the one that has its flight numbers."""
    ours = _numbers(flight_key(name) for one in flights for name in (one.flight, *one.aliases))
    same = {}
    for code, numbers in _numbers(log.flight_names).items():
        likeness = {
            other: len(numbers & its) / len(numbers | its)
            for other, its in ours.items()
            if code not in ours and len(other) != len(code)
            if 2 * len(numbers & its) > len(numbers)
        }
        if likeness and max(likeness.values()) > 0.25:
            same[code] = max(likeness, key=likeness.__getitem__)
    if not same:
        return log.names
    pairs = listed([f"{code} for {other}" for code, other in sorted(same.items())])
    doubt = Doubt(
        key="log-airlines",
        source=log.label,
        question=f"By their flight numbers, the log writes {pairs}. Are these the same airlines?",
        options={"same": "they are the same", "other": "they are other airlines"},
        answer="same",
    )
    if report.ask(doubt, answers) == "other":
        return log.names
    parts = ((name, DESIGNATOR.fullmatch(name)) for name in log.names)
    return [same.get(found[1], found[1]) + found[2] if found else name for name, found in parts]


def _numbers(flights: Iterable[str]) -> dict[str, set[str]]:
    numbers = defaultdict(set)
    for found in filter(None, map(DESIGNATOR.fullmatch, flights)):
        numbers[found[1]].add(found[2])
    return numbers
