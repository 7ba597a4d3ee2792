"""Run the command that says how many drivers some days need, and what too few would cost."""

from argparse import Namespace

from tbp.experiments import DriverNeeds, DriverPlanner, evidence_for
from tbp_core.day import clock
from tbp_core.model import Settings, flatten_settings, with_changes
from tbp_ui.cli.days import describe
from tbp_ui.cli.forecasts import days_to_plan
from tbp_ui.cli.options import policy_for, settings_from, settings_on, warn
from tbp_ui.cli.results import about_day, print_report
from tbp_ui.cli.runner import runner_from
from tbp_ui.reports.drivers import (
    CURVE_HEADINGS,
    curve_in_view,
    curve_rows,
    method_in_words,
    needs_in_words,
    shortage_in_words,
    waits_in_words,
)
from tbp_ui.storage.home import cache


def drivers(options: Namespace) -> None:
    """Print the drivers busy through the day, missed bags by their number, and the shifts' need."""
    settings_from(options)  # bad ones are refused before the days are read
    only = with_changes(Settings(), {"drivers": options.only or "unlimited"}).drivers
    given, days = days_to_plan(options)
    warn([warning for day in days for warning in day.warnings])
    policy, settings = policy_for(options.policy, *days), settings_on(days[0], options, vary=True)
    each = [(day, settings_on(day, options, vary=True)) for day in days]
    planner = DriverPlanner(each, policy, options.redraws)
    tried = {name: one for name, one in (("only", only), ("usual", planner.usual)) if one}
    with runner_from(options, "job", policy) as runner:
        runner.progress.total = planner.jobs_for_needs
        runner.progress.total += sum(len(planner.questions(one)) for one in tried.values())
        needs = planner.needs(runner.run_all, options.shifts, options.tolerance)
        trials = {
            name: planner.judge(one, runner.run_all(planner.questions(one)))
            for name, one in tried.items()
        }
    notes = [method_in_words(planner, needs), evidence_for(given, cache())]
    answers = [f"{shortage_in_words(one)} {waits_in_words(one)}" for one in trials.values()]
    answers = [*dict.fromkeys(answers), needs_in_words(needs)]
    report = about_day(given[0]) | {
        "days": [day.name for day in days],
        "policy": policy.name,
        "settings": flatten_settings(settings),
        "redraws": planner.count,
        "drivers": needs.setting,
        "tolerance": needs.tolerance,
        **{name: getattr(needs, name).to_dict("records") for name in ("shifts", "busy", "curve")},
        "trials": {name: one.as_row() for name, one in (trials | {"needed": needs.check}).items()},
        "notes": [*answers, *notes],
    }
    use = f"To use them: --set drivers={needs.setting}"
    lines = [*map(describe, days), *_tables(needs), "", *notes, "", *answers, use]
    print_report(options, report, lines)


def _tables(needs: DriverNeeds) -> list[str]:
    hourly = needs.busy.groupby(needs.busy["minute"] // 60 * 60)[["usual", "most"]].max()
    lines = ["", "Drivers busy at each hour's peak, with enough of them", "Hour   Usual  Most"]
    for minute, usual, most in hourly.reset_index().to_numpy().tolist():
        bar = "#" * round(40 * usual / max(hourly["usual"].max(), 1))
        lines.append(f"{clock(minute)}{usual:>7.0f}{most:>6.0f}  {bar}".rstrip())
    lines += ["", "With so many drivers all day", "{:>7}{:>13}  {:<32}{}".format(*CURVE_HEADINGS)]
    rows = curve_rows(curve_in_view(needs))
    return lines + ["{:>7,}{:>13,.0f}  {:<32}{}".format(*row) for row in rows]
