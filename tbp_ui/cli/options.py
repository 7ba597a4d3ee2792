"""Turn the options that several commands have into days, policies and settings."""

import re
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout, suppress
from itertools import islice
from pathlib import Path
from typing import Any

from tbp.data import (
    DISPATCHERS,
    Dispatchers,
    days_in,
    default_settings,
    dispatchers_of,
    is_coming,
    is_sample,
    is_whole_day,
    load_day,
    open_import_files,
    policy_on,
    with_varying_times,
)
from tbp_core.day import Account, Day, InputError, Problem, counted, format_problems
from tbp_core.model import Settings, SettingsError, flatten_settings, with_changes
from tbp_core.policies import BUILT_IN, Policy, import_policy

ONE_DRAW = (
    "it has no actual times, so this is at best one made-up set of them; "
    "`tbp forecast` gives the range to expect"
)


def day_from(options: Namespace) -> Day:
    """Load the day. The output is for results, so a short account goes with the warnings."""
    day = load_day(options.day, **hints_from(options))
    if day.account and not is_sample(options.day[0]):
        print(f"{_in_short(day.account)}; `tbp check` gives the whole account.", file=sys.stderr)
    warn(day.warnings)
    if is_coming(day) and "history" not in options:
        warn([Problem(day.name, ONE_DRAW)])
    return day


def several_days(given: Sequence[str]) -> list[str]:
    """Return the days, if these are two or more or a folder of them, and not one day's files."""
    sources = [day for one in given for day in days_in(one)]
    whole = filter(_is_a_day, sources if len(sources) > 1 else ())
    return sources if len(list(islice(whole, 2))) == 2 else []


def _is_a_day(source: str) -> bool:
    path = Path(source)
    with suppress(InputError):
        packed = path.is_dir() or (path.is_file() and path.suffix.lower() in (".zip", ".xlsx"))
        return is_sample(source) or (packed and is_whole_day(open_import_files([path])))
    return False


def sources_in(given: Sequence[str]) -> list[tuple[str, str]]:
    """Return the days that are given, or are in given folders, as `ask_each_day` takes them."""
    return [(day, "") for one in given for day in days_in(one)]


def refuse_failures(failures: Sequence[str], what: str = "the period") -> None:
    """End a command with an error if any of its days was left out, once the rest is printed."""
    if failures:
        raise InputError([Problem(what, failure) for failure in failures])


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


def pairs_in(given: Sequence[str], flag: str) -> dict[str, str]:
    """Return the values of a flag that is repeated as NAME=VALUE, by their names."""
    pairs = {}
    for text in given:
        name, equals, value = text.partition("=")
        if not equals:
            raise SettingsError(f"{flag} takes NAME=VALUE, not {text!r}")
        pairs[name.strip()] = value.strip()
    return pairs


def policy_from(name: str) -> Policy:
    """Return the built-in policy of this name, or import the user's own."""
    if name == DISPATCHERS:
        return Dispatchers()
    with redirect_stdout(sys.stderr):  # what it prints must stay out of a command's JSON
        return BUILT_IN.get(name) or import_policy(name, Path.cwd().resolve())


def policy_for(name: str | None, *days: Day) -> Policy:
    """Return the named policy for these days. With no name: their dispatchers, or else DET."""
    policy = policy_from(name or (DISPATCHERS if all(map(dispatchers_of, days)) else "det"))
    on_each = [policy_on(day, policy) for day in days]  # which refuses a day that it cannot play
    return on_each[0]


def day_and_settings(
    options: Namespace, stored: Mapping[str, Any] | None = None, *, vary: bool = False
) -> tuple[Day, Settings]:
    """Load the day, and return it with its settings. Bad ones are refused before it is read."""
    settings_from(options, stored)
    day = day_from(options)
    return day, settings_on(day, options, stored, vary=vary)


def settings_on(
    day: Day, options: Namespace, stored: Mapping[str, Any] | None = None, *, vary: bool = False
) -> Settings:
    """Return a day's settings. With `vary`, a spread that is not set is the airport's."""
    usual = with_varying_times(day, default_settings(day)) if vary else default_settings(day)
    return with_changes(usual, changes_from(options, stored))


def settings_from(options: Namespace, stored: Mapping[str, Any] | None = None) -> Settings:
    """Return the defaults, with the changes that `changes_from` finds."""
    return with_changes(Settings(), changes_from(options, stored))


def changes_from(options: Namespace, stored: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Return the `stored` settings by name, overruled by `--set` and then by flags."""
    changes = dict(stored or {})
    changes |= pairs_in(options.set, "--set")
    for name in flatten_settings(Settings()):
        if getattr(options, name, None) is not None:
            changes[name] = getattr(options, name)
    return changes
