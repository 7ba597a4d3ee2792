"""What tbp offers its users, as data. It runs on the released code and on today's alike."""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
from pathlib import Path

import tbp_core
from tbp_ui.cli import main
from tbp_ui.cli.parser import build_parser

TINY = Path(__file__).parents[1] / "data" / "tiny"
FREE_DEFAULTS = {"moves_per_trip"}
"""The search's effort is no promise."""


def lost(pinned, now, path=""):
    """What `pinned` has and `now` lacks. Additions pass, but for a new argument that is needed."""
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
    return {name: describe(getattr(tbp_core, name)) for name in tbp_core.__all__}


def describe(thing):
    if not callable(thing):
        return list(thing)
    if not inspect.isclass(thing):
        return _call(thing)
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
    call = _call(thing) if inspect.isfunction(thing.__init__) else {}
    return call | {"members": members, "bases": bases}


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
    """What signatures do not show: columns, keys, and attributes that an instance sets."""
    day = tbp_core.load_day(TINY)
    replay = tbp_core.replay_day(day, "det", tbp_core.Settings(every=10))
    return {
        "Day.tables": {name: list(table) for name, table in day.tables.items()},
        "ReplayResult.assignments": list(replay.assignments),
        "ReplayResult.solves": list(replay.solves),
        "Score.terms": list(replay.score.terms),
        "InputError": list(vars(tbp_core.InputError([]))),
    }


def command_lines():
    """Each command at its shortest, then with each flag and each choice."""
    lines = []
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for name, command in commands.choices.items():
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
    if flag.dest == "policies":
        values = [*tbp_core.POLICIES, "det,semi", "DET"]
    if flag.nargs:
        values = [*values, " ".join(list(values)[:2])]
    return [f"{name} {value}" for name in flag.option_strings for value in values]


def outputs(folder):
    """The keys that `--json` prints, and the files that `--out` writes."""
    run, study, table = folder / "run", folder / "study", folder / "fit" / "uncertainty.csv"
    table.parent.mkdir()
    printed = {
        "replay": _tbp("replay", TINY, "--policy", "det", "--every", 10, "--out", run, "--json"),
        "score": _tbp("score", TINY, run / "assignments.csv", "--json"),
        "bound": _tbp("bound", TINY, "--json"),
        "fit": _tbp("fit", "d1", "--out", table, "--json"),
    }
    _tbp("study", TINY, "--seeds", 2, "--every", 10, "--workers", 1, "--out", study)
    found = {f"{command} --json": _keys(json.loads(text)) for command, text in printed.items()}
    folders = {"replay": run, "study": study, "fit": table.parent}
    return found | {f"{command} --out": _files(path) for command, path in folders.items()}


def _tbp(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main(list(map(str, arguments))) == 0
    return printed.getvalue()


def _keys(value):
    if isinstance(value, list) and value:
        return _keys(value[0])
    if not isinstance(value, dict):
        return {}
    # The keys of `solves` are the statuses that this replay happened to meet.
    return {key: {} if key == "solves" else _keys(inner) for key, inner in value.items()}


def _files(folder):
    found = {}
    for path in sorted(filter(Path.is_file, folder.iterdir())):
        text = path.read_text("utf-8")
        if path.suffix == ".csv":
            found[path.name] = text.partition("\n")[0].split(",")
        else:
            found[path.name] = _keys(json.loads(text)) if path.suffix == ".json" else {}
    return found
