"""What parses but cannot be true gets a warning with the likely cause, and faults are gathered."""

import pickle
import re

import pandas as pd
import pytest

from tbp import InputError, Problem, load_day
from tbp.data.files.write import as_csv, filled_tables
from tbp_core.day.problems import merge_problems
from tests.days import day_of, tiny

HOUR = pd.Timedelta(hours=1)
TABLES = filled_tables(load_day("small"))
del TABLES["about"], TABLES["updates"], TABLES["uncertainty"], TABLES["stands"]
FILES = {f"{name}.csv": as_csv(frame) for name, frame in TABLES.items()}


def warnings(about="", **changes):
    files = {f"{name}.csv": as_csv(TABLES[name].assign(**new)) for name, new in changes.items()}
    files["about.csv"] = f"key,value\nsynthetic,{about}\n"
    return [str(warning) for warning in day_of(FILES | files).warnings]


def times(column, factor):
    return {column: lambda table: table[column] * factor}


def later(hours, *columns, rows=None):
    def moved(column):
        return lambda t: t[column].mask(t.index < (rows or len(t)), t[column] + hours * HOUR)

    return {column: moved(column) for column in columns}


def emptied(column, where):
    return {column: lambda table: table[column].mask(where(table))}


ONE_STAND = {"stand": TABLES["arrivals"]["stand"][0]}
ODD = {
    "drive takes only .* look like minutes": {"drive_times": times("seconds", 1 / 60)},
    "belt takes .* hours; .* seconds read as minutes": {"belt_times": times("seconds", 60)},
    "row 2, .*0.7% is very low": {"areas": {"desired_percent": [0.7, 70, 70]}},
    "unload_minutes: .* look like seconds": {"containers": times("unload_minutes", 60)},
    "closeout_minutes: .* fractions of a day": {"departures": times("closeout_minutes", 1 / 1440)},
    "row 2, .* is 1[45].. hours late": {"arrivals": later(15, "on_block", rows=1)},
    "off_block: .* is [78].. hours early": {"departures": later(-8, "off_block", rows=1)},
    "nearly every flight .* different time zones": {"arrivals": later(-1, "on_block")},
    "no arrival came": {"arrivals": {"on_block": ""}},
    "no departure left": {"departures": {"off_block": ""}},
    "from 07:.. on has an actual time.* before the day was over": {
        "arrivals": emptied("on_block", lambda t: t["scheduled"] > "2026-03-09 07:15")
    },
    "have no actual time.* incomplete": {
        "departures": emptied("off_block", lambda t: (t.index % 2 == 0) & (t.index < len(t) - 3))
    },
    "one stand at once.* terminal": {"arrivals": ONE_STAND},
    "bags an hour read as bags a minute": {"staffing": times("bags_per_minute", 60)},
    "numbers of staff": {"staffing": times("bags_per_minute", 1 / 10)},
    "100% of the bags come in when no area is open": {"staffing": later(24, "start", "end")},
    "may be in UTC": {
        "arrivals": later(-6, "scheduled", "on_block"),
        "departures": later(-6, "scheduled", "off_block"),
        "staffing": later(-6, "start", "end"),
    },
}


@pytest.mark.parametrize("words", ODD)
def test_what_cannot_be_true_is_one_warning_with_its_likely_cause(words):
    (warning,) = (text for text in warnings(**ODD[words]) if "is closed while" not in text)
    assert re.search(words, warning)


def test_what_may_be_true_is_no_warning():
    assert tiny().warnings == ()
    assert warnings(departures=later(8, "off_block", rows=2)) == []
    assert warnings("stands", arrivals=ONE_STAND) == []


SHIFTS = TABLES["staffing"]


def roster_warnings(*parts):
    return day_of(FILES | {"staffing.csv": as_csv(pd.concat(parts))}).warnings


def moved(shifts, days):
    return shifts.assign(**{end: shifts[end] + 24 * days * HOUR for end in ("start", "end")})


@pytest.mark.parametrize("days", [-1, 1, 31, -365])
@pytest.mark.parametrize("at", [0, len(SHIFTS) - 1])
def test_a_shift_with_a_wrong_date_is_named(days, at):
    parts = SHIFTS[:at], moved(SHIFTS[at : at + 1], days), SHIFTS[at + 1 :]
    (warning,) = (one for one in roster_warnings(*parts) if "check the date" in one.cause)
    assert (warning.file, warning.row) == ("staffing.csv", at + 2)


def test_a_roster_of_several_days_or_a_night_shift_is_no_wrong_date():
    week = [moved(SHIFTS, days) for days in (-2, -1, 1, 2)]
    assert roster_warnings(SHIFTS, *week) == ()
    assert roster_warnings(SHIFTS, moved(SHIFTS[:1], 1)) == ()
    assert not [one for one in roster_warnings(SHIFTS[1:], *week) if "check the date" in one.cause]
    for start, end in (
        ("08 22:00", "09 03:00"),
        ("09 23:00", "10 06:00"),
        ("10 00:00", "10 03:00"),
    ):
        night = SHIFTS[:1].assign(start=f"2026-03-{start}", end=f"2026-03-{end}")
        assert roster_warnings(SHIFTS, night.astype(SHIFTS.dtypes)) == ()
    (warning,) = roster_warnings(SHIFTS[:-1], *week, moved(SHIFTS[-1:], 31))
    assert warning.row == 5 * len(SHIFTS) + 1


def test_bags_pasted_twice_are_a_warning():
    text, last = FILES["bags.csv"], len(TABLES["bags"]) + 1
    heading, *rows = text.splitlines(keepends=True)
    copies = {
        f"rows {last + 1} to {2 * last - 1} repeat rows 2 to {last}": rows + rows,
        f"rows {last + 2} to {2 * last} repeat rows 2 to {last}": [*rows, heading, *rows],
        f"rows {last + 1} to {last + 30} repeat rows 12 to 41": rows + rows[10:40],
        "twice and then sorted": sorted(rows + rows),
    }
    for words, lines in copies.items():
        found = day_of(FILES | {"bags.csv": heading + type(text)().join(lines)}).warnings
        assert [one.file for one in found if words in one.cause] == ["bags.csv"], words


def test_a_row_a_bag_is_not_pasted_twice():
    bags = TABLES["bags"].loc[TABLES["bags"].index.repeat(TABLES["bags"]["bags"])].assign(bags=1)
    for order in (bags, bags.sample(frac=1, random_state=1)):
        assert day_of(FILES | {"bags.csv": as_csv(order)}).warnings == ()


@pytest.mark.parametrize("table", ["areas", "staffing", "arrivals", "containers", "drive_times"])
def test_any_other_table_pasted_twice_is_one_error(table):
    with pytest.raises(InputError) as caught:
        day_of(FILES | {f"{table}.csv": as_csv(pd.concat([TABLES[table]] * 2))})
    (problem,) = caught.value.problems
    assert problem.row == len(TABLES[table]) + 2 and "looks pasted twice" in problem.cause


def test_codeshares_are_named_even_on_a_tiny_day():
    (warning,) = tiny(arrivals=("08:16:00,02", "08:15:00,02")).warnings
    assert re.search("'XB3' .* and 'XB4' at 08:15 .* codeshares", warning.cause)


def test_a_repeated_fault_is_one_problem_and_other_kinds_stay_apart():
    cells = ["-1", "-2", *(f"n{row}" for row in range(4, 768)), "1.5"]
    with pytest.raises(InputError) as caught:
        tiny(bags="container,departure,bags\n" + "".join(f"C1,XA1,{cell}\n" for cell in cells))
    assert [(problem.row, problem.count, problem.cause) for problem in caught.value.problems] == [
        (2, 1, "-1 is below the least allowed, 0"),
        (3, 1, "-2 is below the least allowed, 0"),
        (
            4,
            764,
            "'n4' is not a number. The same fault occurs 764 times, also in row 5 ('n5'), "
            "row 6 ('n6') and row 7 ('n7')",
        ),
        (768, 1, "1.5 is not a whole number"),
    ]
    assert pickle.loads(pickle.dumps(caught.value)).problems == caught.value.problems
    (warning,) = tiny(bags="container,departure,bags\nC1,XA1,5\n").warnings
    assert (warning.row, warning.count) == (3, 9)


def test_hints_and_times_make_no_other_kind_but_columns_and_files_do():
    causes = [
        "'A' is not in x.csv",
        "'B' is not in x.csv; did you mean 'b'?",
        '"it\'s" is not in x.csv',
        "'D' is not in x.csv",
        *(f"2026-03-0{day} 08:00:00 is over 3 days from the day" for day in range(1, 5)),
    ]
    problems = [
        Problem(file, cause, row, column)
        for file, column in ("ax", "ay", "bx")
        for row, cause in enumerate(causes)
    ]
    assert [problem.count for problem in merge_problems(problems)] == [4] * 6
    across = [Problem("matrix", "'?' is not a number", 2, f"S{at}") for at in range(50)]
    assert [problem.count for problem in merge_problems(across)] == [50]
