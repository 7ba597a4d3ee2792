"""Policies as they are named on the command line."""

import contextlib
import sys
from pathlib import Path

from tbp_core.policies.catalogue import BUILT_IN
from tbp_core.policies.own import import_policy
from tbp_core.policies.policy import Policy


def policy_from(name: str) -> Policy:
    with prints_aside():
        return BUILT_IN.get(name) or import_policy(name, Path.cwd().resolve())


def prints_aside() -> contextlib.AbstractContextManager[object]:
    """What a user's policy prints must not end up in a command's JSON."""
    return contextlib.redirect_stdout(sys.stderr)
