"""Check that a set-up can be true, whether it came from a file, a form or sheets."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product

from tbp.data import limits
from tbp.data.importers.time_zones import zone_named
from tbp.data.setups.curve_points import POINTS
from tbp.data.setups.drivers import drivers_from
from tbp.data.setups.setup import NO_AREA, Area, Setup
from tbp.data.tables.figures import FIGURES, assumed_figure, up_to_date
from tbp.data.tables.grid import plain_name
from tbp_core.day import TABLES, InputError, Problem, as_given, listed, quoted, suggestion

LEVELS = ("desired_percent", "queue1_percent", "queue2_percent")
LONGEST_NAME, LONGEST_MINUTES = 80, 1440


def checked(setup: Setup, source: str) -> Setup:
    """Return the set-up with each area spelt one way, or raise InputError with every problem."""
    areas = tuple(area._replace(name=" ".join(area.name.split())) for area in setup.areas)
    own = {n: one for n, one in setup.figures.items() if up_to_date(n, one) != assumed_figure(n)}
    setup = replace(setup, name=" ".join(setup.name.split()), areas=areas, figures=own)
    spelling = {area_key(name): name for name in setup.area_names}

    def spelt(area: str) -> str:
        return spelling.get(area_key(area), area)

    drives, belts = (
        {(" ".join(place.split()), spelt(area)): one for (place, area), one in times.items()}
        for times in (setup.drives, setup.belts)
    )
    if roster := setup.roster:
        shifts = tuple(shift._replace(area=spelt(shift.area)) for shift in roster.shifts)
        roster = replace(roster, shifts=shifts)
    setup = replace(setup, drives=drives, belts=belts, roster=roster)
    if causes := list(dict.fromkeys(_faults(setup))):
        raise InputError([Problem(source, cause) for cause in causes])
    pairs = (
        *setup.replaced.drives,
        *setup.replaced.belts,
        *(setup.habit.shares if setup.habit else ()),
    )
    named = {*setup.lines.values(), *(area for _, area in pairs)}
    setup = setup.following({area: spelt(area) for area in named if area_key(area) in spelling})
    dates = tuple(sorted(set(setup.learnt_from)))
    return replace(setup, drivers=drivers_from(setup.drivers), learnt_from=dates)


def area_key(name: str) -> str:
    """Return one spelling for an area, the same for 'T2 Ost' and 't2-ost'."""
    return plain_name(name) or name.strip()


def unknown_areas(named: Iterable[str], setup: Setup) -> list[str]:
    """Say of each name that is none of the set-up's areas that it is not."""
    areas = setup.area_names
    known, every = set(map(area_key, areas)), listed([quoted(name) for name in areas], 12)
    return [
        f"{quoted(name)} is no area of this airport, which has {every}{suggestion(name, areas)}"
        for name in dict.fromkeys(named)
        if area_key(name) not in known
    ]


def levels_of(setup: Setup, area: Area) -> list[float]:
    """Return an area's three levels, which are the airport's unless it has its own."""
    own = (area.desired_percent, area.queue1_percent, area.queue2_percent)
    return [setup.figure(n).value if v is None else v for n, v in zip(LEVELS, own, strict=True)]


def _faults(setup: Setup) -> Iterator[str]:
    if not 0 < len(setup.name) <= LONGEST_NAME:
        yield f"the airport needs a name of at most {LONGEST_NAME} letters"
    if not 0 < len(setup.areas) <= limits.AREAS or not all(setup.area_names):
        yield f"it needs the names of 1 to {limits.AREAS} infeed areas"
        return
    times_named = Counter(map(area_key, setup.area_names))
    for name in (name for name in setup.area_names if times_named[area_key(name)] > 1):
        yield f"the area {quoted(name)} is named twice"
    if not 0 < len(setup.currency) <= 5:
        yield f"the currency must be a short code such as EUR, not {quoted(setup.currency)}"
    try:
        _ = setup.timezone and zone_named(setup.timezone)
    except ValueError as error:
        yield str(error)
    try:
        drivers_from(setup.drivers)
    except ValueError as error:
        yield f"drivers: {error}"
    for name, (value, _) in setup.figures.items():
        if not (least := FIGURES[name].least) <= value <= (most := FIGURES[name].most):
            yield f"{name} must be from {as_given(least)} to {most:,.0f}, not {as_given(value)}"
    for area in setup.areas:
        desired, short, long = levels_of(setup, area)
        if not 0 <= desired <= 100 <= short <= long:
            yield f"the levels of {quoted(area.name)} must rise: desired, 100%, queue1, queue2"
        if (area.x is None) != (area.y is None):
            yield f"the place of {quoted(area.name)} needs both x and y"
    for what, times in (("drive", setup.drives), ("belt", setup.belts)):
        yield from (f"{what} times: {c}" for c in unknown_areas((a for _, a in times), setup))
        for (place, _), (minutes, _) in times.items():
            if not place:
                yield f"a row of {what} times names no place"
            elif not (0 <= minutes <= LONGEST_MINUTES or minutes == math.inf):
                yield f"a {what} time of {quoted(place)} cannot be {as_given(minutes, 'minute')}"
    if setup.roster:
        yield from (f"the roster: {cause}" for cause in unknown_areas(setup.roster.areas, setup))
    fed = (area for area in setup.lines.values() if area != NO_AREA)
    yield from (f"lines: {cause}" for cause in unknown_areas(fed, setup))
    yield from _faults_of_learnt(setup)


def _faults_of_learnt(setup: Setup) -> Iterator[str]:
    if setup.missed_curve and not setup.missed_curve.is_sound:
        yield f"the missed curve needs {POINTS} rising minutes, with falling chances from 1 to 0"
    if habit := setup.habit:
        if not all(0 <= share <= 1 for share in habit.shares.values()):
            yield "the shares of the habit must be from 0 to 1"
        if not 0 <= habit.queue_aversion <= 100:
            yield "queue_aversion must be from 0 to 100"
    rows = setup.estimate_errors
    if len({row.get("lead_minutes") for row in rows}) < len(rows):
        yield "estimate errors: two rows have the same lead_minutes"
    for row, column in product(rows, TABLES["uncertainty"].columns):
        least, most = column.minimum or 0, column.maximum or math.inf
        if column.name not in row and not column.optional:
            yield f"estimate errors: a row has no {column.name}"
        elif not least <= row.get(column.name, least) <= most:
            yield f"estimate errors: {column.name} cannot be {as_given(row[column.name])}"
