"""Decide a table's shape and its columns' roles."""

import re
from dataclasses import replace

from tbp.data.baglogs.headings import is_bag_log, log_columns, with_date_settled
from tbp.data.importers.coded_columns import with_coded_direction, with_codes
from tbp.data.importers.column_doubts import with_column_doubts
from tbp.data.importers.columns import guess_by_contents, guess_columns
from tbp.data.importers.known_source import KnownSource
from tbp.data.importers.layout import Layout, TablePreview, side_in
from tbp.data.importers.minor_columns import guess_after_prefix, guess_terminals
from tbp.data.importers.profile import Profile
from tbp.data.importers.roles import (
    MAIN_ROLES,
    OF_TRANSFERS,
    SIDE_OF_LIST,
    SIDES,
    TIMES,
    Side,
    role_of,
    roles_of,
    split_role,
)
from tbp.data.importers.ssim_schedule import SSIM_SCHEDULE
from tbp.data.importers.us_on_time import US_ON_TIME
from tbp.data.tables.grid import plain_name
from tbp.data.tables.spelling import DAY_SECONDS, time_or_none

KNOWN_SOURCES = [SSIM_SCHEDULE, US_ON_TIME]
_CONNECTIONS = re.compile(r"conn|transfer|umsteig|correspond|conex|ticket|itiner|中转")
_ONLY_OF_CONNECTIONS = {"bags", "passengers"}


def decide_layout(table: TablePreview, profile: Profile, shape: str = "") -> Layout:
    """Find a table's shape and roles: from the profile, else its headings, else its cells.

    A `shape` is one that the other tables suggest, and counts as guessed.
    """
    if not shape and (log := _as_bag_log(table, profile)):
        return log
    layout = _by_headings(table, profile, shape)
    return _settled(
        replace(layout, guessed=layout.guessed | {"shape"}) if shape else layout, profile
    )


def with_lists_of_bags(layouts: list[Layout], profile: Profile) -> list[Layout]:
    """Make a table of tags and flights part of the bag log, if the log's scans lack a flight."""
    scans = {
        at: one
        for at, one in enumerate(layouts)
        if one.shape == "bag_log" and {"tag", "at_event"} <= one.columns.keys()
    }
    flights = {role_of(side, "flight") for side in SIDES}
    lacking = {role for one in scans.values() for role in flights - one.columns.keys()}
    lists = {}
    for at, one in enumerate(layouts):
        if lacking and at not in scans and one.shape in OF_TRANSFERS:
            log = _as_bag_log(one.table, profile, surely=True)
            roles = set(log.columns if log else ())
            if log and {"tag", "departure_flight"} <= roles and lacking & roles:
                lists[at] = log
    if not lists:
        return layouts
    changed = lists | {at: replace(one, flights_elsewhere=True) for at, one in scans.items()}
    return [changed.get(at, one) for at, one in enumerate(layouts)]


def _as_bag_log(table: TablePreview, profile: Profile, *, surely: bool = False) -> Layout | None:
    choice = profile.choice_for(table.sheet.name, table.headings)
    if choice.shape not in ("", "bag_log"):
        return None
    names, roles = (
        list(map(plain_name, table.headings)),
        [*MAIN_ROLES["bag_log"], *roles_of("bag_log")],
    )
    said = {r: names.index(plain_name(h)) for r, h in choice.columns.items() if h and r in roles}
    columns, guessed = log_columns(table, said)
    columns = {role: at for role, at in columns.items() if choice.columns.get(role) != ""}
    if not (surely or choice.shape or is_bag_log(table, columns, guessed)):
        return None
    log = Layout(table, "bag_log", columns, frozenset(guessed), KnownSource(), bool(choice.shape))
    return with_date_settled(log, profile.answers)


def with_both_sides(layout: Layout, profile: Profile, *, alone: bool) -> Layout:
    """Look again at a list while a side has no flights: it may have both, whatever its name.

    One that is not `alone` may be the first of two lists that go by their order.
    """
    table = layout.table
    choice = profile.choice_for(table.sheet.name, table.headings)
    lacks_direction = layout.shape == "movements" and "direction" not in layout.columns
    if not (lacks_direction or (layout.shape in ("", *SIDE_OF_LIST) and not choice.shape)):
        return layout
    legs = _by_headings(table, profile, "legs")
    ends = [legs.columns.get(end) for end in ("origin", "destination")]
    timed = {role_of(side, "scheduled") for side in SIDES} <= legs.columns.keys()
    varied = all(at is not None and len(set(table.values[at].filled)) > 1 for at in ends)
    if timed and varied and not lacks_direction:
        return _settled(legs, profile)
    if choice.columns.get("direction") == "":
        return layout
    wary = not (lacks_direction or (alone and not layout.shape))
    both = with_coded_direction(_by_headings(table, profile, "movements"), wary=wary)
    return _settled(both, profile) if both else layout


def _settled(layout: Layout, profile: Profile) -> Layout:
    said = profile.choice_for(layout.table.sheet.name, layout.table.headings).columns
    return with_codes(with_column_doubts(layout, said, profile.answers), said, profile)


def _by_headings(table: TablePreview, profile: Profile, shape: str) -> Layout:
    choice = profile.choice_for(table.sheet.name, table.headings)
    names = list(map(plain_name, table.headings))
    mapped = {r: names.index(plain_name(h)) for r, h in choice.columns.items() if h}
    columns = guess_columns(table.headings, table.values, profile.airport)
    found = ((one, one.find_columns(table.headings, table.values)) for one in KNOWN_SOURCES)
    source, fixed = next((pair for pair in found if pair[1]), (KnownSource(), {}))
    if fixed:
        given = {*fixed, "date"} if "year" in fixed else set(fixed)
        kept = {"flight", "airline", "date", "status", "stand", "actual"} - given
        columns = {r: at for r, at in columns.items() if split_role(r)[1] in kept} | fixed
    columns = {role: at for role, at in columns.items() if at not in mapped.values()} | mapped
    columns = guess_terminals(columns, table.headings) | columns
    guessed = {} if fixed else guess_by_contents(columns, table.values)
    if not fixed:
        columns = guess_after_prefix(columns | guessed, table, profile.airport) | columns
    guessed = {role: at for role, at in guessed.items() if role not in choice.columns}
    if _named_side(table):  # its A and D may well be concourses
        guessed.pop("direction", None)
    if _is_half_a_bag_log(table, columns):
        shape = "connections"
    shape = choice.shape or shape or source.shape or _shape(table, columns | guessed)
    columns = _for_shape(shape, columns | guessed, mapped)
    if shape == "turns":  # here the 'arrival airport' is where the arrival came from
        ends = {"origin": "destination", "destination": "origin"}
        turned = [
            r for r in ends.keys() & columns.keys() - mapped if side_in(table.headings[columns[r]])
        ]
        columns = {ends[r] if r in turned else r: at for r, at in columns.items()}
    columns = {role: at for role, at in columns.items() if choice.columns.get(role) != ""}
    return Layout(table, shape, columns, frozenset(guessed), source, bool(choice.shape))


def _is_half_a_bag_log(table: TablePreview, columns: dict[str, int]) -> bool:
    """Recognise tags beside only one side's flight, so that scans are not taken for a schedule."""
    flights = [
        table.values[at].filled
        for side in SIDES
        if (at := columns.get(role_of(side, "flight"))) is not None
    ]
    timed = any(split_role(role)[1] in TIMES for role in columns)
    repeats = len(flights) == 1 and len(set(flights[0])) < 0.7 * len(flights[0])
    return repeats and not timed and any(cells.tags for cells in table.values)


def _shape(table: TablePreview, columns: dict[str, int]) -> str:
    def both(name: str) -> bool:
        return all(role_of(side, name) in columns for side in SIDES)

    def constant(role: str) -> bool:
        cells = table.values[columns[role]].filled
        return len(set(cells)) == 1 and len(cells) > 1

    fields = {split_role(role)[1] for role in columns}
    if both("flight"):
        arrivals = table.values[columns["arrival_flight"]].filled
        repeats = len(set(arrivals)) < 0.7 * len(arrivals) and bool(fields & _ONLY_OF_CONNECTIONS)
        named = _CONNECTIONS.search(table.sheet.name.casefold())
        return "turns" if both("scheduled") and not (named or repeats) else "connections"
    if not fields & {*TIMES, "flight"}:
        return f"{side}s" if (side := side_in(table.sheet.name)) else "unused"
    if "direction" in columns:
        return "movements"
    ends = {"origin", "destination"} <= columns.keys()
    timed = {side for side, name in map(split_role, columns) if side and name in TIMES}
    if len(timed) == 1 and "scheduled" not in columns:
        return f"{timed.pop()}s"
    if named_side := _named_side(table):
        return f"{named_side}s"
    if ends and (both("scheduled") or constant("origin") == constant("destination")):
        return "legs"
    if ends:
        return "departures" if constant("origin") else "arrivals"
    if "origin" in columns or "destination" in columns:
        return "arrivals" if "origin" in columns else "departures"
    if both("scheduled"):
        return "legs" if _leaves_first(table, columns) else "turns"
    return f"{timed.pop()}s" if len(timed) == 1 else "departures" if "makeup" in columns else ""


def _named_side(table: TablePreview) -> Side | None:
    sheet = table.sheet
    said = [sheet.name, sheet.key, *map(" ".join, table.titles), sheet.file.stem]
    return next(filter(None, map(side_in, said)), None)


def _leaves_first(table: TablePreview, columns: dict[str, int]) -> bool:
    """Tell legs, which depart and then arrive, from turns, which do the reverse."""
    times = [map(time_or_none, table.values[columns[f"{s}_scheduled"]].cells) for s in SIDES]
    ahead = []
    for came, left in zip(*times, strict=True):
        if came and left and came.seconds is not None and left.seconds is not None:
            gap = came.seconds - left.seconds
            if came.dated and left.dated and came.day_first == left.day_first:
                ahead.append(gap > 0)
            else:
                ahead.append(gap % DAY_SECONDS < DAY_SECONDS / 2)
    return sum(ahead) > 0.7 * len(ahead)


def _for_shape(shape: str, columns: dict[str, int], mapped: dict[str, int]) -> dict[str, int]:
    """Keep only the roles that this shape has a use for. In a plain list they have no side."""
    if shape == "unused":
        return {}
    if shape == "connections":
        useful = {"flight", "airline", "date", "scheduled", *_ONLY_OF_CONNECTIONS}
        return {role: at for role, at in columns.items() if split_role(role)[1] in useful}
    useless = _ONLY_OF_CONNECTIONS | ({"direction"} if shape not in ("movements", "") else set())
    if "date" in columns or "day" not in columns:
        useless |= {"year", "month", "day"}
    columns = {role: at for role, at in columns.items() if split_role(role)[1] not in useless}
    if side := SIDE_OF_LIST.get(shape):
        ranked = sorted(columns, key=lambda role: (role in mapped, split_role(role)[0] == side))
        return {split_role(r)[1]: columns[r] for r in ranked if split_role(r)[0] in (side, None)}
    return columns
