"""Join a log's rows into bags. After this step nothing is left of the tags."""

from collections.abc import Sequence

import numpy as np

from tbp.data.baglogs.bag_list import timed_by_scans
from tbp.data.baglogs.scans import NEXT_DAY_SECONDS, NO, SECOND_SCAN, TIMES, UNKNOWN, YES, Columns
from tbp.data.tables.spelling import DAY_SECONDS
from tbp_core.model import Flags, Ints

LONGEST_STAY_SECONDS = 72 * 3600


def bags_of(tables: Sequence[Columns]) -> Columns:
    """Return each bag as it was first booked, with the number of its `rows`."""
    rows = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
    when, rows["guessed"] = timed_by_scans(rows, _time_of_rows(rows))
    order = np.lexsort((rows["loaded"], when, rows["tag"]))
    for name in rows:
        rows[name] = rows[name][order]
    begins = _begins_a_bag(rows, when[order])
    starts, bag = np.flatnonzero(begins), np.cumsum(begins, dtype=np.int32) - 1

    def first(name: str, among: Flags | bool = True) -> np.ndarray:
        cells = rows[name]
        known = ~np.isnan(cells) if cells.dtype.kind == "f" else cells != 0
        return _pick(cells, known & among, starts, np.minimum)

    bags = {name: first(name) for name in ("row", "kind", "inbound", "inbound_date", "onward")}
    # A row that names no flight is about the last one named.
    onward = _filled_down(rows["onward"], begins)
    booked = (onward == bags["onward"][bag]) | (onward == 0)
    bags["onward_date"] = first("onward_date", booked)
    booked &= ~(np.abs(rows["onward_date"] - bags["onward_date"][bag]) > 0)
    bags |= {name: first(name) for name in ("line", "at_area")}
    bags |= {name: first(name, booked) for name in ("makeup", "at_makeup", "flown")}
    bags["at_loading"] = first("at_loading", booked & (rows["loaded"] == YES))
    last_entry = _pick(rows["at_area"], ~np.isnan(rows["at_area"]), starts, np.maximum)
    bags["in_again_after"] = (last_entry - bags["at_area"]).astype(np.float32)
    bags["loaded"] = _outcomes(rows, booked, starts)
    bags["rebooked"] = np.logical_or.reduceat(~booked, starts)
    bags["guessed"] = np.logical_or.reduceat(rows["guessed"], starts)
    bags["rows"] = np.diff(starts, append=len(bag)).astype(np.int32)
    return bags


def _time_of_rows(rows: Columns) -> np.ndarray:
    """Return a time to order the rows by. One with only a date comes last on that date."""
    when = np.fmin.reduce([rows[name] for name in TIMES])
    midnight = DAY_SECONDS * rows["onward_date"].astype(float)
    undated = (when < 2 * DAY_SECONDS) & ~np.isnan(midnight)
    when[undated] += midnight[undated]
    return np.nan_to_num(np.where(np.isnan(when), midnight + DAY_SECONDS - 1, when), nan=1e12)


def _begins_a_bag(rows: Columns, when: np.ndarray) -> Flags:
    """Flag each row that is not about the same bag as the row above it."""
    tag = rows["tag"]
    new_tag = (tag == 0) | (tag != np.roll(tag, 1))
    new_tag[0] = True
    gap = np.where(when < 1e12, when - np.roll(when, 1), 0)

    def before(name: str) -> np.ndarray:
        """Return the tag's last known value above each row."""
        return np.roll(_filled_down(rows[name], new_tag), 1)

    def differs(name: str, earlier: np.ndarray) -> Flags:
        return np.asarray((rows[name] != earlier) & (rows[name] != 0) & (earlier != 0))

    came_on, flew = before("inbound"), np.roll(rows["loaded"] == YES, 1)
    same_inbound = (rows["inbound"] == came_on) & (came_on != 0)
    other_onward = differs("onward", before("onward"))
    next_day = (gap > NEXT_DAY_SECONDS) & rows["enters"] & ~new_tag
    next_day &= before("enters") | ~rows["is_scan"]  # a message may come a day before its bag
    # Some systems give a tag to the same flight every day, and then those that flew return too.
    again = next_day & same_inbound
    if (rows["loaded"] == YES).any() and (again & flew).sum() < (again & ~flew).sum():
        next_day &= ~again | flew
    unrelated = other_onward & ~same_inbound & rows["enters"] & (flew | (rows["inbound"] != 0))
    other_bag = differs("inbound", came_on) | differs("kind", before("kind")) | unrelated
    begins = new_tag | other_bag | next_day | (gap > LONGEST_STAY_SECONDS)
    # A rebooked bag goes in twice, so the next one with its tag may follow it within hours.
    starts = np.flatnonzero(begins)
    went_in = _pick(when, rows["enters"], starts, np.minimum)[np.cumsum(begins) - 1]
    returns = flew & other_onward & rows["enters"] & (gap > SECOND_SCAN)
    return np.asarray(begins | (returns & (when - went_in > NEXT_DAY_SECONDS)))


def _filled_down(cells: np.ndarray, begins: Flags) -> np.ndarray:
    """Fill each empty cell from the one above it, except where a new run of rows begins."""
    return cells[np.maximum.accumulate(np.where((cells != 0) | begins, np.arange(len(cells)), 0))]


def _outcomes(rows: Columns, booked: Flags, starts: Ints) -> np.ndarray:
    """Say whether each bag was loaded on its first flight, and on no other after that."""
    loaded = rows["loaded"]
    # A later scan overrules an earlier one, but of two whole rows one may just be unfinished.
    decides = (loaded == YES) | ((loaded == NO) & rows["is_scan"] & booked)
    last = _pick(((loaded == YES) & booked).astype("i1"), decides, starts, np.maximum)
    told = (loaded != UNKNOWN) | ~booked | (rows["is_scan"] & (loaded == YES).any())
    known = np.logical_or.reduceat(told, starts) & (loaded != UNKNOWN).any()
    return np.where(known, last, UNKNOWN).astype("i1")


def _pick(cells: np.ndarray, among: Flags, starts: Ints, which: np.ufunc) -> np.ndarray:
    """Return each bag's first or last cell among those flagged, or else an empty one."""
    none = len(cells) if which is np.minimum else -1
    at = which.reduceat(np.where(among, np.arange(len(cells), dtype=np.int32), none), starts)
    picked = cells[at % len(cells)]
    picked[at == none] = np.nan if cells.dtype.kind == "f" else 0
    return np.asarray(picked)
