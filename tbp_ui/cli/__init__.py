"""The `tbp` command."""

import io
import sys
from collections.abc import Sequence

from tbp_core.day.problems import InputError
from tbp_core.day.times import ORDER_QUESTION
from tbp_core.day.wording import counted
from tbp_core.model.settings import SettingsError
from tbp_core.policies.function_policy import PolicyError
from tbp_core.synthetic.assemble import RecipeError
from tbp_ui.cli.days import warn
from tbp_ui.cli.parser import build_parser

BAD_INPUT, INTERRUPTED = 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names that the console cannot show
    options = build_parser().parse_args(arguments)
    try:
        options.run(options)
    except InputError as error:
        print(f"tbp: {counted(len(error.problems), 'problem')}\n{error}", file=sys.stderr)
        warn(error.warnings)
        if any(ORDER_QUESTION in problem.cause for problem in error.problems):
            print("Add --dates day-first or --dates month-first.", file=sys.stderr)
    except (SettingsError, RecipeError, PolicyError) as error:
        print(f"tbp: {error}", file=sys.stderr)
    except OSError as error:
        print(f"tbp: {error.filename or 'error'}: {error.strerror}", file=sys.stderr)
    except KeyboardInterrupt:
        return INTERRUPTED
    else:
        return 0
    return BAD_INPUT
