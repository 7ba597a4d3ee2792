"""A bag log gives each transfer bag once, whatever its shape, and its account balances."""

import gzip
import json
from dataclasses import replace

import pandas as pd
import pytest

from scripts.rebuild_samples import WEEK_TRUTH
from scripts.week.exports import write_exports
from scripts.week.simulation import simulate, truth
from tbp import InputError, import_day, load_day, write_day
from tbp.data import (
    Profile,
    TableChoice,
    Upload,
    layouts_of,
    limits,
    logged_dates,
    open_import_files,
    sample_week,
    with_tables,
)
from tests.baglogs.logs import (
    FLIGHTS,
    MONDAY,
    TIMES,
    TUESDAY,
    bags_of,
    day_of,
    files_with,
    log_frame,
    scan_frame,
)
from tests.days import DATA
from tests.importers.asking import asked, opened, tried
from tests.importers.reading import fates, imported, warned


def with_times(spell):
    frame = log_frame()
    for name in TIMES:
        frame[name] = [spell(pd.Timestamp(text)) if text else "" for text in frame[name]]
    return frame


def counts_of(day):
    bags, departures = day.tables["logged_bags"], day.tables["departures"]
    cancelled = departures.loc[departures["off_block"].isna(), "flight"]
    assert day.account.balanced and day.bags == len(bags)
    marks = (
        bags["inbound"] == "assumed",
        bags["departure"].isin(cancelled),
        bags["outcome"] == "missed",
    )
    return [len(bags), *(int(mark.sum()) for mark in marks)]


def test_each_bag_counts_once_on_the_day_that_it_came():
    day = day_of(log_frame())
    assert bags_of(day) == MONDAY and bags_of(day_of(log_frame(), "2026-03-10")) == TUESDAY
    assert fates(day, "log.csv") == {
        "used: a transfer bag": 5,
        "used: a transfer bag with no inbound flight": 1,
        "merged: another row of the same bag": 1,
        "merged: another row of a bag that was rebooked": 1,
        "left out: a local bag": 1,
        "left out: its arrival never came": 1,
        "on another date": 2,
    }
    sent = day.tables["logged_areas"].set_index("trip")["area"].to_dict()
    assert sent == {"ZQ1-T1": "NORTH", "ZQ3-T1": "SOUTH", "ZQ7-T1": "NORTH"}
    makeups = day.tables["departures"].set_index("flight")["makeup"].to_dict()
    assert makeups == {"ZQ2": "M1", "ZQ4": "M2", "ZQ6": "M2", "ZQ8": "M1"}
    assert day.bags == 6 and day.tables["areas"]["area"].tolist() == ["NORTH", "SOUTH"]


def test_a_row_a_scan_gives_the_same_bags():
    assert bags_of(day_of(scan_frame())) == MONDAY
    assert bags_of(day_of(scan_frame().assign(Remarks="checked"))) == MONDAY
    assert bags_of(day_of(scan_frame(), "2026-03-10")) == TUESDAY


def renamed(*headings):
    return log_frame().set_axis(headings, axis=1)


def as_flown():
    frame = log_frame()
    return frame.assign(Loaded=frame["Outbound"].where(frame["Loaded"] == "Y", "ZQ99")).rename(
        columns={"Loaded": "Flown flight"}
    )


def with_carriers():
    frame = log_frame()
    return frame.assign(
        **{f"{side} airline": frame[side].str[:2] for side in ("Inbound", "Outbound")},
        **{f"{side} flight no": frame.pop(side).str[2:].str.zfill(4).replace("0000", "")
           for side in ("Inbound", "Outbound")},
    )  # fmt: skip


SHAPES = {
    "German": lambda: renamed(
        "Anhänger", "Name", "Gepäckart", "Zubringer", "Anschlussflug", "Abflugdatum",
        "Aufgabestelle", "Aufgabezeit", "Endstelle", "Zeit Endstelle", "Verladen",
    ),
    "terse": lambda: renamed(
        "BAG_ID", "PAX", "SRC", "IB_FLT", "OB_FLT", "OB_DATE", "INPUT_LOC", "INPUT_TS", "CHUTE",
        "CHUTE_TS", "STATUS",
    ),
    "in any order": lambda: log_frame().iloc[::-1, ::-1],
    "day first": lambda: with_times(lambda t: f"{t:%d/%m/%Y %H:%M:%S}"),
    "month first": lambda: with_times(lambda t: f"{t:%m/%d/%y %I:%M:%S %p}"),
    "milliseconds": lambda: with_times(lambda t: f"{t:%Y-%m-%dT%H:%M:%S}.250+01:00"),
    "compact": lambda: with_times(lambda t: f"{t:%Y%m%d%H%M%S}"),
    "since 1970": lambda: with_times(lambda t: int(t.timestamp())),
    "times of day": lambda: with_times(lambda t: f"{t:%H:%M:%S}").drop(index=10),
    "words": lambda: log_frame().replace({"Y": "Flown", "N": "Left behind", "T": "Transfer"}),
    "only a mark for missed": lambda: log_frame()
    .replace({"Y": "", "N": "x"})
    .rename(columns={"Loaded": "Missed"}),
    "the flight flown": as_flown,
    "airlines apart": with_carriers,
    "French": lambda: renamed(
        "Étiquette", "Nom", "Type", "Vol apport", "Vol emport", "Date du vol", "Ligne d'injection",
        "Heure d'injection", "Jetée", "Heure jetée", "Embarqué",
    ),
    "dated flights": lambda: log_frame().replace({r"^ZQ(\d)$": r"ZQ000\1/09MAR"}, regex=True),
    "a word for no flight": lambda: log_frame()
    .replace({"Inbound": {"": "LOCAL"}})
    .drop(columns="Type")
    .drop(index=8),
    "the scans' date apart": lambda: with_times(lambda t: f"{t:%H:%M:%S}")
    .assign(**{"Outbound date": log_frame()["First scan"].str[:10]})
    .rename(columns={"Outbound date": "Date", "First scan": "Time 1", "Make-up time": "Time 2"})
    .drop(index=8),
    "no kind, no date": lambda: log_frame().drop(columns=["Type", "Outbound date"]).drop(index=8),
}  # fmt: skip


@pytest.mark.parametrize("shape", SHAPES)
def test_other_shapes_give_the_same_bags(shape):
    assert bags_of(day_of(SHAPES[shape]())) == MONDAY


def test_a_bag_that_came_too_late_has_missed_though_it_flew_on_the_same_number():
    rows = as_flown().drop(index=5)
    rows.loc[4, ["Make-up time", "Flown flight"]] = "2026-03-09 09:13:00", "ZQ2"
    day = day_of(rows)
    assert "ZQ3 ZQ2 SOUTH 08:55:00 09:13:00 missed" in bags_of(day)
    assert "has no mark of who was loaded" in warned(day)


def test_a_bag_with_neither_a_scan_nor_a_date_does_not_count_on_every_day():
    rows = log_frame().drop(columns="Outbound date")
    rows.loc[8, "Inbound"] = "ZQ1"
    for date, bags in (("2026-03-09", MONDAY), ("2026-03-10", TUESDAY)):
        day = day_of(rows, date)
        assert bags_of(day) == bags
        assert fates(day, "log.csv")["left out: no scan or date tells its day"] == 1


def test_a_scan_on_the_sorter_is_not_the_one_at_the_make_up():
    scans = scan_frame().replace({"SORTED": "AT CHUTE"})
    on_the_way = scans[scans["Event"] == "INDUCT"].assign(Event="SORTED", Location="S1")
    assert bags_of(day_of(pd.concat([scans, on_the_way]))) == MONDAY


def test_scans_without_events_go_by_their_turn():
    scans = scan_frame().query("Event != 'LOADED'").drop(columns="Event")
    assert bags_of(day_of(scans))[:2] == [bag.removesuffix(" flew") for bag in MONDAY[:2]]


def test_a_log_in_an_unknown_language_is_told_by_its_cells():
    rows = log_frame().loc[[0, 2, 3, 4] * 3, ["Tag", "Inbound", "Outbound", "Line", *TIMES]]
    rows = rows.assign(Tag=range(7_000_000_000, 7_000_000_012)).set_axis(
        ["Tunniste", "Tulo", "Jatko", "Linja", "Alku", "Loppu"], axis=1
    )
    assert bags_of(day_of(rows))[0] == MONDAY[0].removesuffix(" flew")


def test_airlines_with_three_letters_are_found_by_their_flight_numbers():
    files = files_with(log_frame().replace({"^ZQ": "ZQX"}, regex=True))
    day, report = tried(files, date="2026-03-09")
    assert bags_of(day) == MONDAY and asked(report)["log-airlines"] == "same"
    refusal, _ = tried(files, Profile(answers={"log-airlines": "other"}), "2026-03-09")
    assert "check its flight numbers" in str(refusal)


def test_lines_that_are_only_numbers_go_by_their_hundreds():
    rows = log_frame().replace({"NORTH-": "10", "SOUTH-": "20", "CHK-": "90"}, regex=True)
    assert day_of(rows).tables["areas"]["area"].tolist() == ["1", "2"]


def test_a_log_with_only_the_flight_flown_is_refused():
    refusal, _ = tried(files_with(as_flown().drop(columns="Outbound")), date="2026-03-09")
    assert "has the flight flown ('Flown flight') but not the one first booked" in str(refusal)


@pytest.mark.parametrize(
    ("column", "cannot"),
    [
        ("Loaded", "the missed bags cannot be checked"),
        ("Line", "the dispatchers' choices cannot be replayed"),
        ("Make-up time", "the belt times cannot be checked"),
        ("Inbound", "their connections are assumed"),
    ],
)
def test_a_missing_column_is_named_with_what_then_cannot_be_checked(column, cannot):
    day = day_of(log_frame().drop(index=[8, 9]).drop(columns=column))
    assert day.bags == 5 and cannot in warned(day)
    assert "cannot be" not in warned(day_of(log_frame()))


def test_a_log_in_another_time_zone_is_noticed_and_asked_about():
    rows = pd.concat([with_times(lambda t: t - pd.Timedelta(hours=2))] * 5)
    files = files_with(rows.assign(Tag=range(7_000_000, 7_000_060)))
    day, report = tried(files, date="2026-03-09")
    assert asked(report)["log-clock"] == "move" and MONDAY[0] in bags_of(day)


def test_lines_are_matched_by_the_drives_and_the_user_has_the_last_word():
    rows = log_frame().replace({"NORTH": "TX2", "SOUTH": "TX1"}, regex=True)
    files = files_with(rows, drives="Pier,T2 East,Cellar\nA,9 min,2 min\nB,3 min,8 min\n")
    day, report = tried(files, date="2026-03-09")
    assert report.lines == {"TX1": "T2 East", "TX2": "Cellar", "CHK": "none"}
    assert "Which infeed area is that?" in warned(day)
    answers = {"line-TX1": "Cellar", "line-TX2": "Cellar"}
    day, _ = tried(files, Profile(answers=answers), "2026-03-09")
    assert set(day.tables["logged_areas"]["area"]) == {"Cellar"} and "infeed" not in warned(day)


def test_unknown_codes_are_asked_about_and_a_profile_settles_them():
    rows = pd.concat([log_frame().replace({"Y": "11", "N": "77"})])
    profile = Profile(
        values={"loaded": {"11": "yes", "77": "no"}},
        tables=(TableChoice(columns={"loaded": "Loaded"}),),
    )
    assert bags_of(tried(files_with(rows), profile, "2026-03-09")[0]) == MONDAY
    day, report = tried(files_with(rows), replace(profile, values={}), "2026-03-09")
    assert "does not know '11' and '77'" in warned(day)
    assert [dict(one.counts) for one in report.coded if one.role == "loaded"] == [
        {"11": 8, "77": 4}
    ]


def test_a_bad_cell_is_named_by_its_row_and_never_repeated():
    rows = log_frame()
    rows.loc[2, "First scan"] = "0700000002"
    refusal, _ = tried(files_with(rows), date="2026-03-09")
    assert str(refusal).startswith("log.csv, row 4, column First scan: has no time like")
    assert "0700000002" not in str(refusal)
    many = pd.concat([rows, *[log_frame()] * 10])
    assert "row 4, column First scan" in warned(day_of(many))


def test_a_date_that_the_log_lacks_is_refused_unless_bookings_have_it():
    monday = log_frame()[:9]
    refusal, _ = tried(files_with(monday), date="2026-03-10")
    assert "has no transfer bag for this day's flights (it covers 2026-03-09" in str(refusal)
    files = files_with(monday, bookings="date,inbound,outbound,bags\n2026-03-10,ZQ1,ZQ4,17\n")
    assert [imported(files, on).bags for on in ("2026-03-09", "2026-03-10")] == [5, 17]
    assert logged_dates(opened(files), Profile()) == [pd.Timestamp("2026-03-09").date()]


def test_a_log_over_the_limit_is_refused_before_any_row_is_parsed(monkeypatch):
    monkeypatch.setattr(limits, "LOG_ROWS", 11)
    monkeypatch.setattr("tbp.data.baglogs.rows._rows_with_bags", None)
    with pytest.raises(InputError, match="over the limit of 11 rows for a bag log"):
        day_of(log_frame())


def test_a_log_that_was_exported_too_early_does_not_call_the_later_bags_missed():
    rows = log_frame().loc[[0, 2, 2, 2]].assign(Tag=range(7_000_000, 7_000_004))
    rows = rows.assign(Outbound=["ZQ2", "ZQ4", "ZQ8", "ZQ4"], Loaded=["Y", "N", "N", "N"])
    rows["Outbound date"] = ["2026-03-09", "2026-03-09", "2026-03-10", "2026-03-10"]
    assert day_of(rows).tables["logged_bags"]["outcome"].tolist() == ["flew", "", "", ""]


def test_a_log_may_be_longer_than_any_other_table(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 20)
    assert bags_of(day_of(scan_frame())) == MONDAY and len(scan_frame()) > 20


def test_a_day_keeps_its_log_when_written_and_loses_it_with_other_bags(tmp_path):
    day = day_of(log_frame())
    write_day(day, tmp_path / "day.xlsx")
    assert load_day(tmp_path / "day.xlsx").digest == day.digest
    other = with_tables(day, [Upload("transfers.csv", b"inbound,outbound,bags\nZQ1,ZQ4,3\n")])
    assert other.bags == 3 and other.tables["logged_bags"].empty
    log = Upload("log.csv.gz", gzip.compress(log_frame().to_csv(index=False).encode()))
    assert bags_of(with_tables(other, [log])) == MONDAY


def test_a_list_of_flights_with_long_numbers_is_no_bag_log():
    rows = FLIGHTS.splitlines()
    listed = "\n".join(
        [f"id,{rows[0]}", *(f"{88_000_000 + n},{r}" for n, r in enumerate(rows[1:]))]
    )
    assert imported({"flights.csv": listed}, "2026-03-09").tables["logged_bags"].empty


def test_a_german_list_with_a_column_of_days_is_no_bag_log():
    rows = [f"{9 + n},ZQ{n},2026-03-{9 + n:02} 08:00,gelandet" for n in range(8)]
    inputs = opened({"ankunft.csv": "\n".join(["Tag,Flug,Planmäßig,Status", *rows])})
    assert [layout.shape for layout in layouts_of(inputs, Profile())] == ["arrivals"]


def test_the_sample_week_gives_its_simulators_counts_and_says_that_it_is_synthetic():
    inputs, counts = open_import_files(sample_week()), json.loads(WEEK_TRUTH.read_text())["days"]
    day, _ = tried(inputs, date="2026-05-07")
    assert counts_of(day) == list(counts["2026-05-07"].values()) and day.origin == "Synthetic day"
    assert list(map(str, logged_dates(inputs, Profile()))) == list(counts)


def test_two_days_by_scans_give_their_simulators_counts(tmp_path):
    write_exports(period := simulate(days=2, scale=0.5), tmp_path, row_a_scan=True)
    inputs = open_import_files([tmp_path])
    for on, counts in truth(period)["days"].items():
        assert counts_of(tried(inputs, date=on)[0]) == list(counts.values())


@pytest.mark.slow
def test_the_small_hubs_monday_has_its_published_counts():
    names = "AODB_export_wk11.csv", "BHS_baglog_wk11.csv.gz", "Layout_notes.xlsx"
    day = import_day([DATA / "small-hub" / name for name in names], date="2026-03-09")
    assert counts_of(day) == [9255, 315, 0, 463]
    assert "'TX1' feeds Nordhalle, 'TX2' feeds Keller, 'TX3' feeds T2 Ost" in str(day.account)
