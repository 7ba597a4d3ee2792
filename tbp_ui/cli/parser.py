"""Declare the commands and their options."""

import argparse
from functools import partial
from importlib.metadata import version
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from tbp_core.model import ENGINES, LOCK_RULES

# These are spelt out, so that `--help` need not load the solver. A test holds each to its source.
POLICIES = ("nearest", "det", "sto", "semi", "semi-plus", "careful")
DATE_ORDERS = ("day-first", "month-first")
PRESETS = ("paper", "omega")
DEFAULT_SECONDS = 40.0
USUAL_REDRAWS = 20
USUAL_VEHICLES = 4
USUAL_FLIGHTS = 10
DISPATCHERS = "dispatchers"

POLICY_HELP = f"{', '.join(POLICIES)}, {DISPATCHERS}, or module:function from the working directory"
_USUAL_POLICY = f"{DISPATCHERS} on a day with a bag log or a learnt habit, and else det"
_DAY_HELP = "a folder, a zip, a workbook, CSV files, or a sample: small, d1 ... d9"
_HISTORY_HELP = "past days, or folders of them, whose delays it borrows (a kept day's airport's)"
_DELAYS_HELP = "redraw the delays as well as the estimates: days like this, not just this day"


def policy_name(text: str) -> str:
    """Accept a built-in policy's name in any case, or a user's module:function."""
    if ":" not in text and text.lower() not in (*POLICIES, DISPATCHERS):
        raise argparse.ArgumentTypeError(f"invalid choice: {text!r} (choose from {POLICY_HELP})")
    return text if ":" in text else text.lower()


def policy_names(text: str) -> list[str]:
    """Accept several policies' names with commas between them."""
    return list(map(policy_name, text.split(",")))


def _repeatable(value: str, about: str) -> dict[str, Any]:
    about += "; may be repeated"
    return {"action": "append", "default": [], "metavar": value, "help": about}


_SHARED: dict[str, dict[str, Any]] = {
    "--policy": {"type": policy_name, "default": "det", "metavar": "NAME", "help": "(det)"},
    "--every": {"type": int, "metavar": "MIN", "help": "minutes between solves (1)"},
    "--lock": {"choices": LOCK_RULES, "help": "default: last-solve"},
    "--seed": {"type": int, "metavar": "N", "help": "for scenarios and search (0)"},
    "--set": _repeatable("NAME=VALUE", "any setting, such as omega=6 or weights.late=0"),
    "--time-limit": {"dest": "time_limit_seconds", "type": float, "metavar": "S"},
    "--redraws": {"type": int, "metavar": "N"},
    "--delays": {"action": argparse.BooleanOptionalAction, "help": _DELAYS_HELP},
    "--history": {"nargs": "+", "default": [], "metavar": "DAY", "help": _HISTORY_HELP},
    "--json": {"action": "store_true", "help": "print one JSON object"},
    "--workers": {"type": int, "metavar": "N", "help": "processes here (one for each core)"},
    "--scheduler": {"metavar": "ADDRESS", "help": "run on this Dask scheduler instead"},
    "--dates": {"choices": DATE_ORDERS, "help": "how to read 03/09/2026"},
    "--answer": _repeatable("KEY=ANSWER", "settle a doubt that tbp has about the files"),
    "--map": _repeatable("TABLE.COLUMN=HEADING", "name a column that is not recognised"),
}
"""Several commands have these options."""
_WORKERS, _HINTS = ("--workers", "--scheduler"), ("--dates", "--map")


def build_parser() -> argparse.ArgumentParser:
    """Return the parser of `tbp`, which imports a command's module only to run it."""
    parser = argparse.ArgumentParser(
        prog="tbp", description="Replay and understand transfer baggage at a hub airport."
    )
    parser.add_argument("--version", action="version", version=f"tbp {version('tbp')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    command = partial(_command, commands)

    app = command("app", "launch:app", "Open the dashboard.")
    _day(app, count="*")
    app.add_argument("--port", type=int, metavar="N", help="default: 8501, or the next free one")
    app.add_argument("--no-browser", action="store_true", help="only print the address")
    about = "offer a policy of your own in the pages"
    app.add_argument("--policy", type=policy_name, **_repeatable("MODULE:FUNCTION", about))
    app.add_argument("--share", action="store_true", help="serve a class on this network")
    app.add_argument("--address", metavar="IP", help="with --share: listen on this address only")
    app.add_argument("--new-codes", action="store_true", help="with --share: void the old links")

    check = command("check", "days:check", "Check a day, and list every problem in it.")
    _day(check)

    replay = command("replay", "results:replay", "Replay a day under a policy, and score it.")
    _day(replay, "--json", "--set")
    played = replay.add_mutually_exclusive_group(required=True)
    played.add_argument("--policy", type=policy_name, metavar="NAME", help=POLICY_HELP)
    about = "or play a log of real decisions; name its columns with --map log.COLUMN=HEADING"
    played.add_argument("--decisions", type=Path, metavar="FILE", help=about)
    replay.add_argument("--code", **_repeatable("CODE=AREA", "which area a code in that log is"))
    replay.add_argument("--engine", choices=ENGINES, help="default: fast")
    _add(replay, "--every", "--lock", "--seed")
    replay.add_argument("--until", metavar="HH:MM", help="stop then, and score the locked trips")
    replay.add_argument("--out", type=Path, metavar="DIR", help="write the plan and log there")
    _add(replay, "--time-limit", help="seconds a solve for the exact engine (120)")

    score = command("score", "results:score", "Score a plan on a day's final data.")
    _day(score, "--json", "--set")
    about = "with the columns area and trip, container or flight"
    score.add_argument("plan", metavar="PLAN.csv", help=about)

    bound = command("bound", "results:bound", "The least any plan can score, with hindsight.")
    _day(bound, "--json", "--set")
    about = f"seconds for HiGHS ({DEFAULT_SECONDS:g})"
    _add(bound, "--time-limit", default=DEFAULT_SECONDS, help=about)

    about = "Replay a day, with vehicles that take tight bags from aircraft to aircraft."
    runs = command("direct-runs", "results:direct_runs", about)
    _day(runs, "--json", "--set")
    runs.add_argument("--vehicles", type=int, required=True, metavar="N")
    _add(runs, "--policy", default=None, help=f"default: {_USUAL_POLICY}")
    _add(runs, "--every", "--lock", "--seed")
    runs.add_argument("--bound", action="store_true", help="also the most that hindsight saves")
    runs.add_argument("--out", type=Path, metavar="DIR", help="write the plan and the runs there")

    generate = command("generate", "days:generate", "Write a synthetic day.")
    generate.add_argument("--bags", type=int, required=True, metavar="N")
    generate.add_argument("--arrivals", type=int, metavar="N", help="default: to suit the bags")
    generate.add_argument("--areas", type=int, default=6, metavar="N", help="2 to 8 (6)")
    generate.add_argument("--seed", type=int, required=True, metavar="N")
    _out_day(generate)

    import_ = command("import", "importing:import_", "Build a day from real flights.")
    about = "flight lists, a bag log, a roster and times; or a day and the tables to replace in it"
    import_.add_argument("files", metavar="FILE", nargs="+", help=about)
    import_.add_argument("--date", metavar="YYYY-MM-DD", help="the day to take")
    about = "take every day from --date to this one, each into a folder of its own in --out"
    import_.add_argument("--until", metavar="YYYY-MM-DD", help=about)
    _reading(import_)
    about = "your own areas, drive_times, belt_times, staffing or other tables"
    import_.add_argument("--tables", **_repeatable("DIR", about))
    import_.add_argument("--bags", type=int, metavar="N", help="default: by the aircraft's size")
    import_.add_argument("--seed", type=int, metavar="N", help="default: the profile's, or 0")
    _add(import_, *_HINTS, "--answer")
    _out_day(import_)

    setup = command("setup", "setups:setup", "Describe your airport once, for `import --setup`.")
    about = "sheets of areas, times or people, profiles, and a set-up to start from"
    setup.add_argument("files", metavar="FILE", nargs="*", type=Path, help=about)
    setup.add_argument("--name", help="the airport's (that of the --out file)")
    setup.add_argument("--areas", metavar="A,B", help="the infeed areas, if no file names them")
    about = "a figure that you know, such as closeout_minutes=12 or timezone=Europe/Berlin"
    setup.add_argument("--set", **_repeatable("NAME=VALUE", about))
    setup.add_argument("--airport-map", type=Path, metavar="FILE", help="OpenStreetMap data")
    _add(setup, "--dates", "--answer")
    setup.add_argument("--out", type=Path, required=True, metavar="FILE.toml")
    setup.add_argument("--force", action="store_true", help="replace another file there")

    learn = command("learn", "learning:learn", "Learn your airport's set-up from its bag logs.")
    about = "flights, a bag log, a roster, times and logs of estimates; or imported days"
    learn.add_argument("files", metavar="FILE", nargs="+", help=about)
    about = "the first day to learn from, or the only one (default: all that the log covers)"
    learn.add_argument("--date", metavar="YYYY-MM-DD", help=about)
    learn.add_argument("--until", metavar="YYYY-MM-DD", help="the last day to learn from")
    _reading(learn)
    _add(learn, "--json", *_HINTS, "--answer")
    learn.add_argument("--out", type=Path, required=True, metavar="SETUP.toml")
    learn.add_argument("--force", action="store_true", help="replace another file there")
    learn.set_defaults(bags=None, seed=None, airport_map=None)  # it imports as `import` does

    about = "Keep airports and their days in the data folder, and hand them on."
    _airport(commands.add_parser("airport", help=about, description=about, allow_abbrev=False))

    fit = command("fit", "days:fit", "Learn how far off arrival estimates are.")
    fit.add_argument("sources", metavar="DAY_OR_LOG", nargs="+")
    fit.add_argument("--out", type=Path, required=True, metavar="uncertainty.csv")
    _add(fit, "--json", *_HINTS)

    validate = command("validate", "checking:validate", "Hold replays against the days' bag logs.")
    about = "each a day that was imported with its bag log, or a folder of such days"
    validate.add_argument("days", metavar="DAY", nargs="+", help=about)
    about = "check this set-up on the days, in place of the one that they were imported with"
    validate.add_argument("--setup", type=Path, metavar="FILE.toml", help=about)
    _add(validate, "--json", "--set", *_HINTS)

    about = "Replay days x redraws x policies x seeds x settings."
    study = command("study", "studies:study", about)
    about = "each a folder, zip or sample; with none, show what is in --out"
    study.add_argument("days", metavar="DAY", nargs="*", help=about)
    study.add_argument("--preset", choices=PRESETS, help="one of the paper's, on the samples")
    about = f"{POLICY_HELP} (det semi)"
    study.add_argument("--policies", nargs="+", type=policy_names, metavar="NAME", help=about)
    study.add_argument("--seeds", type=int, metavar="N", help="default: 5, or 1 for each redraw")
    _add(study, "--redraws", help="replay this many redraws of each day (none)")
    study.add_argument("--vary", **_repeatable("NAME=A,B", "a setting's values"))
    study.add_argument("--bound", action="store_true", help="also the gap to the hindsight bound")
    study.add_argument("--out", type=Path, required=True, metavar="DIR")
    _add(study, "--delays", "--every", "--lock", "--set", *_WORKERS, *_HINTS)

    changed = command("what-if", "what_ifs:what_if", "Run a saved what-if on a day, or a period.")
    _day(changed, "--json", "--set")
    changed.add_argument("file", type=Path, metavar="FILE.json", help="as the dashboard saves it")
    _add(changed, "--redraws", help=f"default: the file's, or {USUAL_REDRAWS}")
    _add(changed, "--policy", default=None, help=f"default: the file's, or {_USUAL_POLICY}")
    _add(changed, "--lock", help="default: the file's")
    _add(changed, "--every", help="minutes between solves")
    _add(changed, "--seed", help="of the first redraw")
    _add(changed, "--delays", "--history", *_WORKERS)

    shifts = command(
        "staff", "staffing:staff", "Propose shifts for days like these, and check them."
    )
    _many_days(shifts, "staffing.csv", "the first gives today's shifts")
    _add(shifts, "--policy", default=None, help=f"default: {_USUAL_POLICY}")
    for flag, value, about in (
        ("--person-hours", "N", "the budget"),
        ("--crew-people", "N", "the people in one crew"),
        ("--shortest", "MIN", "the shortest shift"),
        ("--peak-people", "N", "the most people in all areas at once"),
    ):
        shifts.add_argument(flag, type=float, metavar=value, help=f"{about} (as today)")
    shifts.add_argument("--cap-people", **_repeatable("AREA=N", "an area's most people (as today)"))
    rates = shifts.add_argument_group("the same limits in bags a minute")
    rates.add_argument("--hours", type=float, metavar="N", help="bags a minute times hours")
    rates.add_argument("--crew", type=float, metavar="RATE", help="of one crew")
    rates.add_argument("--peak", type=float, metavar="RATE", help="the most in all areas at once")
    rates.add_argument("--cap", **_repeatable("AREA=RATE", "the most in one area"))
    _add(shifts, "--redraws", default=USUAL_REDRAWS, help=f"for the check ({USUAL_REDRAWS})")
    shifts.add_argument("--curve", action="store_true", help="also the cost at five other budgets")
    _add(shifts, "--history", "--json")

    about = "Find the drivers that days like these need, and what too few would cost."
    drivers = command("drivers", "drivers:drivers", about)
    _many_days(drivers, "", "the first gives the usual drivers")
    about = "how bad is it with only so many, or with shifts like 05:00-13:00=30,13:00-05:00=20?"
    drivers.add_argument("--only", metavar="N", help=about)
    about = "to plan for, like 05:00-13:00,13:00-21:00 (the usual ones, or three from 05:00)"
    drivers.add_argument("--shifts", default="", metavar="HOURS", help=about)
    about = "the missed bags a day that too few drivers may add (1%% of those that miss anyway)"
    drivers.add_argument("--tolerance", type=float, metavar="BAGS", help=about)
    _add(drivers, "--policy", default=None, help=f"default: {_USUAL_POLICY}")
    _add(drivers, "--redraws", default=USUAL_REDRAWS, help=f"for the check ({USUAL_REDRAWS})")
    _add(drivers, "--history", "--json")

    about = "Forecast a coming day with the delays of past days."
    forecast = command("forecast", "forecasts:forecast", about)
    _day(forecast, "--history", "--json", "--set")
    forecast.add_argument("--out", type=Path, metavar="FILE.html", help="write it as one page")
    _add(forecast, "--policy", default=None, help="default: the dispatchers' habit, or else det")
    _add(forecast, "--every", "--seed", *_WORKERS)

    about = "Weigh a minimum connecting time over a period, and find flights to retime."
    times = command("connections", "connections:connections", about)
    _many_days(times, "", "or a folder of days")
    about = "the minimum connecting time to try (10 more than the shortest that is sold)"
    times.add_argument("--mct", type=float, metavar="MINUTES", help=about)
    about = "or its code; count only the bags for its departures, and move only its flights"
    times.add_argument("--airline", metavar="NAME", help=about)
    about = "count only the bags from one terminal to another"
    times.add_argument("--terminals", metavar="FROM:TO", help=about)
    about = f"the most flights to retime ({USUAL_FLIGHTS})"
    times.add_argument("--flights", type=int, default=USUAL_FLIGHTS, metavar="N", help=about)
    times.add_argument("--pin", **_repeatable("FLIGHT", "a flight that must not move"))
    about = "write the connecting time and the retiming there, as two what-ifs"
    times.add_argument("--what-ifs", type=Path, metavar="DIR", help=about)
    _add(times, "--policy", default=None, help=f"default: {_USUAL_POLICY}")
    _add(times, "--json")

    review = command("review", "reports:review", "Review many days together, as a workbook.")
    _many_days(review, "review.xlsx", "or a folder of days")
    _add(review, "--policy", default=None, help=f"default: {_USUAL_POLICY}")

    about = "Write a day's briefing, or for several days an airline's report."
    report = command("report", "reports:report", about)
    _day(report)
    about = "for an airline's report also FILE.xlsx, or a folder that gets both"
    report.add_argument("--out", type=Path, required=True, metavar="FILE.html", help=about)
    report.add_argument("--airline", metavar="NAME", help="or its code; leaves out all others")
    about = "count the bags for the airline's departures (the default), or from its arrivals"
    report.add_argument("--leg", choices=("departure", "arrival"), default="departure", help=about)
    about = "of a missed bag, in the day's currency (its airport's figure, or US$150)"
    report.add_argument("--cost", type=float, metavar="AMOUNT", help=about)
    about = f"for direct runs ({USUAL_VEHICLES}); 0 leaves them out"
    report.add_argument("--vehicles", type=int, default=USUAL_VEHICLES, metavar="N", help=about)
    _add(report, "--redraws", default=USUAL_REDRAWS, help=f"for the savings ({USUAL_REDRAWS})")
    _add(report, "--every", "--seed", "--set", "--history", *_WORKERS)
    period = report.add_argument_group("an airline's report on a period")
    about = "the period's first date; earlier days among those given are the period before"
    period.add_argument("--date", metavar="YYYY-MM-DD", help=about)
    period.add_argument("--until", metavar="YYYY-MM-DD", help="its last date")
    about = "missed bags per 1,000 transfer bags (20, as an example)"
    period.add_argument("--target", type=float, metavar="N", help=about)
    return parser


def _command(commands: Any, name: str, run: str, about: str) -> argparse.ArgumentParser:
    # No abbreviations: a later option would make one ambiguous and break a user's script.
    added: argparse.ArgumentParser = commands.add_parser(
        name, help=about, description=about, allow_abbrev=False
    )
    added.set_defaults(run=lambda options: resolve_name(f"tbp_ui.cli.{run}")(options))
    return added


def _airport(airport: argparse.ArgumentParser) -> None:
    action = partial(_command, airport.add_subparsers(required=True, metavar="ACTION"))
    list_ = action("list", "airports:list_", "List the airports, or the days of one.")
    list_.add_argument("name", metavar="NAME", nargs="?")

    add = action("add", "airports:add", "Keep a set-up, days or both.")
    add.add_argument("airport", metavar="SETUP.toml|NAME", help="a new name starts an airport")
    about = "each a day, or a folder of days"
    add.add_argument("days", metavar="DAY", nargs="*", help=about)
    add.add_argument("--force", action="store_true", help="replace a kept date or set-up")
    _add(add, *_HINTS)

    rebuild = action("rebuild", "airports:rebuild", "Rebuild its days with its present set-up.")
    rebuild.add_argument("name", metavar="NAME")

    export = action("export", "airports:export", "Write an airport and its days as one file.")
    export.add_argument("name", metavar="NAME")
    export.add_argument("--out", type=Path, required=True, metavar="FILE.zip")

    import_ = action("import", "airports:import_", "Keep an airport that was exported.")
    import_.add_argument("file", type=Path, metavar="FILE.zip")
    import_.add_argument("--name", metavar="NAME", help="keep it under this name")
    about = "give an airport of the same name the file's set-up and dates"
    import_.add_argument("--force", action="store_true", help=about)


def _add(command: argparse.ArgumentParser, *flags: str, **unlike_others: Any) -> None:
    for flag in flags:
        command.add_argument(flag, **_SHARED[flag] | unlike_others)


def _reading(command: argparse.ArgumentParser) -> None:
    command.add_argument("--airport", metavar="CODE", help="for a file of legs, such as ATL")
    about = "the airport's, for times in UTC: America/Toronto or UTC-5"
    command.add_argument("--timezone", metavar="ZONE", help=about)
    about = "what times without a mark of their zone are"
    command.add_argument("--times", choices=("local", "utc"), help=about)
    about = "how to read these files, as the Data page saves it"
    command.add_argument("--profile", type=Path, metavar="FILE", help=about)
    about = "your airport's areas, times, roster and profiles, as `tbp setup` writes them"
    command.add_argument("--setup", type=Path, metavar="FILE.toml", help=about)


def _many_days(command: argparse.ArgumentParser, out: str, about: str) -> None:
    command.add_argument("days", metavar="DAY", nargs="+", help=f"each a day or a sample; {about}")
    if out:
        command.add_argument("--out", type=Path, required=True, metavar=out)
    _add(command, "--every", "--seed", "--set", *_WORKERS, *_HINTS)


def _day(command: argparse.ArgumentParser, *flags: str, count: str = "+") -> None:
    command.add_argument("day", metavar="DAY", nargs=count, help=_DAY_HELP)
    _add(command, *flags, *_HINTS)


def _out_day(command: argparse.ArgumentParser) -> None:
    about = "put the day on OpenStreetMap data, as Overpass JSON or GeoJSON"
    command.add_argument("--airport-map", type=Path, metavar="FILE", help=about)
    command.add_argument("--area", **_repeatable("NAME=LAT,LON", "where an area is on that map"))
    command.add_argument("--out", type=Path, required=True, metavar="DIR", help="or an .xlsx file")
    command.add_argument("--force", action="store_true", help="replace another day there")
