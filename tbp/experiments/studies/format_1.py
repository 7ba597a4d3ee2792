"""Studies of format 1 do not list their runs, so the list is worked out as tbp 0.1 did."""

from typing import Any

from tbp.experiments.studies.study import run_key, unique_day_names
from tbp_core.model import Settings, flatten_settings, with_changes

# A bound's run had the defaults of the time, but for the weights and the step.
_DEFAULTS = {
    "every": 1, "horizon": 60, "look_back": 30, "look_ahead": 120, "overdue_limit": 30,
    "lock": "last-solve", "omega": 10, "sto_scenarios": 10, "semi_scenarios": 100,
    "plus_omega": 20, "plus_scenarios": 32, "price_queueing": False, "seed": 0, "engine": "fast",
    "moves_per_trip": 400, "time_limit_seconds": 120,
}  # fmt: skip


def upgrade_format_1(about: dict[str, Any]) -> dict[str, Any]:
    """Return a stored design of format 1 with the fields of format 2."""
    runs, base = [], with_changes(Settings(), about["settings"])
    for digest, day in unique_day_names([(d["digest"], d["name"]) for d in about["days"]]).items():
        for variant in about["variants"]:
            varied = flatten_settings(with_changes(base, variant["settings"]))
            settings = {name: varied[name] for name in about["settings"]}
            asked = [(bound, settings | _DEFAULTS) for bound in about["bounds"]] + [
                (policy, settings | {"seed": settings["seed"] + later})
                for later in range(len(about["seeds"]))
                for policy in dict.fromkeys(about["policies"])
            ]
            for policy, used in asked:
                key = run_key(about["tbp_version"], digest, policy, used, variant["changes"])
                repeat = max(0, used["seed"] - settings["seed"])
                runs.append((day, digest, variant["name"], policy, used["seed"], key, repeat))
    return about | {"code": about["tbp_version"], "runs": runs}
