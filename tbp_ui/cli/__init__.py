"""This is the `tbp` command. It imports nothing slow until it has understood its arguments."""

import codecs
import io
import sys
from collections.abc import Sequence

from tbp_ui.cli.parser import build_parser

INTERRUPTED = 130
BAD_INPUT = 2
_STAND_INS = str.maketrans({"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{INFINITY}": "inf"})


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit code."""
    codecs.register_error("tbp", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="tbp")
    options = build_parser().parse_args(arguments)
    try:
        options.run(options)
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        _report(error)
        return BAD_INPUT
    return 0


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    """Give plain signs for those that a console's code page lacks, and escape its other letters."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text = error.object[error.start : error.end].translate(_STAND_INS)
    return text.encode("ascii", "backslashreplace").decode(), error.end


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
    from tbp_ui.cli.options import warn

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
