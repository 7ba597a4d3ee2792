"""Policies as they are named on the command line."""

import argparse
import contextlib
import sys
from pathlib import Path

from tbp_core.policies.catalogue import BUILT_IN, POLICIES
from tbp_core.policies.own import import_policy
from tbp_core.policies.policy import Policy

POLICY_HELP = f"{', '.join(POLICIES)}, or module:function from the working directory"


def policy_name(text: str) -> str:
    if ":" not in text and text.lower() not in POLICIES:
        raise argparse.ArgumentTypeError(f"invalid choice: {text!r} (choose from {POLICY_HELP})")
    return text if ":" in text else text.lower()


def policy_names(text: str) -> list[str]:
    return list(map(policy_name, text.split(",")))


def policy_from(name: str) -> Policy:
    with prints_aside():
        return BUILT_IN.get(name) or import_policy(name, Path.cwd().resolve())


def prints_aside() -> contextlib.AbstractContextManager[object]:
    """What a user's policy prints must not end up in a command's JSON."""
    return contextlib.redirect_stdout(sys.stderr)
