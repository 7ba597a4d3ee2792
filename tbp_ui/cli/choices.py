"""Spell out what the options offer, so that `--help` need not load the solver.

A test holds each against the module that it comes from.
"""

import argparse

POLICIES = ("nearest", "det", "sto", "semi", "semi-plus", "careful")
DATE_ORDERS = ("day-first", "month-first")
PRESETS = ("paper", "omega")
DEFAULT_SECONDS = 40.0
USUAL_REDRAWS = 20
USUAL_VEHICLES = 4

POLICY_HELP = f"{', '.join(POLICIES)}, or module:function from the working directory"


def policy_name(text: str) -> str:
    """Accept a built-in policy's name in any case, or a user's module:function."""
    if ":" not in text and text.lower() not in POLICIES:
        raise argparse.ArgumentTypeError(f"invalid choice: {text!r} (choose from {POLICY_HELP})")
    return text if ":" in text else text.lower()


def policy_names(text: str) -> list[str]:
    """Accept several policies' names with commas between them."""
    return list(map(policy_name, text.split(",")))
