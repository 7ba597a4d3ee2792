"""Say what only a researcher wants, and keep it from being at work while it is out of sight."""

from typing import Any

from tbp.analysis import EVENNESS
from tbp_core.day import listed
from tbp_core.policies import STO
from tbp_ui.offered import usual_policies
from tbp_ui.reports.caveats import SPREADS
from tbp_ui.view import View

STUDIES, EXACT_CHECK, HINDSIGHT = "studies", "Check with HiGHS", "hindsight"
"""These name a tab of Plan, a tab of the control room, and a section of Review."""
EVERYDAY_SETTINGS = {
    "every", "horizon", "look_ahead", "lock", "drivers", "driver_order", *SPREADS,
    "passenger_minutes", "picking_minutes", "handover_minutes",
    "run_minutes", "run_kmh", "run_closeout_minutes",
}  # fmt: skip
"""These say how an airport works. All others tune the solver or its costs."""


def follow_research(view: View) -> None:
    """Turn the switch on if a link or a saved what-if has chosen something behind it."""
    view.research |= bool(_everyday_choices(view))


def switch_research(view: View, on: bool) -> None:
    """Show or hide the researchers' tools. Hiding them undoes what was chosen there."""
    view.research = on
    if on:
        return
    if tuned := [name for name in view.changed_settings if name not in EVERYDAY_SETTINGS]:
        view.notices.append(f"These settings are back at their defaults: {listed(tuned)}.")
    if STO in (view.policy, *view.pair):
        view.notices.append(f"{STO.label} has given way to the day's usual policy.")
    for name, value in _everyday_choices(view).items():
        setattr(view, name, value)
    view.revision += 1


def _everyday_choices(view: View) -> dict[str, Any]:
    """Return a new value for each of the view's fields that holds something behind the switch."""
    settings = {n: value for n, value in view.changed_settings.items() if n in EVERYDAY_SETTINGS}
    choices: dict[str, Any] = {"changed_settings": settings}
    if view.policy == STO:
        choices["policy"] = usual_policies(view.day_id)[0]
    if STO in view.pair:
        choices["pair"] = usual_policies(view.day_id)[1]
    for name, tool in (("tab", STUDIES), ("details_tab", EXACT_CHECK), ("load_table", EVENNESS)):
        if getattr(view, name) == tool:
            choices[name] = ""
    if view.load_figure[:1] == (EVENNESS,):
        choices["load_figure"] = ()
    if view.missed_figure == ("total", "points"):
        choices["missed_figure"] = ()
    choices["unfolded"] = tuple(section for section in view.unfolded if section != HINDSIGHT)
    return {name: value for name, value in choices.items() if value != getattr(view, name)}
