"""The public functions that make a day or fit a table to one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date as Date
from datetime import datetime
from pathlib import Path
from typing import Any

from tbp.data.files.read import Hints
from tbp.data.fitting.fit import Fit, fit_log
from tbp.data.fitting.log import EstimateLog, log_of_day, read_estimates
from tbp.data.importers.intake import take_in
from tbp.data.importers.pipeline import import_flights
from tbp.data.importers.profile import CHOICES, Profile, read_profile
from tbp.data.synthetic.assemble import Recipe, generate
from tbp.data.synthetic.samples import is_sample, load_day
from tbp.data.tables.times import DateOrder
from tbp_core.day.day import Day
from tbp_core.model.settings import SettingsError


def generate_day(*, bags: int, seed: int, arrivals: int | None = None, areas: int = 6) -> Day:
    """A synthetic day. The same arguments give the same day."""
    return generate(Recipe(bags=bags, seed=seed, arrivals=arrivals, areas=areas))


def import_day(
    files: str | Path | Sequence[str | Path],
    *,
    airport: str | None = None,
    date: str | None = None,
    bags: int | None = None,
    seed: int = 0,
    dates: DateOrder | None = None,
    columns: Mapping[str, Mapping[str, str]] | None = None,
    timezone: str | None = None,
    times: str | None = None,
    profile: str | Path | None = None,
) -> Day:
    """A day from flight lists in any shape. Its `account` says how they were read.

    Transfers and any tables of a day among the files are used, and the rest is generated.
    `timezone` is the airport's, and `times` says whether times without a mark are "utc" or
    "local". `profile` is the path of a saved profile, which the other arguments overrule.
    """
    day, hints = date_from(date) if date else None, Hints(dates, columns or {})
    chosen = profile_from(
        profile, airport=airport, timezone=timezone, times=times, dates=dates, bags=bags, seed=seed
    )
    paths = list(map(Path, [files] if isinstance(files, str | Path) else files))
    return import_flights(take_in(paths), chosen, wanted=day, hints=hints)


def date_from(text: str) -> Date:
    try:
        return datetime.strptime(str(text), "%Y-%m-%d").date()
    except ValueError:
        raise SettingsError(f"the date must look like 2015-01-02, not {text!r}") from None


def profile_from(path: str | Path | None, *, bags: int | None, **choices: Any) -> Profile:
    """The saved one, if any, overruled by the choices that are given."""
    if choices["times"] not in (None, *CHOICES["times"]):
        raise SettingsError(f"times must be utc or local, not {choices['times']!r}")
    saved = read_profile(Path(path).read_bytes(), str(path)) if path else Profile()
    given = {name: value for name, value in choices.items() if value}
    return replace(saved, bags=saved.bags if bags is None else bags, **given)


def fit_uncertainty(
    sources: Sequence[Day | str | Path],
    *,
    dates: DateOrder | None = None,
    columns: Mapping[str, Mapping[str, str]] | None = None,
) -> Fit:
    """Fit the uncertainty table to days and to logs of estimates."""
    loaded = [s if isinstance(s, Day) or not is_sample(s) else load_day(s) for s in sources]
    paths = [Path(source) for source in loaded if not isinstance(source, Day)]
    logs = [log_of_day(source) for source in loaded if isinstance(source, Day)]
    return fit_log(EstimateLog.joined(logs + read_estimates(paths, Hints(dates, columns or {}))))
