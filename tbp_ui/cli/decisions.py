"""Read the log of real decisions that `tbp replay --decisions` names."""

import shlex
import sys
from argparse import Namespace

from tbp.data import LogChoices, LogPolicy, read_log, survey_log
from tbp_core.day import Day, InputError, Problem, counted
from tbp_core.replay import Timeline
from tbp_ui.cli.options import hints_from, pairs_in


def log_policy_from(options: Namespace, day: Day) -> LogPolicy:
    """Read the log as the options say. Nothing is guessed, but the likely options are named."""
    columns = hints_from(options)["columns"].get("log", {})
    areas = pairs_in(options.code, "--code")
    said = LogChoices({column: heading for heading, column in columns.items()}, areas)
    given = day, Timeline.of(day), options.decisions
    survey = survey_log(*given, said)
    flags = [f"--map {shlex.quote(f'log.{c}={h}')}" for c, h in survey.guesses.columns.items()]
    flags += [f"--code {shlex.quote(f'{c}={area}')}" for c, area in survey.guesses.areas.items()]
    hints = [f"going by its cells, these options are likely; check them: {' '.join(flags)}"]
    hints = hints if flags else []
    if survey.codes.keys() - survey.choices.areas.keys():
        hints.append("say which area a code is with --code CODE=AREA, or --code CODE= for none")
    try:
        log = read_log(*given, said)
    except InputError as error:
        if not hints and "area" not in survey.choices.columns:
            hints.append("name a column with --map log.COLUMN=HEADING")
        more = [Problem(error.problems[0].file, hint) for hint in hints]
        raise InputError([*error.problems, *more]) from None
    for line in (*log.passed_over, *(f"{log.name}: {hint}" for hint in hints)):
        print(f"warning: {line}", file=sys.stderr)
    share = f"{log.covered_bags:,.0f} of the day's {counted(day.bags, 'bag')}"
    rest = "any other goes with its flight, or as the careful dispatcher would send it"
    print(f"{log.name} covers {share}; {rest}.", file=sys.stderr)
    return LogPolicy(log)
