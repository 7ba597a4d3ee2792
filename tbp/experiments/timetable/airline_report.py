"""Account for one airline's transfer bags over a period, with nothing of any other airline."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from numbers import Real

import numpy as np
import pandas as pd

from tbp.analysis import MISS_BLAME, ON_TIME_MINUTES, Interval, mean_interval
from tbp.experiments.timetable.connecting_times import ConnectingTimes
from tbp.experiments.timetable.day_connections import AMOUNTS, NO_INBOUND
from tbp.experiments.timetable.moved_day import MovedDay
from tbp.experiments.timetable.period import PeriodConnections
from tbp.experiments.timetable.retiming import STEPS, Retiming, RetimingSearch
from tbp_core.day import as_given, counted, one_or_more
from tbp_core.model import SettingsError

USUAL_TARGET = 20.0
"""It is missed bags per 1,000 transfer bags, and only an example until the user gives one."""
CAUSES = MISS_BLAME | {NO_INBOUND: "Not known: the log names no inbound flight"}
FATES = {
    "connected": "Connected",
    "missed": "Missed their flight",
    "cancelled": "Their flight was cancelled",
    "unknown": "The log does not say",
}
OTHER_AIRLINES = "Other airlines"
RETIMED_FLIGHTS = 5
MOST_LISTED = 10
SOONER_MINUTES, FASTER_MINUTES = 10, 5
_COUNTS = ["bags", "missed"]


def retiming_for(period: PeriodConnections, airline: str) -> RetimingSearch:
    """Return the search whose answer an airline's report needs."""
    return RetimingSearch(period, RETIMED_FLIGHTS, airline)


def dates_before(first: date, last: date) -> tuple[date, date]:
    """Return the ends of the period before: as many days, or the months before whole months."""
    end = first - timedelta(1)
    if first.day == 1 and (last + timedelta(1)).day == 1:
        month = 2 * (12 * first.year + first.month - 1) - (12 * last.year + last.month)
        return date(max(1, month // 12), month % 12 + 1, 1), end
    return date.fromordinal(max(1, end.toordinal() - (last - first).days)), end


def require_target(target: object) -> None:
    """Refuse a target that is no number of missed bags per 1,000."""
    if target is not None and not (isinstance(target, Real) and 0 <= float(target) <= 1000):
        raise SettingsError(f"the target must be from 0 to 1,000 missed bags, not {target!r}")


@dataclass(frozen=True, eq=False)
class AirlinePeriod:
    """This is how the bags for an airline's departures did, in a period and in the one before."""

    period: PeriodConnections
    before: PeriodConnections
    airline: str
    retiming: Retiming
    given_target: float | None = None
    given_cost: float | None = None

    def __post_init__(self) -> None:
        require_target(self.given_target)

    @property
    def target(self) -> float:
        return USUAL_TARGET if self.given_target is None else float(self.given_target)

    @property
    def cost_a_bag(self) -> float:
        return float(self.period.days[-1]["cost"] if self.given_cost is None else self.given_cost)

    @property
    def currency(self) -> str:
        return str(self.period.days[-1]["currency"])

    @cached_property
    def totals(self) -> dict[str, float]:
        """Return AMOUNTS and the `connected` bags, with `per_thousand` and their `cost`."""
        sums = self._pairs[AMOUNTS].sum().to_frame().T
        return {str(name): float(one) for name, one in self._with_rates(sums).iloc[0].items()}

    @cached_property
    def days(self) -> pd.DataFrame:
        """List the days of the period before, and then the period's own."""
        parts = [self._by_day(one).assign(period=name) for name, one in self._periods.items()]
        return pd.concat(parts, ignore_index=True)

    @cached_property
    def periods(self) -> pd.DataFrame:
        """Sum up the period before, if the airline had bags then, and the period itself."""
        groups = self.days.groupby("period", sort=False)
        table = groups["date"].agg(["first", "last", "size"]).rename(columns={"size": "days"})
        table["counted_days"] = groups["counted"].sum()
        table = table.join(self._with_rates(groups[AMOUNTS].sum())).reset_index()
        return table[table["bags"] > 0].reset_index(drop=True)

    @cached_property
    def change(self) -> Interval | None:
        """Return the rise in misses per 1,000, with an interval that takes days as the samples."""
        if len(self.periods) < 2:
            return None
        rise, errors = self.periods["per_thousand"].diff().iloc[1], []
        for _, days in self.days.groupby("period"):
            surplus = days["missed"] - days["bags"] * days["missed"].sum() / days["bags"].sum()
            errors.append(mean_interval((1000 * surplus / days["bags"].mean()).to_numpy()).high)
        half = math.hypot(*errors)
        return Interval(rise, rise - half, rise + half)

    @cached_property
    def causes(self) -> pd.DataFrame:
        """Split the missed bags by whose minutes were lost."""
        rows = [(words, self.totals[cause]) for cause, words in CAUSES.items()]
        table = pd.DataFrame(rows, list(CAUSES), ["cause", "missed"])
        table["missed_percent"] = 100 * table["missed"] / max(self.totals["missed"], 1e-9)
        return table[(table.index != NO_INBOUND) | (table["missed"] > 0)]

    @cached_property
    def connections(self) -> pd.DataFrame:
        """List the connections, most missed first. Other airlines' arrivals count as one."""
        pairs = self._pairs
        others = np.where(pairs["arrival"] == "", "Not in the log", OTHER_AIRLINES)
        own = pairs["arrival_airline"] == self.airline
        pairs = pairs.assign(
            arrival=pairs["arrival"].where(own, others),
            minutes=pairs["minutes"].where(own),
            bad_day=pairs["day"].where(pairs["missed"] >= 0.5),
        )
        groups = pairs.groupby(["arrival", "departure"])
        table = groups.agg(
            scheduled_minutes=("minutes", "median"), days_missed=("bad_day", "nunique")
        )
        table = table.join(groups[[*_COUNTS, *CAUSES]].sum())
        main = np.array(list(CAUSES.values()))[table[list(CAUSES)].to_numpy().argmax(axis=1)]
        table["main_cause"] = np.where(table["missed"] > 0, main, "")
        return table.sort_values("missed", ascending=False, kind="stable").reset_index()

    @property
    def worst(self) -> pd.DataFrame:
        """List the worst connections. A few are from other airlines, whose rows are sums."""
        table = self.connections[self.connections["missed"] >= 0.5]
        own = table[table["scheduled_minutes"].notna()]
        others = table[table["arrival"] == OTHER_AIRLINES].head(max(3, MOST_LISTED - len(own)))
        return pd.concat([own.head(MOST_LISTED - len(others)), others]).sort_index()

    @cached_property
    def remedies(self) -> pd.DataFrame:
        """List what would help, by the bags that each would save in such a period. They overlap."""
        period, times = self.period, ConnectingTimes(self.period, airline=self.airline)
        index, unsold = period.flights.index, times.totals["bags_under"]
        sooner, faster, share = 0.0, 0.0, unsold / max(self.totals["bags"], 1)
        for day in period.days:
            moved, flights, moves = (
                MovedDay(day, index, self.airline),
                day.flights,
                np.zeros(len(index)),
            )
            late = (flights["leg"] == "arrival") & (flights["delay"] > ON_TIME_MINUTES)
            moves[moved.numbers[late & (flights["airline"] == self.airline)]] = -SOONER_MINUTES
            sooner += moved.saved(moves)
            faster += float((moved.as_it_was - moved.with_more_time(FASTER_MINUTES)).sum())
        rows = [
            (
                f"Sell no connection under {as_given(times.mct, 'minute')}",
                times.totals["missed_under"],
                f"{counted(unsold, 'bag')} ({share:.1%}) {one_or_more(unsold, 'is', 'are')} no "
                "longer sold",
                "counted" if period.counted_days == len(period.days) else "expected",
            ),
            (
                f"Bring your late arrivals in {SOONER_MINUTES} minutes sooner", sooner,
                f"For those that are over {ON_TIME_MINUTES} minutes late", "expected",
            ),
            (
                f"Handle every bag {FASTER_MINUTES} minutes faster", faster,
                "Quicker unloading, shorter queues or a later close-out", "expected",
            ),
        ]  # fmt: skip
        if (saved := self.retiming.saved) and len(self.retiming.flights):
            few = counted(len(self.retiming.flights), "flight")
            what = f"Retime {few} by up to {STEPS[-1]} minutes"
            takes = "Slots and aircraft rotations, which are not checked"
            rows.append((what, saved.mean * len(period.days), takes, "expected on other days"))
        table = pd.DataFrame(rows, columns=["remedy", "bags_saved", "what_it_takes", "basis"])
        table = table[table["bags_saved"] >= 0.5]
        return table.sort_values("bags_saved", ascending=False, ignore_index=True)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables by title. Their bags and missed bags add up to the period's."""
        figures = ["bags", *FATES, "connected_percent", "per_thousand", *CAUSES, "cost"]
        periods = self.periods[["period", "first", "last", "days", "counted_days", *figures]]
        own = self.days["period"] == "this"
        return {
            "Totals": periods.assign(target=self.target, currency=self.currency),
            "By day": self.days.loc[own, ["date", "counted", *figures]].reset_index(drop=True),
            "By cause": self.causes.reset_index(drop=True),
            "By connection": self.connections,
            "By connection time": ConnectingTimes(self.period, airline=self.airline).by_time,
            "What would help": self.remedies,
            "Flights to retime": self.retiming.flights,
            "Days before": self.days.loc[~own, ["date", "counted", *figures]],
        }

    @property
    def _periods(self) -> dict[str, PeriodConnections]:
        both = {"before": self.before, "this": self.period}
        return {name: period for name, period in both.items() if period.days}

    @cached_property
    def _pairs(self) -> pd.DataFrame:
        return self.period.pairs[self.period.pairs["airline"] == self.airline]

    def _by_day(self, period: PeriodConnections) -> pd.DataFrame:
        sums = period.pairs[period.pairs["airline"] == self.airline].groupby("day")[AMOUNTS].sum()
        table = self._with_rates(sums.reindex(range(len(period.days)), fill_value=0.0))
        names, logged = ([day[fact] for day in period.days] for fact in ("name", "counted"))
        return table.assign(date=period.dates, day=names, counted=np.array(logged, bool))

    def _with_rates(self, sums: pd.DataFrame) -> pd.DataFrame:
        bags, connected = sums["bags"], sums["bags"] - sums[list(FATES)[1:]].sum(axis=1)
        return sums.assign(
            connected=connected,
            connected_percent=100 * connected / bags.where(bags > 0),
            per_thousand=1000 * sums["missed"] / bags.where(bags > 0),
            cost=sums["passenger_flew"] * self.cost_a_bag,
        )
