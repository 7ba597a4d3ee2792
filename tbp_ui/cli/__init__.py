"""This is the `tbp` command. It imports nothing slow until it has understood its arguments."""

import io
import sys
from collections.abc import Sequence

from tbp_ui.cli.parser import build_parser

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names that the console cannot show
    options = build_parser().parse_args(arguments)
    try:
        from tbp_ui.cli.running import run

        return run(options)
    except KeyboardInterrupt:
        return INTERRUPTED
