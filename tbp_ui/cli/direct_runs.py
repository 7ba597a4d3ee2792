"""Run `tbp direct-runs`."""

import json
from argparse import Namespace

from tbp.analysis import dispatch_direct_runs, require_vehicles
from tbp.data import as_csv, write_together
from tbp_core.day import counted
from tbp_core.model import flatten_settings
from tbp_ui.cli.days import describe
from tbp_ui.cli.results import about_day, print_report, run_replay
from tbp_ui.reports.direct_runs import assumptions


def direct_runs(options: Namespace) -> None:
    """Replay a day with vehicles, and print and write what their runs saved."""
    require_vehicles(options.vehicles)
    day, record, end = run_replay(options)
    result = dispatch_direct_runs(record, end, options.vehicles, bound=options.bound)
    settings, policy = record.settings, record.policy
    runs, saved, bound = result.runs, result.saved_bags, result.bound
    missed = result.replay.score.missed_bags_with_queueing
    flown = float(runs["saved_bags"][runs["passenger_flew"]].sum())
    report = about_day(day) | {
        "policy": options.policy,
        "vehicles": options.vehicles,
        "runs": len(runs),
        "objective": result.replay.score.objective,
        "missed_bags_with_queueing": missed,
        "saved_bags": saved,
        "saved_bags_whose_passenger_flew": flown,
        "missed_bags_after_runs": missed - saved,
        "bound": bound,
        "share_of_bound": saved / bound if bound else None,
        "settings": flatten_settings(settings),
        "notes": [assumed := assumptions(record.timeline.hub, settings)],
    }
    if options.out:
        files = {
            "assignments.csv": as_csv(result.replay.assignments),
            "runs.csv": as_csv(runs.round({"saved_bags": 6})),
            "runs.json": json.dumps(report, indent=2) + "\n",
        }
        write_together(options.out, files)
    lines = [
        describe(day),
        f"Under {policy.label}, {missed:,.1f} bags are expected to miss without direct runs.",
        f"{counted(len(runs), 'run')} by {counted(options.vehicles, 'vehicle')} save {saved:,.1f} "
        f"of them ({saved / max(missed, 1e-9):.1%}); the passengers of {flown:,.1f} flew.",
        "" if bound is None else f"With hindsight, no runs could save more than {bound:,.1f}.",
        f"The dispatcher got at least {saved / bound:.1%} of that." if bound else "",
        assumed,
    ]
    print_report(options, report, list(filter(None, lines)))
