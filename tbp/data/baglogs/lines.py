"""Work out which infeed area each induction line feeds, for the user to confirm.

An induction line is a belt on which bags are put into the system. An area has one or several.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tbp.data import limits
from tbp.data.baglogs.bag_log import BagLog
from tbp.data.baglogs.codes import words_of
from tbp.data.baglogs.rows import could_be_personal
from tbp.data.importers.layout import HOW_TO_SAY
from tbp.data.importers.movements import Movement
from tbp.data.importers.report import ImportReport
from tbp.data.logs.log_choices import areas_by_name
from tbp.data.setups.day_layout import DRIVE
from tbp.data.setups.setup import NO_AREA, Setup
from tbp.data.setups.setup_checks import area_key
from tbp.data.tables.doubts import Doubt
from tbp_core.day import counted, flight_key, listed, quoted

LINE_KEY = "line-"
"""The key of each doubt about a line begins so."""
LANES_KEY = "lanes"
LEAST_BAGS = 10
"""A line with fewer, in a large log, may be a cell that has slipped, and is never named."""
_CHECK_IN = re.compile(r"\b(chk|cki?|ci|check ?in|desk|counter|schalter|bag ?drop|sbd|kiosk)\b")
_LANE = re.compile(r"(.*[^\W_].*?)[-_ ./]+(?:[^\W\d]{0,4} ?\d{1,3}|[A-Z])|(.*[^\W\d_])\d{1,3}")


@dataclass(frozen=True)
class _Group:
    """These lines differ only in their lanes' numbers, as TX1-01 and TX1-02 do."""

    name: str
    lines: list[int]
    bags: int
    is_check_in: bool


def areas_of_lines(
    log: BagLog,
    setup: Setup,
    arrivals: Sequence[Movement],
    answers: Mapping[str, str],
    report: ImportReport,
) -> list[str]:
    """Return an area, NO_AREA or "" for each of the log's names. Without areas, lines name them."""
    key = tuple(setup.area_names), tuple(setup.lines.items()), answers.get(LANES_KEY)
    if key not in log.memo:  # one guess must hold for every date
        groups = _groups(log, setup, answers, its := ImportReport())
        log.memo[key] = groups, _guesses(log, groups, setup, arrivals), its.doubts
    groups, guesses, doubts = log.memo[key]
    report.doubts += doubts
    named = setup.area_names or [group.name for group in groups if not group.is_check_in]
    areas = [""] * len(log.names)
    for group in groups:
        guess, why = guesses[group.name]
        offered = dict.fromkeys(named if setup.areas else [*named, group.name])
        lanes = f" ({counted(len(group.lines), 'line')})" if group.lines[1:] else ""
        doubt = Doubt(
            key=LINE_KEY + group.name,
            source=log.label,
            question=f"{counted(group.bags, 'bag')} went in at {quoted(group.name)}{lanes}. "
            f"Which infeed area is that?{why}",
            options={area: f"it is {area}" for area in offered}
            | {NO_AREA: "it is no infeed area, but a check-in or the like"},
            answer=guess,
            sure=not why,
        )
        report.lines[group.name] = report.ask(doubt, answers)
        for line in group.lines:
            areas[line] = report.lines[group.name]
    said = (
        f"{quoted(n)} feeds {'no infeed area' if a == NO_AREA else a}"
        for n, a in report.lines.items()
    )
    if groups:
        report.note(log.label, f"of its induction lines, {listed(list(said), 20)}")
    return areas


def _groups(
    log: BagLog, setup: Setup, answers: Mapping[str, str], report: ImportReport
) -> list[_Group]:
    line, size = log.bags["line"].to_numpy(), len(log.names)
    bags = np.bincount(line, minlength=size)
    transfers = np.bincount(line[log.surely_transfers], minlength=size)
    least = min(LEAST_BAGS, 1 + len(line) // 1000)
    used = {
        at: log.names[at]
        for at in np.flatnonzero(bags >= least).tolist()
        if at and not could_be_personal(log.names[at])
    }
    # Tight or odd bags are put in at a check-in too, and local ones at a transfer line.
    by_share = transfers.any()
    local = {
        at for at, name in used.items()
        if (5 * transfers[at] < bags[at] if by_share else _CHECK_IN.search(words_of(name)))
    }  # fmt: skip
    feeding = {at: name for at, name in used.items() if at not in local}
    names = _shortened(feeding, setup)
    if len(set(names.values())) < len(feeding):
        doubt = Doubt(
            key=LANES_KEY,
            source=log.label,
            question="Some induction lines' names differ only at the end. Are they one area's?",
            options={"together": "they feed one area", "apart": "each may feed another"},
            answer="together",
            sure=True,
        )
        names = names if report.ask(doubt, answers) == "together" else feeding
    names |= {at: _stem(used[at]) if _stem(used[at]) not in names.values() else used[at]
              for at in local}  # fmt: skip
    lines = {name: [at for at in names if names[at] == name] for name in names.values()}
    if len(lines) > 2 * limits.AREAS:
        raise report.refuse(log.label, f"has {len(lines):,} induction lines. {HOW_TO_SAY}")
    groups = (_Group(n, own, int(bags[own].sum()), own[0] in local) for n, own in lines.items())
    return sorted(groups, key=lambda group: (group.is_check_in, _natural(group.name)))


def _shortened(lines: Mapping[int, str], setup: Setup) -> dict[int, str]:
    """Cut the lanes' numbers off the lines' names, as far as leaves a name for each area."""
    known = set(map(area_key, [*setup.area_names, *setup.lines]))
    by_stem = {at: n if area_key(n) in known else _stem(n) for at, n in lines.items()}
    if known.issuperset(map(area_key, by_stem.values())):
        return by_stem
    by_digits = (
        {at: re.sub(rf"(?<=\d)\d{{{cut}}}$", "", name) for at, name in lines.items()}
        for cut in (2, 1)
    )
    least = min(len(setup.areas) or 2, len(lines))
    # An area of the set-up may be unused, so two stems are better than many lanes.
    if by_stem != lines and len(set(by_stem.values())) > 1:
        return by_stem
    ways = (way for way in (by_stem, *by_digits) if least <= len(set(way.values())) < len(lines))
    return next(ways, dict(lines))


def _stem(line: str) -> str:
    found = _LANE.fullmatch(line)
    return (found[1] or found[2]).rstrip("-_ ./") if found else line


def _natural(name: str) -> str:
    return re.sub(r"\d+", lambda number: number[0].zfill(9), name.casefold())


def _guesses(
    log: BagLog, groups: Sequence[_Group], setup: Setup, arrivals: Sequence[Movement]
) -> dict[str, tuple[str, str]]:
    """Return each group's likely area, with the grounds for it unless it is beyond doubt."""
    spelt = {area_key(area): area for area in setup.area_names}
    found = {}
    for group in groups:
        if (said := setup.lines.get(group.name)) in (NO_AREA, *setup.area_names):
            found[group.name] = str(said), ""
        elif area_key(group.name) in spelt:
            found[group.name] = spelt[area_key(group.name)], ""
        elif group.is_check_in or not setup.areas:
            found[group.name] = NO_AREA if group.is_check_in else group.name, ""
    open_ = [group.name for group in groups if group.name not in found]
    for name, area in _by_name(open_, setup.area_names).items():
        found[name] = area, " The guess goes by its name."
    if rest := [group for group in groups if group.name not in found]:
        taken = {area for area, _ in found.values()}
        free = [area for area in setup.area_names if area not in taken]
        areas = free if len(free) >= len(rest) else setup.area_names
        found |= _by_evidence(log, rest, areas, setup, arrivals)
    return found


def _by_name(names: list[str], areas: list[str]) -> dict[str, str]:
    """Match names that are alike. A number counts only if all match, as TX2 need not be T2 East."""
    found = areas_by_name(names, areas) if names else {}
    if len(set(found.values())) == len(names):
        return found
    letters = {name: re.sub(r"\d", "", name) for name in found}
    by_letters = (
        areas_by_name([own for own in letters.values() if len(own) > 1], areas) if found else {}
    )
    return {name: area for name, area in found.items() if by_letters.get(letters[name]) == area}


def _by_evidence(
    log: BagLog,
    groups: Sequence[_Group],
    areas: Sequence[str],
    setup: Setup,
    arrivals: Sequence[Movement],
) -> dict[str, tuple[str, str]]:
    """Match lines and areas by the drives, as dispatchers like them short, or else by size."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    cost, why = np.zeros((len(groups), len(areas))), " Their order is the only clue."
    shifts = setup.roster.shifts if setup.roster else ()
    people = np.array([sum(s.people for s in shifts if s.area == area) for area in areas], float)
    if np.ptp(drives := _drive_minutes(log, groups, areas, setup, arrivals), axis=1).any():
        cost, why = drives, " The guess makes the drives shortest."
    elif np.ptp(people) > 0.1 * people.max():
        bags = np.array([group.bags for group in groups])
        cost = (bags[:, None] / bags.sum() - people / people.sum()) ** 2
        why = " The guess gives the most bags to the area with the most people."
    cost += 1e-9 * np.subtract.outer(range(len(groups)), range(len(areas))) ** 2
    chosen = cost.argmin(axis=1)
    own, its = linear_sum_assignment(cost)
    chosen[own] = its
    return {group.name: (areas[at], why) for group, at in zip(groups, chosen, strict=True)}


def _drive_minutes(
    log: BagLog,
    groups: Sequence[_Group],
    areas: Sequence[str],
    setup: Setup,
    arrivals: Sequence[Movement],
) -> np.ndarray:
    """Return how long all bags of each group would have been driven to each area."""
    times, minutes = DRIVE.times(setup), dict[tuple[str, str], list[float]]()
    places = {flight_key(one.flight): (one.cell("stand"), one.cell("terminal")) for one in arrivals}
    for stand, terminal in set(places.values()):
        found = times.of(stand, areas, terminal)
        minutes[stand, terminal] = [min(found[area].minutes.value, 60) for area in areas]
    none = [0.0] * len(areas)
    by_flight = np.array([minutes[places[n]] if n in places else none for n in log.names])
    inbound: pd.Series = log.bags["inbound"]
    counts = [
        np.bincount(inbound[log.bags["line"].isin(group.lines)], minlength=len(log.names))
        for group in groups
    ]
    return np.asarray(np.array(counts) @ by_flight)
