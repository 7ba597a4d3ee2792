"""Describe the public API and the command line as data, on a release's code or on today's."""

import argparse
import dataclasses
import inspect
import warnings
from pathlib import Path

import tbp_core
from tbp_ui.cli.parser import build_parser

TINY = Path(__file__).parents[1] / "data" / "tiny"
FREE_DEFAULTS = {"moves_per_trip"}
"""The search's effort is no promise."""


def lost(pinned, now, path=""):
    """List what `pinned` has and `now` lacks. Additions pass, but for a new needed argument."""
    if isinstance(pinned, dict) and isinstance(now, dict):
        gone = [f"{path}/{key}" for key in pinned if key not in now]
        kept = [key for key in pinned if key in now]
        return gone + [x for key in kept for x in lost(pinned[key], now[key], f"{path}/{key}")]
    if isinstance(pinned, list) and isinstance(now, list):
        if path.endswith("/needs"):
            return [f"{path} {name} too" for name in now if name not in pinned]
        return [f"{path}/{name}" for name in pinned if name not in now]
    return [] if pinned == now else [f"{path} was {pinned!r} and is {now!r}"]


def api():
    found = {name: describe(getattr(tbp_core, name)) for name in tbp_core.__all__}
    return found | {"Observation": _members(tbp_core.Observation)}


def describe(thing):
    if not callable(thing):
        return list(thing)
    if not inspect.isclass(thing):
        return _call(thing)
    return (_call(thing) if inspect.isfunction(thing.__init__) else {}) | _members(thing)


def _members(thing):
    """Describe a class without its constructor, which is enough if only tbp makes one."""
    ours = [base for base in thing.__mro__ if base.__module__ != "builtins"]
    names = {name for base in ours for name in vars(base)}
    if dataclasses.is_dataclass(thing):
        names |= {field.name for field in dataclasses.fields(thing)}
    members = {
        name: _call(member) if inspect.isroutine(member) and callable(member) else "value"
        for name in sorted(names)
        if not name.startswith("_")
        for member in [getattr(thing, name, None)]
    }
    bases = [base.__name__ for base in thing.__mro__ if base not in ours]
    return {"members": members, "bases": bases}


def _call(function):
    arguments, needs = {}, []
    for at, (name, given) in enumerate(inspect.signature(function).parameters.items()):
        about = arguments[name] = {}
        if given.kind in (given.VAR_POSITIONAL, given.VAR_KEYWORD):
            about["kind"] = given.kind.name
            continue
        if given.kind != given.KEYWORD_ONLY:
            about["position"] = at
        if given.kind != given.POSITIONAL_ONLY:
            about["by_name"] = True
        if given.default is given.empty:
            needs.append(name)
        elif isinstance(given.default, int | float | str | tuple) and name not in FREE_DEFAULTS:
            default = given.default
            about["default"] = repr(default) if isinstance(default, tuple) else default
    return {"arguments": arguments, "needs": needs}


def results():
    """Describe what signatures do not show: columns, keys, and the objects inside results."""
    day, settings, seen = tbp_core.load_day(TINY), tbp_core.Settings(every=10), {}

    def policy(observation):
        for name in ("load", "queue", "capacity", "options"):
            seen[f"Observation.{name}"] = _frame(getattr(observation, name))
        seen["Observation.now"] = type(observation.now).__name__
        for flight in observation.flights:
            seen["Observation.flights"] = _record(flight)
        return {}

    with warnings.catch_warnings(action="ignore"):  # of the trips that it leaves out
        corrections = tbp_core.replay_day(day, policy, settings).corrections
    runs = tbp_core.plan_direct_runs(day, 1, "det", settings)
    fit = tbp_core.fit_uncertainty(["d1"])
    return seen | {
        "Day.tables": {name: list(table) for name, table in day.tables.items()},
        "Day.account": _members(type(day.account)),
        "Day.account.entries": _record(day.account.entries[0]),
        "ReplayResult.assignments": list(runs.replay.assignments),
        "ReplayResult.solves": list(runs.replay.solves),
        "ReplayResult.corrections": list(corrections),
        "DirectRuns.runs": list(runs.runs),
        "Score.terms": list(runs.replay.score.terms),
        "Fit.table": list(fit.table),
        "Fit.coverage": list(fit.coverage),
        "InputError": list(vars(tbp_core.InputError([]))),
    }


def _frame(frame):
    return {"columns": list(frame), "index": frame.index.name}


def _record(named_tuple):
    """Give each field's place, as users may unpack it."""
    return {name: place for place, name in enumerate(named_tuple._fields)}


def commands():
    (found,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    return found.choices


def command_lines():
    """List each command at its shortest, then with each flag and each choice."""
    lines = []
    for name, command in commands().items():
        actions = [action for action in command._actions if action.dest != "help"]
        places = [action for action in actions if not action.option_strings]
        flags = [action for action in actions if action.option_strings]
        needed = [_uses(flag)[0] for flag in flags if flag.required]
        least = [name, *(place.dest for place in places if place.nargs != "*")]
        most = [name, *(p.dest for p in places for _ in range(2 if p.nargs else 1))]
        lines += [[*least, *needed], [*most, *needed]]
        lines += [[*least, *needed, use] for flag in flags for use in _uses(flag)]
    return list(dict.fromkeys(map(" ".join, lines)))


def _uses(flag):
    if flag.nargs == 0:
        return flag.option_strings
    values = flag.choices or [{int: "2", float: "1.5"}.get(flag.type, "text")]
    if flag.dest in ("policy", "policies"):
        values = [*tbp_core.POLICIES, "DET", "module:function"]
    if flag.dest == "policies":
        values.append("det,semi")
    if flag.nargs:
        values = [*values, " ".join(list(values)[:2])]
    return [f"{name} {value}" for name in flag.option_strings for value in values]
