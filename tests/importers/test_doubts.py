"""Doubts that need no headings, examples in words, and the profile that a refusal drafts."""

import re

import pytest

from tbp.data.importers.drafts import draft_profile, with_guesses
from tbp.data.importers.import_files import layouts_of, open_import_files
from tbp.data.importers.profile import Profile, read_profile
from tests.days import DATA
from tests.importers.asking import asked, clock, opened, table, tried
from tests.importers.reading import (
    DEPARTURES,
    arrivals_of,
    flights,
    imported,
    transfers,
    warned,
)

ROWS = [f"ZQ{n},2026-03-09 {clock(480 + 10 * n)}" for n in range(1, 13)]
LISTS = {"arrivals.csv": table("flight,sta", ROWS), "departures.csv": DEPARTURES}


def test_examples_say_rows_in_words_and_are_not_kept():
    rows = [
        "A,BA1,Leeds,2026-05-12 23:50,2026-05-13 00:10,,A1",
        "A,BA2,Oslo,2026-05-12 07:00,,Cancelled,",
        "D,BA1438,Edinburgh,2026-05-12 06:10,2026-05-12 06:14,,",
        "A,BA3,,2026-05-12 05:00,,Landed,",
    ]
    day, report = tried({"f.csv": table("A/D,Flight,City,Scheduled,Actual,Status,Stand", rows)})
    assert [(one.row, one.words) for one in report.examples] == [
        (5, "BA3 arrives at 05:00 on 12 May. It has no actual time, so one is made up."),
        (3, "BA2 arrives from Oslo at 07:00 on 12 May, but was cancelled."),
        (
            2,
            "BA1 arrives from Leeds at 23:50 on 12 May, and came in at 00:10 on 13 May. "
            "Its stand is A1.",
        ),
        (4, "BA1438 leaves for Edinburgh at 06:10 on 12 May, and left at 06:14."),
    ]
    assert list(report.examples[3].cells.values()) == rows[2].split(",")
    assert "Edinburgh" not in str(day.account)


@pytest.mark.parametrize("order", [list, sorted])
def test_a_list_pasted_twice_counts_once(order):
    day = arrivals_of(table("flight,sta", order(ROWS * 2)))
    assert day.digest == imported(LISTS).digest
    assert "looks pasted twice: 12 rows" in warned(day)


def test_a_schedule_that_is_the_same_each_day_is_no_copy():
    block = [f"ZQ{n},{clock(480 + 10 * n)},XAA" for n in range(12)]
    text = table("flight,sta,origin", ["2026-03-08", *block, "2026-03-09", *block])
    day = arrivals_of(text, "2026-03-09")
    assert len(flights(day)) == 12 and "pasted" not in warned(day)


def test_transfers_pasted_twice_count_once_unless_the_user_says():
    rows = [f"ZQ{n},ZQ900,{n}" for n in (1, 2, 3)]
    files = LISTS | {"transfers.csv": table("arrival,departure,bags", rows * 2)}
    assert imported(files).bags == 6
    assert imported(files, answers={"transfers-twice": "each"}).bags == 12


def test_a_count_under_a_strange_heading_is_asked_about():
    rows = [f"ZQ{n},ZQ900,{n}" for n in (1, 2, 3)]
    files = LISTS | {"transfers.csv": table("arrival,departure,Qx", rows)}
    assert (imported(files).bags, imported(files, answers={"bags": "qx"}).bags) == (3, 6)
    files["transfers.csv"] = table("arrival,departure,Forecast bags", rows)
    assert imported(files).bags == 6


def test_an_hour_that_no_airport_takes():
    hubs = ["HUB"] * 100 + ["XBB"] * 80
    rows = [f"ZQ{n},2026-03-09 {clock(480 + n % 60)},X{n},{hub}" for n, hub in enumerate(hubs)]
    files = LISTS | {"arrivals.csv": table("flight,sta,origin,destination", rows)}
    day, report = tried(files, Profile(bags=50))
    assert (len(flights(day)), asked(report)) == (100, {"crowded-hour": "one-airport"})
    assert len(flights(imported(files, bags=50, answers={"crowded-hour": "keep"}))) == 180


@pytest.mark.parametrize("row", ["ZQ{n},1970-01-01T0{n}:30:00,", "ZQ{n},0{n}:30,1970-01-01"])
def test_times_of_day_in_1970_get_the_chosen_date(row):
    text = table("flight,sta,date", [row.format(n=n) for n in (6, 7, 8)])
    assert [t[:6] for t in flights(arrivals_of(text, "2026-03-09")).values()] == [
        "06:30 ",
        "07:30 ",
        "08:30 ",
    ]
    profile = Profile(answers={"year-1970": "yes"})
    refusal, _ = tried(LISTS | {"arrivals.csv": text}, profile, "2026-03-09")
    assert "it covers 1970-01-01" in str(refusal)


def test_a_schedule_of_placeholders_is_named():
    text = table("flight,sta", [f"ZQ{n},1970-01-21 14:0{n}" for n in range(4)])
    refusal, _ = tried(LISTS | {"arrivals.csv": text})
    assert "'sta' (like '1970-01-21 14:00') cannot be a schedule" in str(refusal)


def test_unused_times_beside_an_empty_column():
    files = LISTS | {"arrivals.csv": "flight,sta,ata,Qx\nZQ1,2026-03-09 08:00,,2026-03-09 09:44\n"}
    assert asked(tried(files)[1]) == {"arrival-actual": "none"}
    assert flights(imported(files, answers={"arrival-actual": "qx"})) == {"ZQ1": "08:00 09:44"}
    refusal, _ = tried(files, Profile(answers={"arrival-actual": "qy"}))
    assert "the answer to arrival-actual is qx or none, not 'qy'" in str(refusal)


def test_both_ends_without_a_column_of_airports():
    rows = [f"ZQ{n},2026-03-09 {clock(t + 10 * n)}" for n in (1, 2, 3) for t in (360, 480)]
    assert [t[:5] for t in flights(arrivals_of(table("flight,sta", rows))).values()] == [
        "08:10",
        "08:20",
        "08:30",
    ]


def test_an_operators_row_may_list_its_partners():
    rows = ["QY1100,2026-03-09 08:00,XAA,B1,", "ZQ4400,2026-03-09 08:00,XAA,B1,QY 1100"]
    assert list(flights(arrivals_of(table("flight,sta,origin,gate,Sold as", rows)))) == ["ZQ4400"]


def test_a_block_time_that_is_a_duration_is_no_actual_time():
    day = arrivals_of("flight,sta,Block time\nZQ1,2026-03-09 08:00,07:35\n")
    assert "column 'Block time'" in [entry.text for entry in day.account.of("unused")]


def test_terminals_are_read_by_side_and_leave_the_id_alone():
    rows = ["ZQ1,XAA,HUB,2026-03-09 06:00,2026-03-09 08:00", "ZQ2,HUB,XAA,09:00,11:00"]
    plain = table("flight,from,to,std,sta", rows)
    more = table("flight,from,to,std,sta,depTerminal,Arr term.", [f"{r},N,S" for r in rows])
    (layout,) = layouts_of(opened({"legs.csv": more}), Profile())
    assert [layout.places(side)["terminal"] for side in ("departure", "arrival")] == [5, 6]
    days = [imported({"legs.csv": text}, "2026-03-09", airport="HUB") for text in (plain, more)]
    assert days[0].digest == days[1].digest


def test_a_draft_leads_from_a_refusal_to_the_day():
    rows = [
        f'{code},ZQ{n}00,2026-03-09 {clock(60 * n)},2026-03-09 {clock(60 * n + 4)},"k\n#{n // 9}"'
        for n, code in enumerate("7878", 6)
    ]
    inputs = opened({"export.csv": table('Direction,Flight,"Q""a",Qb,Status', rows)})
    refusal, report = tried(inputs)
    draft = draft_profile(inputs, Profile(), report)
    assert str(tried(inputs, read_profile(draft.encode(), "p.toml"))[0]) == str(refusal)
    assert draft.index('# scheduled = "Q\\"a"  # like \'2026-03-09 06:00\'') < draft.index('= "Qb"')
    edited = re.sub(r'(?m)^# (scheduled = "Q\\"a"|7 = "arrival")', r"\1", draft)
    day, report = tried(inputs, profile := read_profile(edited.encode(), "p.toml"))
    assert list(flights(day)) == ["ZQ600", "ZQ800"]
    edited = draft_profile(inputs, profile, report)
    edited = edited.replace('# actual = "qb"', 'actual = "qb"')
    day, _ = tried(inputs, read_profile(edited.encode(), "p.toml"))
    assert flights(day)["ZQ600"] == "06:00 06:04"


def test_written_guesses_leave_a_doubt_open():
    inputs = open_import_files([DATA / "cases" / "operating-number-ignored"])
    profile = with_guesses(Profile(airport="XQQ"), layouts_of(inputs, Profile(airport="XQQ")))
    assert profile.tables[0].columns["origin"] == "From"
    assert asked(tried(inputs, profile, "2026-05-12")[1]) == {"flight": "operatingflightno"}


def test_a_tag_is_neither_a_count_nor_an_unknown_flight():
    rows = ["0700000001,ZQ1,ZQ900", "0700000002,ZQ1,ZQ900", "0700000003,0700000003,ZQ900"]
    day = imported(LISTS | {"log.csv": table("Bag number,Inbound flight,Outbound flight", rows)})
    assert day.bags == 2 and "1 bag in 1 row" in warned(day)
    assert "07000" not in f"{day.account} {warned(day)}"


def test_a_log_whose_inbound_flights_have_a_strange_heading_is_no_list_of_departures():
    rows = [f"070000000{n},ZQ1,ZQ900,2026-03-09 08:0{n}" for n in range(6)]
    day = imported(LISTS | {"log.csv": table("LPN,Qx,OUT_FLT,FIRST_SCAN", rows)})
    assert list(flights(day, "departures")) == ["ZQ900"]
    assert "'Qx' is the arrival's flight number, going by its cells" in str(day.account)
    assert transfers(day) == {("ZQ1", "ZQ900"): 6}
