"""Add up the checks of some days, and judge whether the replay agrees with what happened."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tbp.experiments.checking.day_check import AMOUNTS, DayCheck, connection_labels, fed_alike
from tbp.experiments.checking.suspects import HOURS, KEYS, KINDS, RATE, is_off

OFF_SHARE = 0.1
"""The replay's missed bags are off beyond this share, unless chance allows for more."""
OFF_FED_SHARE = 0.2
"""Its load is off if more than this share of the bags goes in at another quarter-hour."""
LEAST_SUSPECT_SHARE = 0.05
"""Wrong times count against the set-up once this share of the bags has them."""
EXPLAINS = 1 / 3
"""The drivers count against it if they make this share of a gap."""


def differ(observed: float, replayed: float, share: float = OFF_SHARE) -> bool:
    """Tell whether two counts differ by more than a share, and than three standard deviations."""
    return bool(
        abs(replayed - observed) > max(share * observed, 3 * max(observed, replayed) ** 0.5)
    )


@dataclass(frozen=True, eq=False)
class Agreement:
    """An agreement says how well some days' replays match their bag logs."""

    checks: Sequence[DayCheck]

    @cached_property
    def days(self) -> pd.DataFrame:
        """List every day with its totals, by date. The index is its place among the checks."""
        days = pd.concat([check.about for check in self.checks], ignore_index=True)
        return days.sort_values("date", kind="stable")

    @cached_property
    def judged(self) -> pd.DataFrame:
        """List the days that the verdict rests on: those not learnt from, if there are any."""
        logged = self.days[self.days["has_log"]]
        return logged[~logged["learnt_from"]] if not logged["learnt_from"].all() else logged

    @property
    def is_evidence(self) -> bool:
        return not self.judged["learnt_from"].all()

    @cached_property
    def counted(self) -> pd.DataFrame:
        """List the judged days whose logs say which bags missed, comparing only those bags."""
        days = self.judged.dropna(subset="observed_missed")
        return days.assign(replayed_missed=days["replayed_missed"] - days["uncounted"])

    @property
    def observed(self) -> float:
        return float(self.counted["observed_missed"].sum())

    @property
    def replayed(self) -> float:
        return float(self.counted["replayed_missed"].sum())

    @cached_property
    def error(self) -> float:
        """Return by what share a day's missed bags are off on average, or NaN."""
        observed, replayed = self.counted["observed_missed"], self.counted["replayed_missed"]
        return float(((replayed - observed).abs() / observed.clip(lower=1)).mean())

    @cached_property
    def misses_are_off(self) -> bool:
        if self.counted.empty:
            return False
        a_day = self.observed / len(self.counted)
        return differ(self.observed, self.replayed) or differ(a_day, a_day * (1 + self.error))

    @cached_property
    def fed_elsewhere(self) -> float:
        """Return the share of the bags that the replay has in another area or quarter-hour."""
        fed = self._joined("fed_in")
        return float(1 - fed_alike(fed) / fed["observed_bags"].sum()) if len(fed) else np.nan

    @cached_property
    def drivers_are_too_few(self) -> bool:
        """Tell whether waits for the set-up's drivers make up much of what is off."""
        gap = self.replayed - self.observed
        if self.misses_are_off and abs(gap + self.change("drivers")) < (1 - EXPLAINS) * gap:
            return True
        if not self.fed_elsewhere > OFF_FED_SHARE:
            return False
        mended = (
            self.judged["fed_change_drivers"].sum() / self._joined("fed_in")["observed_bags"].sum()
        )
        return bool(mended > EXPLAINS * self.fed_elsewhere)

    @cached_property
    def figures(self) -> pd.DataFrame:
        """List the set-up's figures beside the measured ones, and flag those that are `off`."""
        rows = self._joined("figures")
        values = ["in_setup", "measured"]
        sums = rows.assign(**{name: rows[name] * rows["samples"] for name in values})
        sums = sums.groupby(KEYS, as_index=False, sort=False).sum()
        table = sums.assign(**{name: sums[name] / sums["samples"] for name in values})
        return table.assign(off=is_off(table))

    @cached_property
    def suspects(self) -> list[str]:
        """List the kinds of figure that are off, the one that moves the missed bags most first."""
        found = {}
        for kind, rows in self.figures.groupby("figure"):
            share = rows.loc[rows["off"], "bags"].sum() / rows["bags"].sum()
            if share >= LEAST_SUSPECT_SHARE or (share and kind in (RATE, HOURS)):
                # A replay holds bags back at a closed area, which spoils every other figure.
                found[str(kind)] = np.inf if kind == HOURS else abs(self.change(str(kind)))
        return sorted(found, key=lambda kind: -found[kind])

    def change(self, kind: str) -> float:
        """Return what a kind of figure, "all" or "drivers" adds to the misses if corrected."""
        return float(self.counted[f"change_{kind}"].sum())

    @property
    def agrees(self) -> bool | None:
        """Tell whether nothing is off, or return None if nothing could be checked."""
        if self.counted.empty and np.isnan(self.fed_elsewhere):
            return None
        return not (self.misses_are_off or self.suspects or self.fed_elsewhere > OFF_FED_SHARE)

    def misses_by(self, grouping: str) -> pd.DataFrame:
        """Return AMOUNTS by "airline", "arrival", "departure" or "connection", as its `name`."""
        rows = self._joined("misses")
        table = rows[rows["grouping"] == grouping].groupby("name")[AMOUNTS].sum()
        if grouping == "connection":
            return table.reindex([n for n in connection_labels() if n in table.index]).reset_index()
        apart = (table["replayed_missed"] - table["observed_missed"]).abs()
        return table.loc[apart.sort_values(ascending=False, kind="stable").index].reset_index()

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Return every table of the check by its title, or none if no day has a log."""
        if self.judged.empty:
            return {}
        days = self.days[["date", *AMOUNTS, "learnt_from"]].reset_index(drop=True)
        flights = [self.misses_by(leg).assign(leg=leg) for leg in ("arrival", "departure")]
        by_flight = pd.concat(flights).rename(columns={"name": "flight"})
        apart = (by_flight["replayed_missed"] - by_flight["observed_missed"]).abs().to_numpy()
        figures = self.figures.assign(figure=self.figures["figure"].map(KINDS))
        figures = figures[figures["off"] | (self.figures["figure"] != HOURS)]
        return {
            "Check by day": days,
            "Check by airline": self.misses_by("airline").rename(columns={"name": "airline"}),
            "Check by flight": by_flight.iloc[np.argsort(-apart, kind="stable")].reset_index()[
                ["flight", "leg", *AMOUNTS]
            ],
            "Check by connection time": self.misses_by("connection").rename(
                columns={"name": "connection_time"}
            ),
            "Check of bags fed in": pd.concat(
                [self.checks[at].fed_in for at in self.days.index], ignore_index=True
            ),
            "Check of the set-up": figures.drop(columns="samples")
            .astype({"bags": int})
            .sort_values(["off", "figure", "bags"], ascending=[False, True, False])
            .reset_index(drop=True),
        }

    def _joined(self, table: str) -> pd.DataFrame:
        own = [getattr(self.checks[at], table) for at in self.judged.index]
        return pd.concat([one for one in own if len(one)] or [getattr(self.checks[0], table)[:0]])
