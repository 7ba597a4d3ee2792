"""`tbp direct-runs`."""

import json
import sys
from argparse import Namespace

from tbp.analysis.direct_runs.api import runs_on
from tbp.analysis.direct_runs.fleet import require_vehicles
from tbp.data.files.disk import write_together
from tbp.data.files.write import as_csv
from tbp_core.day.wording import counted
from tbp_core.model.named_settings import flatten
from tbp_core.replay.result import record_under
from tbp_core.replay.tables import describe_corrections
from tbp_ui.cli.days import day_from, describe
from tbp_ui.cli.policies import policy_from, prints_aside
from tbp_ui.cli.results import about_day, progress_bar, settings_from
from tbp_ui.reports.direct_runs import assumptions


def direct_runs(options: Namespace) -> None:
    require_vehicles(options.vehicles)
    settings, day, policy = settings_from(options), day_from(options), policy_from(options.policy)
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)  # fail before the work, not after
    with progress_bar(policy.label) as progress, prints_aside():
        record, end = record_under(day, policy, settings, None, progress)
    result = runs_on(record, end, options.vehicles, bound=options.bound)
    if overruled := describe_corrections(policy.label, result.replay.corrections):
        print(f"warning: {overruled}", file=sys.stderr)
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
        "settings": flatten(settings),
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
    print(json.dumps(report, indent=2) if options.json else "\n".join(filter(None, lines)))
