"""Run `tbp setup`, which makes an airport's set-up of sheets and flags, or changes one."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from tbp.data import (
    FIGURES,
    FORMER_SPREAD,
    GIVEN,
    Area,
    Hints,
    ImportReport,
    Profile,
    Setup,
    airport_sheets,
    checked,
    home,
    is_setup,
    load_setup,
    open_import_files,
    read_map,
    read_profile,
    read_sheets_into,
    save_setup,
    setup_in_words,
    with_value,
    write_setup,
)
from tbp_core.day import InputError, Problem, quoted, suggestion
from tbp_core.model import SettingsError
from tbp_ui.cli.options import pairs_in, warn

_SETTABLE = (*FIGURES, "drivers", "timezone", "currency")


def setup(options: Namespace) -> None:
    """Write the set-up, and say what it holds."""
    out, report = options.out, ImportReport()
    refuse_to_overwrite(options, options.files, "as a FILE")
    made = _with_flags(_from_toml_files(options), options)
    profile = Profile(dates=options.dates, answers=pairs_in(options.answer, "--answer"))
    inputs = open_import_files([p for p in options.files if p.suffix.lower() != ".toml"])
    sheets = airport_sheets(inputs, profile, made)
    for table in sheets.rest.tables:
        report.warn(table.sheet.label, "was not used, as it has no areas, times, shifts or figures")
    if sheets.tables:
        made = read_sheets_into(made, sheets, profile, Hints(), report).setup
    if not made.areas:
        raise report.refuse(str(out), "needs areas: give --areas, or a sheet that names them")
    made = checked(_with_flags(made, options), str(out))
    save(made, out)
    warn(report.warnings)
    print(*filter(None, [report.account()]), *setup_in_words(made), sep="\n")
    print(f"Written to {out}", file=sys.stderr)


def refuse_to_overwrite(options: Namespace, given: list[Path], how: str) -> None:
    """Refuse an `--out` that is there already, unless it is among the `given` files or forced."""
    out = options.out
    if out.is_dir():
        raise SettingsError(f"--out must name a file, and {out} is a folder")
    in_place = any(path.resolve() == out.resolve() for path in given)
    if out.exists() and not (in_place or options.force):
        cause = f"is there already; give it {how} to change it, or add --force to replace it"
        raise InputError([Problem(str(out), cause)])


def save(made: Setup, out: Path) -> None:
    """Write a set-up. A kept airport's file lists its days too, and they stay."""
    if out.resolve().parent == (home() / "airports").resolve() and out.exists():
        save_setup(out.stem, made)
    else:
        write_setup(made, out)


def _from_toml_files(options: Namespace) -> Setup:
    """Start from the set-up among the files, if there is one, and add the profiles."""
    made, profiles = Setup(name=options.out.stem, areas=()), {}
    for path in (path for path in options.files if path.suffix.lower() == ".toml"):
        if is_setup(data := path.read_bytes(), str(path)):
            made = load_setup(path)
        else:
            profiles[path.stem] = read_profile(data, str(path))
    return replace(made, profiles={**made.profiles, **profiles})


def _with_flags(made: Setup, options: Namespace) -> Setup:
    made = replace(made, name=options.name or made.name)
    if options.areas:
        old = {area.name: area for area in made.areas}
        names = [name.strip() for name in options.areas.split(",")]
        made = replace(made, areas=tuple(old.get(name, Area(name)) for name in names))
    if options.airport_map:
        made = replace(made, map=read_map(options.airport_map))
    for name, text in pairs_in(options.set, "--set").items():
        if name not in _SETTABLE:
            offered = [one for one in _SETTABLE if one != FORMER_SPREAD]
            hint = suggestion(name, offered) or f"; it may be {', '.join(offered)}"
            raise SettingsError(f"{quoted(name)} is no figure of a set-up{hint}")
        try:
            made = with_value(made, name, text, GIVEN)
        except ValueError as error:
            raise SettingsError(f"--set {name}: {error}") from None
    return made
