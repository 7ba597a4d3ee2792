"""These public functions look at a period's timetable, for the airport or for one airline."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from tbp.api.arguments import on_top, past_days_given, policy_given
from tbp.data import DaySource, as_list, usual_policy
from tbp.experiments import (
    USUAL_FLIGHTS,
    AirlinePeriod,
    ConnectingTimes,
    DayAnswers,
    PeriodConnections,
    Retiming,
    RetimingSearch,
    connections_of,
    require_flights,
    require_mct,
    require_target,
    retiming_for,
    run_here,
)
from tbp_core.day import Day
from tbp_core.model import Settings
from tbp_core.policies import PolicyFunction


@dataclass(frozen=True, kw_only=True, eq=False)
class Connections:
    """These are a period's connections, as `review_connections` finds them.

    Attributes:
        mct: The minimum connecting time that was tried, in minutes.
        bags_under: The period's bags that were scheduled with less time.
        missed_under: Those of them that missed.
        retiming_saves: The bags a day that retiming saves on days that had no part in the choice,
            as a mean with the ends of its 95% interval. It is None for a single day.
        basis: A sentence on whether missed bags are counted or expected.
        tables: "By connection time", "Connecting times", "By airline", "By terminals" and
            "Flights to retime".
    """

    mct: float
    bags_under: float
    missed_under: float
    retiming_saves: tuple[float, float, float] | None
    basis: str
    tables: dict[str, pd.DataFrame]

    def __repr__(self) -> str:
        under = f"bags_under={self.bags_under:g}, missed_under={self.missed_under:g}"
        return f"Connections(mct={self.mct:g}, {under})"


@dataclass(frozen=True, kw_only=True, eq=False)
class AirlineReport:
    """This is how one airline's bags did, as `report_airline` finds it.

    Attributes:
        airline: Its name, as the days have it.
        basis: A sentence on whether missed bags are counted or expected.
        tables: The sheets of the report's workbook by title, of which "Totals" is the first.
    """

    airline: str
    basis: str
    tables: dict[str, pd.DataFrame]

    def __repr__(self) -> str:
        return f"AirlineReport(airline={self.airline!r}, tables={list(self.tables)})"


def review_connections(
    days: DaySource | Iterable[DaySource],
    policy: str | PolicyFunction | None = None,
    settings: Settings | None = None,
    *,
    mct: float | None = None,
    airline: str | None = None,
    terminals: tuple[str, str] | None = None,
    flights: int = USUAL_FLIGHTS,
    pinned: Iterable[str] = (),
) -> Connections:
    """Count bags and misses by scheduled connection time, and find the flights to retime.

    Args:
        days: A day or several, each anything that `load_day` takes, or a folder of days.
        policy: What chooses the areas on a day with no bag log, as in `review_days`.
        settings: Whatever differs here from `Settings()` overrules each day's own settings.
        mct: The minimum connecting time to try; by default 10 minutes over the shortest sold.
        airline: A name or code. Only the bags for its departures count, and only its flights move.
        terminals: Count only the bags from the first to the second. The retiming is not narrowed.
        flights: The most flights to retime, each by up to 15 minutes.
        pinned: Flights that must not move.

    Example:
        >>> found = tbp.review_connections("small", "nearest", mct=60, flights=0)
        >>> 0 < found.missed_under < found.bags_under
        True
    """
    require_mct(mct)
    require_flights(flights)
    period = _period(past_days_given(days), policy, settings)
    own = None if airline is None else period.find_airline(airline)
    times = ConnectingTimes(period, mct, own, (terminals[0], terminals[1]) if terminals else None)
    retiming = _answered(RetimingSearch(period, flights, own, tuple(as_list(pinned))))
    return Connections(
        mct=times.mct,
        bags_under=times.totals["bags_under"],
        missed_under=times.totals["missed_under"],
        retiming_saves=retiming.saved,
        basis=period.basis,
        tables=times.tables | {"Flights to retime": retiming.flights},
    )


def report_airline(
    days: DaySource | Iterable[DaySource],
    airline: str,
    *,
    before: DaySource | Iterable[DaySource] = (),
    target: float | None = None,
) -> AirlineReport:
    """Account for the bags on an airline's departures over a period, and for no other's.

    Args:
        days: A day or several, each anything that `load_day` takes, or a folder of days.
        airline: Its name, or the code of its flight numbers.
        before: The days of the period before, to compare with.
        target: Missed bags per 1,000 transfer bags. The default, 20, is only an example.

    Example:
        >>> report = tbp.report_airline("small", "XH")
        >>> report.airline, report.tables["By cause"].columns.tolist()
        ('Hubwing', ['cause', 'missed', 'missed_percent'])
    """
    require_target(target)
    period, given = _period(past_days_given(days)), as_list(before)
    own, earlier = period.find_airline(airline), _period(past_days_given(given) if given else [])
    report = AirlinePeriod(period, earlier, own, _answered(retiming_for(period, own)), target)
    return AirlineReport(airline=own, basis=period.basis, tables=report.tables)


def _period(
    days: list[Day], policy: str | PolicyFunction | None = None, settings: Settings | None = None
) -> PeriodConnections:
    chosen = None if policy is None else policy_given(policy)
    asked = [connections_of(d, chosen or usual_policy(d), on_top(settings, d)) for d in days]
    return PeriodConnections.of(DayAnswers(dict(enumerate(run_here(asked)))))


def _answered(search: RetimingSearch) -> Retiming:
    return Retiming(search, run_here([search])[0])
