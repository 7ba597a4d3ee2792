"""Load policies as they are named on the command line."""

import contextlib
import sys
from pathlib import Path

from tbp_core.policies import BUILT_IN, Policy, import_policy


def policy_from(name: str) -> Policy:
    """Return the built-in policy of this name, or import the user's own."""
    with prints_aside():
        return BUILT_IN.get(name) or import_policy(name, Path.cwd().resolve())


def prints_aside() -> contextlib.AbstractContextManager[object]:
    """Send what a user's policy prints to standard error, out of the way of a command's JSON."""
    return contextlib.redirect_stdout(sys.stderr)
