"""Bags and misses by connection time, against a count of the hubs' own files in pandas."""

import pandas as pd
import pytest

import tbp
from tests.days import SHARED, needs_reference_days

HUBS = SHARED / "hubs"
TORONTO = "flights.csv", "bag-log.csv.gz", "roster.csv"
SMALL = "AODB_export_wk11.csv", "BHS_baglog_wk11.csv.gz", "Layout_notes.xlsx", "Roster_people.xlsx"
FILES = {"toronto": TORONTO, "toronto-scans": TORONTO, "small-hub": SMALL}
HEADINGS = {
    "toronto": "InboundFlight OutboundFlight OutboundDate FirstScan Loaded",
    "toronto-scans": "ARR_FLT DEP_FLT DATE EVENT_TS LOADED",
    "small-hub": "IN_FLT OUT_FLT OUT_DATE FIRST_SCAN LOADED",
}


def flights_in(hub):
    if hub != "small-hub":
        return pd.read_csv(HUBS / hub / "flights.csv", parse_dates=["SCHEDULED", "ACTUAL"])
    table = pd.read_csv(
        HUBS / hub / SMALL[0], sep=";", parse_dates=["SCHED_BLOCK", "ACT_BLOCK"], dayfirst=True
    )
    table["FLIGHT"] = table["CARRIER"] + table["FLT_NO"].map("{:04}".format)
    return table.rename(
        columns={"ARR_DEP": "DIR", "SCHED_BLOCK": "SCHEDULED", "ACT_BLOCK": "ACTUAL"}
    )


def bags_in(hub):
    log = pd.read_csv(HUBS / hub / FILES[hub][1], dtype=str)
    if hub == "toronto-scans":
        log = log.assign(LOADED=log["EVENT"].map({"LOADED": "Y"}), DATE=None).sort_values(
            "EVENT_TS"
        )
        log = log.groupby("LPN").first()
    bags = log[HEADINGS[hub].split()].set_axis(
        ["arrival", "departure", "date", "scan", "flew"], axis=1
    )
    return (
        bags.dropna(subset="arrival")
        .assign(scan=lambda b: pd.to_datetime(b["scan"]))
        .reset_index(names="bag")
    )


def counted(hub, dates):
    """A bag came within two hours before its scan, and has the shortest connection that fits."""
    flights, bags = flights_in(hub), bags_in(hub)
    for side, names in (("A", ["arrival", "due", "came"]), ("D", ["departure", "leaves", "left"])):
        own = flights.loc[flights["DIR"] == side, ["FLIGHT", "SCHEDULED", "ACTUAL"]]
        bags = bags.merge(own.set_axis(names, axis=1))
        bags = bags[(bags["scan"] - bags["came"]).dt.total_seconds().between(0, 7200)]
    bags["minutes"] = (bags["leaves"] - bags["due"]).dt.total_seconds() / 60
    booked = bags["date"].isna() | (pd.to_datetime(bags["date"]) == bags["leaves"].dt.normalize())
    bags = bags[booked & (bags["minutes"] > 0)].sort_values("minutes").drop_duplicates("bag")
    bags = bags[bags["due"].dt.strftime("%F").isin(dates)]
    return bags.assign(bags=1, missed=(bags["flew"] != "Y") & bags["left"].notna())


def both_counts(hub, dates):
    days = [tbp.import_day([HUBS / hub / name for name in FILES[hub]], date=on) for on in dates]
    found = tbp.review_connections(days, "nearest", tbp.Settings(every=60), flights=0)
    table, bags = found.tables["By connection time"].iloc[:-1], counted(hub, dates)
    bands = pd.cut(bags["minutes"], [*table["from_minutes"], float("inf")], right=False)
    theirs = bags.groupby(bands, observed=False)[["bags", "missed"]].sum()
    return table[["bags", "missed"]].to_numpy().tolist(), theirs.to_numpy().tolist()


@pytest.mark.slow
@needs_reference_days
@pytest.mark.parametrize(
    ("hub", "on"),
    [("toronto", "2024-09-07"), ("toronto-scans", "2024-09-24"), ("small-hub", "2026-03-11")],
)
def test_counts_by_connection_time_equal_an_independent_count(hub, on):
    ours, theirs = both_counts(hub, [on])
    assert ours == theirs and len(ours) == 10
