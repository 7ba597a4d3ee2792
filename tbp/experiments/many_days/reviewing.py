"""Replay many days. Each is read only when its turn comes, so memory does not grow with them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tbp.data.files.read import Hints, read_day
from tbp.data.synthetic.samples import is_sample, load_day
from tbp.experiments.cache import Arrays, Store
from tbp.experiments.many_days.day_summary import DaySummary
from tbp.experiments.many_days.patterns import Season
from tbp.experiments.runner import Job, Runner
from tbp_core.day.problems import InputError
from tbp_core.model.settings import Settings
from tbp_core.policies.policy import Policy


def review_days(
    sources: Sequence[tuple[str | Path, str]],
    policy: Policy,
    settings: Settings,
    runner: Runner,
    hints: Hints | None = None,
) -> Season:
    """Review days, each given as a sample or a path, and a name for it or "".

    A day that cannot be read is named in `failures`, and loses no other.
    """
    jobs = [_ReadAndSummarise(*source, policy, settings, hints or Hints()) for source in sources]
    summaries, failures = {}, []
    for at, result in runner.run_each(jobs):
        if isinstance(result, InputError):
            source, name = sources[at]
            failures.append(f"{name or source} was left out: {result.problems[0]}")
        elif isinstance(result, Exception):
            raise result
        else:
            summaries[at] = result
    return Season(dict(sorted(summaries.items())), tuple(sorted(failures)))


@dataclass(frozen=True)
class _ReadAndSummarise(Job):
    """A worker on this computer reads the day itself. For any other, the caller reads it."""

    source: str | Path
    name: str
    policy: Policy
    settings: Settings
    hints: Hints

    def portable(self) -> DaySummary:
        if self.name and not is_sample(self.source):
            day = read_day([Path(self.source)], self.name)
        else:
            day = load_day(self.source, dates=self.hints.dates, columns=self.hints.columns)
        return DaySummary.of(day, self.policy, self.settings)

    def run(self, cache: Store) -> Arrays:
        return self.portable().fetch(cache)
