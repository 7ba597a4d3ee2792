"""Run a command, and report what the user can mend."""

import sys
from argparse import Namespace

BAD_INPUT = 2


def run(options: Namespace) -> int:
    """Run the command that the options name, and return its exit code."""
    try:
        options.run(options)
    except Exception as error:
        _report(error)
        return BAD_INPUT
    return 0


def _report(error: Exception) -> None:
    """Print an error that the user can mend, and raise any other again."""
    if isinstance(error, OSError):
        print(f"tbp: {error.filename or 'error'}: {error.strerror}", file=sys.stderr)
        return
    # Imported only now, so that `tbp app` can open its server first.
    from tbp import InputError, PolicyError
    from tbp.data import ORDER_QUESTION, GeneratorError
    from tbp.experiments import WorkerError
    from tbp_core.day import counted
    from tbp_core.model import SettingsError
    from tbp_ui.cli.days import warn

    if isinstance(error, InputError):
        print(f"tbp: {counted(len(error.problems), 'problem')}\n{error}", file=sys.stderr)
        warn(error.warnings)
        if any(ORDER_QUESTION in problem.cause for problem in error.problems):
            print("Add --dates day-first or --dates month-first.", file=sys.stderr)
    elif isinstance(error, WorkerError):
        sys.exit(f"tbp: {error}. What was done is kept, and the same command goes on from there.")
    elif isinstance(error, SettingsError | GeneratorError | PolicyError):
        print(f"tbp: {error}", file=sys.stderr)
    else:
        raise error
