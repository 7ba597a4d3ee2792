"""Find what a log of decisions leaves open, and the likely answers, going by its cells."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

import numpy as np

from tbp.data.files.sources import Upload
from tbp.data.logs.log_rows import DECISION_TABLE, DayNames, LogChoices, log_grid
from tbp.data.tables.cells import clean_text
from tbp.data.tables.grid import Grid, find_header, plain_name
from tbp.data.tables.parsing import Texts, split_table
from tbp.data.tables.spelling import says_nothing, time_or_none
from tbp_core.day import TABLES, Day
from tbp_core.replay import Timeline

LOG_COLUMNS = {
    "area": "Area",
    "flight": "Flight",
    "container": "Container",
    "trip": "Trip",
    "decided_at": "Time of the decision",
    "date": "Date",
    "airline": "Airline",
}
LEAST_SHARE_KNOWN = 0.3
"""A log may cover other days too, so only this share of a column's names must be the day's."""
SAMPLE_ROWS = 2000


@dataclass(frozen=True)
class LogSurvey:
    """A survey has a log's headings and codes, with the choices that are said or likely."""

    examples: dict[str, str]
    """Each heading has its first cell."""
    codes: Counter[str]
    """These count the rows of each value in the area's column that is no area of the day."""
    choices: LogChoices
    guesses: LogChoices
    """These are the choices that rest on the cells alone, for the user to confirm."""


def survey_log(
    day: Day, timeline: Timeline, source: str | Path | Upload, said: LogChoices
) -> LogSurvey:
    """Complete what the user `said`, or raise InputError if the file cannot be opened."""
    grid, names = log_grid(source, said), DayNames(day, timeline)
    texts = split_table(grid, DECISION_TABLE, [], [])
    headings = texts.header.headings
    cells = {
        heading: [text for row in texts.rows if not says_nothing(text := clean_text(row[at]))]
        for at, heading in enumerate(headings)
        if plain_name(heading)
    }
    columns = {name: headings[at[0]] for name, at in texts.header.places.items() if len(at) == 1}
    free = {heading: own for heading, own in cells.items() if heading not in columns.values()}
    likely = _likely_columns(free, {*columns, *said.columns}, _about_flights(grid), names)
    columns = dict.fromkeys(said.columns, "") | columns | likely
    values = Counter(cells.get(columns.get("area", ""), ()))
    codes = Counter({code: count for code, count in values.items() if not names.area(code)})
    open_codes = [code for code in codes if code not in said.areas]
    areas = areas_by_name(open_codes, list(names.areas))
    taken = {*said.areas.values(), *areas.values(), *map(names.area, values)}
    if rest := [code for code in open_codes if code not in areas]:
        chosen = replace(said, columns=columns).applied_to(grid)
        areas |= _areas_by_drive(
            rest, taken, split_table(chosen, DECISION_TABLE, [], []), names, timeline
        )
    return LogSurvey(
        {heading: own[0] if own else "" for heading, own in cells.items()},
        codes,
        LogChoices(columns, {**areas, **said.areas}),
        LogChoices(likely, areas),
    )


def _about_flights(grid: Grid) -> set[str]:
    """Return the headings that name a flight's own times or stand, which are no decision's."""
    header = find_header(replace(grid, renamed={}), TABLES["arrivals"])
    own = [at for name in ("scheduled", "on_block", "stand") for at in header.places[name]]
    return {header.headings[at] for at in own}


def _likely_columns(
    free: Mapping[str, list[str]], settled: set[str], of_flights: set[str], names: DayNames
) -> dict[str, str]:
    """Give each column that is still open the free heading whose cells fit it best."""

    def is_time(text: str, *, of_day: bool) -> bool:
        read = time_or_none(text) if not text.isdigit() or len(text) > 8 else None
        return bool(read and (read.seconds is not None) == of_day)

    tests: dict[str, Callable[[str], object]] = {
        "flight": lambda text: names.knows("flight", text),
        "container": lambda text: names.knows("container", text),
        "trip": lambda text: names.knows("trip", text),
        "area": lambda text: areas_by_name([text], list(names.areas)),
        "decided_at": lambda text: is_time(text, of_day=True),
        "date": lambda text: is_time(text, of_day=False),
    }
    samples = {
        heading: Counter(own[:: len(own) // SAMPLE_ROWS + 1])
        for heading, own in free.items()
        if own and heading not in of_flights
    }
    found = {}
    for name, fits in tests.items():
        shares = {
            heading: sum(count for text, count in sample.items() if fits(text)) / sample.total()
            for heading, sample in samples.items()
            if name not in settled
        }
        best = max(shares, key=shares.__getitem__, default="")
        if shares.get(best, 0) >= LEAST_SHARE_KNOWN:
            found[name] = best
            del samples[best]
    if "area" not in settled | found.keys():
        # Codes that say nothing still give the column away, as there is about one for each area.
        gaps = {h: abs(len(own) - len(names.areas)) for h, own in samples.items() if len(own) > 1}
        if gaps and min(gaps.values()) <= len(names.areas):
            found["area"] = min(gaps, key=gaps.__getitem__)
    return found


def areas_by_name(codes: list[str], areas: list[str]) -> dict[str, str]:
    """Match each code that only one area is like: 'N' to NORTH, or 'H2' to Hall 2."""

    def words(text: str) -> set[str]:
        return {word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", text.casefold())}

    common = set.intersection(*map(words, areas))
    by_plain = {plain_name(area): area for area in areas}
    found = {}
    for code in filter(plain_name, codes):
        plain = plain_name(code)
        rules = (
            [area for area in areas if words(area) == words(code)],
            [area for area in areas if (words(area) - common) & words(code)],
            [area for name, area in by_plain.items() if name.startswith(plain)],
            [by_plain[name] for name in get_close_matches(plain, by_plain, 2, 0.8)],
        )
        if only := next((fits for fits in rules if len(fits) == 1), None):
            found[code] = only[0]
    return found


def _areas_by_drive(
    codes: list[str], taken: set[str], texts: Texts, names: DayNames, timeline: Timeline
) -> dict[str, str]:
    """Share out the areas that are left so that the drives are shortest, as dispatchers like."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    hub, left = timeline.hub, [area for area in names.areas if area not in taken]
    if len(codes) > len(left):
        return {}
    drives = np.nan_to_num(hub.drive_seconds[:, [names.areas[a] for a in left]], posinf=3600)
    seconds = {code: np.zeros(len(left)) for code in codes}
    for at in range(0, len(texts.rows), len(texts.rows) // SAMPLE_ROWS + 1):
        row = dict.fromkeys(LOG_COLUMNS, "") | {
            n: clean_text(c[at]) for n, c in texts.columns.items()
        }
        with suppress(ValueError):
            stand = timeline.final.stand[names.subject(row)[0]]
            if row["area"] in seconds and stand >= 0:
                seconds[row["area"]] += drives[stand]
    seen = [code for code in codes if seconds[code].any()]
    if not seen:
        return {}
    pairs = zip(*linear_sum_assignment([seconds[code] for code in seen]), strict=True)
    return {seen[code]: left[area] for code, area in pairs}
