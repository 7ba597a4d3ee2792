"""Coded columns: directions, marks and types of flight."""

import pytest

from tbp import InputError
from tbp.data.importers.profile import Profile, TableChoice, read_profile, with_meaning
from tests.importers.asking import asked, clock, table, tried
from tests.importers.reading import arrivals_of, fates, flights, imported, transfers, warned

ARRIVALS = [f"ZQ{100 + n}" for n in range(8)]


def movements(codes, heading="Direction", extra="Note", came="", left=""):
    """Eight aircraft come hourly and leave 50 minutes later. Departures are listed first."""
    rows = [
        f"{code},ZQ{number + n},2026-03-09 {clock(start + 60 * n)},"
        + cell.format(n=n, early=clock(start + 60 * n - 15), late=clock(start + 60 * n + 5))
        for code, number, start, cell in ((codes[1], 200, 410, left), (codes[0], 100, 360, came))
        for n in range(8)
    ]
    return {"export.csv": table(f"{heading},Flight,Scheduled,{extra}", rows)}


@pytest.mark.parametrize("codes", ["CP", "21"])
@pytest.mark.parametrize(
    ("extra", "came", "left"),
    [
        ("Makeup", "", "M{n}"),
        ("Status", "Landed", "Departed"),
        ("Registration", "XA-{n}", "XA-{n}"),
        ("Stand", "A{n}", "A{n}"),
        ("Actual", "{early}", "{late}"),
    ],
)
def test_the_rows_show_which_code_arrives(codes, extra, came, left):
    day, report = tried(movements(codes, "Qx", extra, came, left))
    assert list(flights(day)) == ARRIVALS
    assert list(asked(report).values()) == [codes[0].lower()]
    assert next(one.meanings for one in report.coded if one.role == "direction") == {
        codes[0]: "arrival",
        codes[1]: "departure",
    }


def test_an_answer_or_one_meaning_turns_a_guess_round():
    files = movements("CP", "Sentido", "Makeup", "", "M{n}")
    for profile in (
        Profile(answers={"arrivals-c-or-p": "p"}),
        with_meaning(Profile(), "direction", "c", "departure"),
    ):
        assert list(flights(tried(files, profile)[0], "departures")) == ARRIVALS


def test_without_evidence_the_codes_are_asked_about():
    files = movements("12")
    files["export.csv"] += "9,TOW1,2026-03-09 12:00,\n"
    refusal, report = tried(files)
    assert "'2' says neither arrival nor departure; say what it means" in str(refusal)
    (column,) = report.coded
    assert (column.role, column.heading) == ("direction", "Direction")
    assert column.counts == {"1": 8, "2": 8, "9": 1} and not any(column.meanings.values())
    day, _ = tried(files, Profile(values={"direction": {"1.0": "arrival", "9": "neither"}}))
    assert list(flights(day)) == ARRIVALS
    assert fates(day, "export.csv")["left out: neither an arrival nor a departure"] == 1


def test_two_kinds_of_arrival_are_not_taken_for_directions():
    files = movements("IN", "Qx", "Actual", "{early}", "{late}")
    refusal, _ = tried({"arrivals.csv": files["export.csv"]})
    assert "If the list has both, a column must say which; is it 'Qx'" in str(refusal)


def test_a_mark_means_what_the_profile_says():
    text = "flight,sta,Qx\nZQ1,2026-03-09 08:00,K\nZQ2,2026-03-09 09:00,\n"
    tables = (TableChoice(columns={"cancelled": "Qx"}),)
    with pytest.raises(InputError, match="'K' is neither yes nor no; say what it means"):
        arrivals_of(text, tables=tables)
    day = arrivals_of(text, tables=tables, values={"cancelled": {"k": "yes"}})
    assert [times.endswith("never") for times in flights(day).values()] == [True, False]


def test_an_empty_mark_of_a_diversion_loses_no_arrival():
    headings = "FL_DATE,OP_CARRIER,FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,DEP_TIME,CRS_ARR_TIME,ARR_TIME"
    rows = [
        "2026-03-09,ZQ,1,XAA,HUB,600,601,800,804,",
        "2026-03-09,ZQ,2,HUB,XAA,900,905,1100,1101,",
    ]
    day = imported({"us.csv": table(f"{headings},DIV_REACHED_DEST", rows)}, airport="HUB")
    assert flights(day) == {"ZQ1": "08:00 08:04"}


def typed(heading, *cells):
    rows = [f"ZQ{n},2026-03-09 {clock(480 + 5 * n)},{cell}" for n, cell in enumerate(cells, 1)]
    return table(f"flight,sta,{heading}", rows)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Service type", "J J C F P U"),
        ("Qx", "J J C F P U"),
        ("Flugart", "Linie Linie Charter Fracht Überführung Bus"),
        ("Nature", "Passenger Passenger Passenger/cargo Cargo Ferry Truck"),
    ],
)
def test_only_passenger_services_stay(heading, cells):
    day = arrivals_of(typed(heading, *cells.split()))
    assert list(flights(day)) == ["ZQ1", "ZQ2", "ZQ3"]
    assert sorted(fates(day, "arrivals.csv")) == [
        "left out: a freighter",
        "left out: a positioning flight",
        "left out: not an aircraft, but a train, bus or lorry",
        "used",
    ]


def test_letters_that_are_not_iatas_drop_no_passenger_flight():
    assert len(flights(arrivals_of(typed("Flight type", *"DDIDN")))) == 5
    text = typed("Flight type", *"PPPCF")
    day = arrivals_of(text)
    assert len(flights(day)) == 4 and "'Flight type' is 'C' were taken to carry" in warned(day)
    assert len(flights(arrivals_of(text, values={"service": {"C": "freighter"}}))) == 3


def test_a_rare_letter_under_a_strange_heading_is_only_asked_about():
    text = typed("Qx", *"J" * 60, "P")
    assert len(flights(arrivals_of(text))) == 61
    assert len(flights(arrivals_of(text, answers={"types-of-flight": "leave-out"}))) == 60


def test_equipment_that_is_unknown_stays_until_the_user_says():
    text = typed("aircraft", "A320", "Shuttle", "77F", "XYZ")
    assert list(flights(arrivals_of(text))) == ["ZQ1", "ZQ2", "ZQ4"]
    day = arrivals_of(text, answers={"unknown-equipment": "leave-out"})
    assert list(flights(day)) == ["ZQ1", "ZQ4"]


def test_bags_from_a_train_are_counted_as_left_out():
    day = imported(
        {
            "arrivals.csv": typed("aircraft", "A320", "TRN"),
            "departures.csv": "flight,std\nZQ9,2026-03-09 12:00\n",
            "transfers.csv": "arrival,departure,bags\nZQ1,ZQ9,3\nZQ2,ZQ9,4\n",
        }
    )
    assert transfers(day) == {("ZQ1", "ZQ9"): 3}
    assert "4 bags were left out with a train" in warned(day)


def test_a_profile_is_of_format_2_only_if_it_must_be():
    old = with_meaning(Profile(seed=1), "arrival_status", "K9", "cancelled")
    new = with_meaning(old, "direction", "C", "arrival")
    terminal = Profile(tables=(TableChoice(columns={"arrival_terminal": "T"}),))
    for profile, version in ((old, 1), (new, 2), (Profile(answers={"a": "b"}), 2), (terminal, 2)):
        assert f"\nformat = {version}\n" in profile.as_toml()
        assert read_profile(profile.as_toml().encode(), "p.toml") == profile
    assert old.statuses == {"K9": "cancelled"} and with_meaning(new, "direction", "c", "") == old
    with pytest.raises(
        InputError, match="direction 'C' cannot be 'arival'; did you mean 'arrival'"
    ):
        read_profile(b"[values.direction]\nC = 'arival'", "p.toml")
