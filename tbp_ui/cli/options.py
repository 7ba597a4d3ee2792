"""Turn the options that several commands have into days, policies, settings and runners."""

import re
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

from tqdm import tqdm

from tbp import Day, Problem, Settings, load_day
from tbp.data import is_sample
from tbp.experiments import DaskWorkers, LocalWorkers, Progress, Runner, Workers
from tbp_core.day import Account, counted, format_problems
from tbp_core.model import SettingsError, flatten_settings, with_changes
from tbp_core.policies import BUILT_IN, Policy, import_policy
from tbp_ui.storage.home import cache

NO_WORKERS = "The scheduler has no workers. Waiting for one."


def day_from(options: Namespace) -> Day:
    """Load the day. The output is for results, so a short account goes with the warnings."""
    day = load_day(options.day, **hints_from(options))
    if day.account and not is_sample(options.day[0]):
        print(f"{_in_short(day.account)}; `tbp check` gives the whole account.", file=sys.stderr)
    warn(day.warnings)
    return day


def _in_short(account: Account) -> str:
    read = sum(entry.number or 0 for entry in account.of("read"))
    used = sum(e.number or 0 for e in account.of("rows") if e.text.startswith("used"))
    notes = [f"note: {e.source}{': ' if e.source else ''}{e.text}\n" for e in account.of("note")]
    unused = f"; files, sheets and columns not used: {len(account.of('unused'))}"
    return f"{''.join(notes)}Read {counted(read, 'row')} and used {used:,}{unused}"


def warn(warnings: Sequence[Problem]) -> None:
    """Print warnings to standard error."""
    for line in format_problems(warnings).splitlines():
        print(f"warning: {line}", file=sys.stderr)


def hints_from(options: Namespace) -> dict[str, Any]:
    """Return `--dates` and `--map` as the arguments `dates` and `columns` of a reader."""
    columns: dict[str, dict[str, str]] = {}
    for mapping in options.map:
        if not (parts := re.fullmatch(r"(\w+)\.(\w+)=(.+)", mapping)):
            raise SettingsError(f"--map takes TABLE.COLUMN=HEADING, not {mapping!r}")
        columns.setdefault(parts[1], {})[parts[3]] = parts[2]
    return {"dates": options.dates, "columns": columns}


def policy_from(name: str) -> Policy:
    """Return the built-in policy of this name, or import the user's own."""
    with redirect_stdout(sys.stderr):  # what it prints must stay out of a command's JSON
        return BUILT_IN.get(name) or import_policy(name, Path.cwd().resolve())


def settings_from(options: Namespace, stored: Mapping[str, Any] | None = None) -> Settings:
    """Return the `stored` settings or the defaults, overruled by `--set` and then by flags."""
    changes = dict(stored or {})
    for change in options.set:
        name, equals, value = change.partition("=")
        if not equals:
            raise SettingsError(f"--set takes NAME=VALUE, not {change!r}")
        changes[name.strip()] = value.strip()
    for name in flatten_settings(Settings()):
        if getattr(options, name, None) is not None:
            changes[name] = getattr(options, name)
    return with_changes(Settings(), changes)


@contextmanager
def runner_from(options: Namespace, unit: str, *policies: Policy) -> Iterator[Runner]:
    """Open a runner for these policies, with a progress bar that counts its jobs as `unit`."""
    if options.workers is not None and options.workers < 1:
        raise SettingsError("--workers must be at least 1")
    remote = options.scheduler
    workers: Workers = DaskWorkers(remote, policies) if remote else LocalWorkers(options.workers)

    def report(progress: Progress) -> None:
        if bar.total is None:  # what was done before says nothing of the pace
            bar.initial = bar.n = progress.done
        bar.total = progress.total
        bar.set_postfix_str(NO_WORKERS if progress.workerless else "", progress.workerless)
        bar.update(progress.done - bar.n)

    try:
        with (
            tqdm(unit=unit, mininterval=0.5, file=sys.stderr, smoothing=0) as bar,
            Runner(cache(), workers, report) as runner,
        ):
            yield runner
    except KeyboardInterrupt:
        print("Stopped. The same command takes it up again.", file=sys.stderr)
        raise
