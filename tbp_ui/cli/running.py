"""Run a command, and report what the user can mend."""

import sys
from argparse import Namespace

BAD_INPUT = 2


def run(options: Namespace) -> int:
    try:
        options.run(options)
    except OSError as error:
        print(f"tbp: {error.filename or 'error'}: {error.strerror}", file=sys.stderr)
    except Exception as error:
        if not _reported(error):
            raise
    else:
        return 0
    return BAD_INPUT


def _reported(error: Exception) -> bool:
    # Imported only now, so that `tbp app` can open its server first.
    from tbp import InputError, PolicyError
    from tbp.data.synthetic.assemble import RecipeError
    from tbp.data.tables.times import ORDER_QUESTION
    from tbp.experiments.runner import WorkerError
    from tbp_core.day.wording import counted
    from tbp_core.model.settings import SettingsError
    from tbp_ui.cli.days import warn

    if isinstance(error, InputError):
        print(f"tbp: {counted(len(error.problems), 'problem')}\n{error}", file=sys.stderr)
        warn(error.warnings)
        if any(ORDER_QUESTION in problem.cause for problem in error.problems):
            print("Add --dates day-first or --dates month-first.", file=sys.stderr)
    elif isinstance(error, WorkerError):
        sys.exit(f"tbp: {error}. What was done is kept, and the same command goes on from there.")
    elif isinstance(error, SettingsError | RecipeError | PolicyError):
        print(f"tbp: {error}", file=sys.stderr)
    else:
        return False
    return True
