"""Replay many days on every core. Each is read in its worker, so memory does not grow with them."""

import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import as_completed
from pathlib import Path

from tbp.data.files.read import Hints, read_day
from tbp.data.synthetic.samples import is_sample, load_day
from tbp.experiments.cache import Arrays, Cache
from tbp.experiments.many_days.day_summary import summary_of
from tbp.experiments.many_days.patterns import Season
from tbp.experiments.workers import cores, local_workers
from tbp_core.day.problems import InputError
from tbp_core.model.settings import Settings
from tbp_core.policies.policy import Policy

Source = tuple[str | Path, str]
"""A sample's name or a day's path, and a name for it or nothing."""


def review_days(
    sources: Sequence[Source],
    policy: Policy,
    settings: Settings,
    cache: Cache,
    *,
    hints: Hints | None = None,
    workers: int | None = None,
    progress: Callable[[], object] = lambda: None,
) -> Season:
    """A day that cannot be read is named in `failures`, and loses no other."""
    found, failures = {}, []
    with local_workers(min(workers or cores(), len(sources))) as (executor, _):
        given = pickle.dumps(policy), settings, cache, hints or Hints()
        running = {
            executor.submit(_summary, one[0], one[1], *given): at for at, one in enumerate(sources)
        }
        for future in as_completed(running):
            if isinstance(result := future.result(), str):
                failures.append(result)
            else:
                found[running[future]] = result
            progress()
    return Season(dict(sorted(found.items())), tuple(sorted(failures)))


def _summary(
    source: str | Path, name: str, policy: bytes, settings: Settings, cache: Cache, hints: Hints
) -> Arrays | str:
    try:
        if name and not is_sample(source):
            day = read_day([Path(source)], name)
        else:
            day = load_day(source, dates=hints.dates, columns=hints.columns)
    except InputError as error:
        return f"{name or source} was left out: {error.problems[0]}"
    return summary_of(day, policy, settings, cache)
