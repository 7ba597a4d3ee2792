"""Run the command that replays a whole study, or shows a stored one."""

import itertools
import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from tbp.data import load_day
from tbp.experiments import (
    BOUND,
    DESIGN_FILE,
    PRESETS,
    USUAL_REDRAWS,
    Study,
    StudyDesign,
    Variant,
    preset_study,
    read_design,
    run_study,
)
from tbp_core.model import SettingsError
from tbp_ui.cli.options import changes_from, hints_from, policy_from, settings_from
from tbp_ui.cli.runner import runner_from
from tbp_ui.reports.study import notices, write_results


def study(options: Namespace) -> None:
    """Run or resume a study, or show the one in --out if no days are given."""
    if not (options.days or options.preset) and (options.out / DESIGN_FILE).exists():
        _show(read_design(options.out), options.out)
        return
    if (redraws := options.redraws) is None:
        redraws = USUAL_REDRAWS if options.delays else 0
    if options.seeds is None:
        options.seeds = 1 if redraws else 5
    own = "drivers" not in changes_from(options)
    plan = replace(_study(options), redraws=redraws, delays=bool(options.delays), own_drivers=own)
    with runner_from(options, "run", *plan.policies) as runner:
        failures = run_study(plan, options.out, runner)
    _show(StudyDesign.of(plan), options.out)
    if failures:
        sys.exit("These runs failed; the same command tries them again:\n" + "\n".join(failures))


def _show(design: StudyDesign, folder: Path) -> None:
    found = write_results(design, folder)
    for name, table in found.items():
        if name != "runs" and len(table):
            text = table.to_string(index=False, float_format="{:z.2f}".format, na_rep="")
            print(f"{name}\n{text}\n")
    print(*notices(design, found), f"{design.origins}. Results are in {folder}", sep="\n")


def _study(options: Namespace) -> Study:
    if options.preset and (options.policies or options.vary):
        raise SettingsError("a preset has its own policies and variants")
    sources = options.days or (PRESETS[options.preset][1] if options.preset else ())
    days = tuple(load_day(day, **hints_from(options)) for day in sources)
    settings = settings_from(options, {"every": 2} if options.preset else None)
    if options.preset:
        return preset_study(options.preset, days, options.seeds, settings)
    axes = []
    for name, equals, values in (text.partition("=") for text in options.vary):
        if not equals:
            raise SettingsError(f"--vary takes NAME=VALUE,VALUE,..., not {name!r}")
        axes.append([(name, value) for value in dict.fromkeys(values.split(","))])
    variants = tuple(
        Variant(" ".join(map("=".join, choice)) or "as set", dict(choice))
        for choice in itertools.product(*axes)
    )
    policies = itertools.chain(*options.policies or [["det", "semi"]])
    bounds = (BOUND,) if options.bound else ()
    return Study(
        days=days,
        policies=tuple(map(policy_from, policies)),
        seeds=options.seeds,
        settings=settings,
        variants=variants,
        bounds=bounds,
    )
