"""Offer the command `tbp review`."""

from argparse import Namespace
from pathlib import Path

from tbp import InputError, Problem
from tbp.data import Hints, table_files, write_safely
from tbp.experiments import review_days
from tbp_core.model import SettingsError
from tbp_ui.cli.days import hints_from
from tbp_ui.cli.policies import policy_from
from tbp_ui.cli.results import settings_from
from tbp_ui.cli.runner import runner_from
from tbp_ui.reports.many_days import ONE_REPLAY, findings, period_workbook


def review(options: Namespace) -> None:
    """Replay many days, print what recurs in them, and write it as a workbook."""
    if options.out.suffix.lower() != ".xlsx":
        raise SettingsError(f"--out must name an .xlsx file, not {options.out}")
    policy, settings = policy_from(options.policy), settings_from(options)
    sources = [(day, "") for given in options.days for day in _days_in(given)]
    with runner_from(options, "day", policy) as runner:
        period = review_days(sources, policy, settings, runner, Hints(**hints_from(options)))
    if period.summaries:
        write_safely(options.out, period_workbook(period, policy.label, settings))
        origins = ". ".join(period.days["origin"].unique())
        print(*findings(period), ONE_REPLAY, f"{origins}.", f"Written to {options.out}", sep="\n")
    if period.failures:
        raise InputError([Problem("the review", failure) for failure in period.failures])


def _days_in(given: str) -> list[str]:
    """Return the days in a folder that has no tables of its own, or else the given day."""
    folder = Path(given)
    if not folder.is_dir() or table_files(folder):
        return [given]
    inside = (p for p in folder.iterdir() if p.is_dir() or p.suffix.lower() in (".zip", ".xlsx"))
    return sorted(str(p) for p in inside if not p.name.startswith(".")) or [given]
