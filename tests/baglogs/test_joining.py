"""The rows of a tag become the right bags, in one table or in several."""

import pandas as pd
import pytest

from tbp import InputError
from tests.baglogs.logs import (
    MONDAY,
    TIMES,
    TUESDAY,
    bags_of,
    day_of,
    files_with,
    log_frame,
    scan_frame,
)
from tests.importers.reading import fates, imported, warned


def test_a_bag_that_is_taken_off_again_has_missed():
    off = ["0700000002", "OFFLOADED", "2026-03-09 10:00:00", "M2", "ZQ1", "ZQ4"]
    scans = scan_frame()
    scans.loc[len(scans)] = off
    assert "ZQ1 ZQ4 NORTH 08:21:00 08:30:00 missed" in bags_of(day_of(scans))


def test_a_bag_may_have_rows_in_two_files():
    rows = log_frame()
    files = files_with(rows[:5], later=rows[4:].to_csv(index=False))
    assert bags_of(imported(files, "2026-03-09")) == MONDAY


def test_a_tag_that_returns_every_day_on_the_same_flight_is_another_bag():
    first = log_frame()[:3]
    again = first.replace("03-09", "03-10", regex=True).assign(Loaded="N")
    assert len(bags_of(day_of(pd.concat([first, again]), "2026-03-10"))) == 2


def test_a_tag_that_returns_soon_after_its_rebooked_bag_flew_is_another_bag():
    rows = log_frame()
    rows.loc[5, TIMES] = "2026-03-09 19:30:00", "2026-03-09 19:36:00"
    rows.loc[10, ["Tag", "Outbound"]] = rows.loc[5, "Tag"], "ZQ2"
    assert bags_of(day_of(rows)) == MONDAY
    assert bags_of(day_of(rows, "2026-03-10")) == [TUESDAY[0], TUESDAY[1].replace("ZQ4", "ZQ2")]


@pytest.mark.parametrize(
    ("in_list", "not_in_scans"),
    [
        (["Type", "Outbound date"], ["Arr flt", "Dep flt"]),
        ([], ["Arr flt", "Dep flt"]),
        (["Outbound date", "Loaded"], ["Arr flt", "Dep flt"]),
        (["Outbound date"], ["Arr flt"]),
    ],
)
def test_a_list_of_bags_gives_its_flights_to_a_table_of_scans(in_list, not_in_scans):
    bags = log_frame().drop(index=[1, 8])[["Tag", "Name", "Inbound", "Outbound", *in_list]]
    files = files_with(scan_frame().drop(columns=not_in_scans), bags=bags.to_csv(index=False))
    day = imported(files, "2026-03-09")
    assert bags_of(day) == MONDAY and bags_of(imported(files, "2026-03-10")) == TUESDAY
    assert sum(fates(day, "log.csv and bags.csv").values()) == len(bags) + len(scan_frame())


def test_a_list_of_bags_whose_tags_return_daily_is_doubted_or_refused():
    def files(copies):
        scans, bags = scan_frame(), log_frame().drop(index=[1, 8])
        for frame, tag in ((scans, "LPN"), (bags, "Tag")):
            reused = frame[frame[tag] == "0700000001"]
            for copy in range(copies):
                for row in reused.assign(**{tag: f"08000000{copy:02}"}).to_numpy():
                    frame.loc[frame.index.max() + 1] = row
        bags = bags[["Tag", "Inbound", "Outbound", "Outbound date"]].to_csv(index=False)
        return files_with(scans.drop(columns=["Arr flt", "Dep flt"]), bags=bags)

    assert "2 of 9 bags have a tag that goes in on" in warned(imported(files(0), "2026-03-09"))
    with pytest.raises(InputError, match=r"14 of 21 bags .* with their flights in one table"):
        imported(files(6), "2026-03-09")


def test_scans_with_no_flights_ask_for_the_list_of_bags():
    with pytest.raises(InputError, match="has each tag's flights, add that one too"):
        day_of(scan_frame().drop(columns=["Arr flt", "Dep flt"]))


def test_a_bag_that_missed_and_goes_in_again_the_next_day_is_still_one_bag():
    rows = log_frame()
    rows.loc[5] = rows.loc[5].replace({"2026-03-09": "2026-03-10"}, regex=True)
    assert bags_of(day_of(rows)) == MONDAY and bags_of(day_of(rows, "2026-03-10")) == TUESDAY


def test_a_bag_that_leaves_on_the_same_number_the_next_day_has_missed():
    rows = log_frame().drop(columns="Outbound date").drop(index=8)
    rows.loc[5, ["Outbound", "Make-up time"]] = "ZQ2", "2026-03-10 07:30:00"
    assert bags_of(day_of(rows)) == MONDAY


def test_only_a_message_a_day_ahead_names_the_flights_and_such_messages_fill_the_top():
    scans = scan_frame()
    scans = scans[scans["Time"] < "2026-03-10 05"]
    messages = scans[scans["Event"] == "INDUCT"].assign(Event="BSM", Location="")
    messages["Time"] = messages["Time"].where(messages["LPN"].duplicated(), "2026-03-08 06:00:00")
    others = messages.iloc[[0] * 240].assign(LPN=range(8_000_000, 8_000_240), **{"Arr flt": ""})
    scans = scans.assign(**{"Arr flt": "", "Dep flt": ""}).replace({"INDUCT": "ATR"})
    assert bags_of(day_of(pd.concat([others, messages, scans]))) == MONDAY


def test_a_large_log_that_is_joined_share_by_share_gives_the_same_bags(monkeypatch):
    monkeypatch.setattr("tbp.data.baglogs.bag_log.LARGE_ROWS", 5)
    monkeypatch.setattr("tbp.data.baglogs.bag_log.SHARES", 3)
    assert bags_of(day_of(log_frame())) == MONDAY == bags_of(day_of(scan_frame()))
