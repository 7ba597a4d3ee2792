"""The sample week is what its simulator makes, and its files bear out the simulator's counts."""

import ast
import gzip
import json

import pandas as pd
import pytest

from scripts.rebuild_samples import WEEK_TRUTH
from scripts.week.exports import write_exports
from scripts.week.simulation import simulate, truth
from tbp.data import is_sample, sample_week
from tbp.data.synthetic.samples import WEEK_FOLDER
from tests.days import ROOT

BOOKING = ["Tag No", "PNR", "Dep Flight", "Dep Date"]


def read(folder, name):
    return pd.read_csv(folder / name, skiprows=1, dtype=str, keep_default_na=False)


def unpacked(name, data):
    """Another zlib may pack the same text differently."""
    return gzip.decompress(data) if name.endswith(".gz") else data


@pytest.fixture(scope="module")
def counts():
    return pd.DataFrame(json.loads(WEEK_TRUTH.read_text("utf-8"))["days"]).T


def test_the_stored_week_is_what_the_simulator_makes(tmp_path):
    week = simulate()
    write_exports(week, tmp_path)
    made = {path.name: unpacked(path.name, path.read_bytes()) for path in tmp_path.iterdir()}
    stored = {name: unpacked(name, data) for name, data in sample_week()}
    assert stored.keys() == made.keys() == {path.name for path in WEEK_FOLDER.iterdir()}
    assert [name for name in made if made[name] != stored[name]] == []
    assert all(text.startswith(b'"Synthetic data, simulated by tbp",') for text in made.values())
    assert truth(week) == json.loads(WEEK_TRUTH.read_text("utf-8"))
    assert not is_sample("week")


def test_the_log_gives_the_simulators_counts(counts):
    log, flights = read(WEEK_FOLDER, "bag-log.csv.gz"), read(WEEK_FOLDER, "flights.csv")
    bags = log[log["Category"] == "Transfer"].drop_duplicates(["Tag No", "PNR"])
    cancelled = flights[flights["Status"] == "Cancelled"]
    stranded = (bags["Dep Flight"] + bags["Dep Date"]).isin(
        cancelled["Flight"] + cancelled["Scheduled"].str[:10]
    )
    recounted = pd.DataFrame(
        {
            "transfer_bags": True,
            "no_inbound_flight": bags["Arr Flight"] == "",
            "for_cancelled_departures": stranded,
            "missed": (bags["On Board"] == "No") & ~stranded,
        }
    )
    # No flight is due before 06:00, so a scan in the small hours is of the evening before.
    date = (pd.to_datetime(bags["Infeed Time"]) - pd.Timedelta(hours=5)).dt.strftime("%Y-%m-%d")
    assert recounted.groupby(date).sum().to_dict() == counts.to_dict()

    flaws = {
        "double scans": log.duplicated(BOOKING),
        "reused tags": bags.duplicated("Tag No"),
        "rebooked": log.drop_duplicates(BOOKING).duplicated(["Tag No", "PNR"]),
        "local": log["Category"] == "Local",
        "no make-up scan": (log["Make-up Time"] == "") & (log["On Board"] == "Yes"),
        "past midnight": bags["Infeed Time"].str[:10] > date,
        "overnight": bags["Dep Date"] > date,
    }
    assert [name for name, rows in flaws.items() if not rows.any()] == []


def test_a_row_a_scan_tells_the_same_story(tmp_path):
    period = simulate(days=2, scale=0.5)
    write_exports(period, tmp_path / "bags")
    write_exports(period, tmp_path / "scans", row_a_scan=True)
    bags, scans = (read(tmp_path / name, "bag-log.csv.gz") for name in ("bags", "scans"))

    def rows(table, *columns):
        return set(table[[*BOOKING, *columns]].itertuples(index=False, name=None))

    of_kind = dict(iter(scans.groupby("Scan Type")))
    where_and_when = ("Scan Point", "Scan Time")
    sorted_bags = bags[bags["Make-up"] != ""]
    assert rows(of_kind["Induction"], *where_and_when) == rows(bags, "Infeed Line", "Infeed Time")
    assert rows(of_kind["Make-up"], *where_and_when) == rows(sorted_bags, "Make-up", "Make-up Time")
    flew = rows(of_kind["Loaded"]) - rows(of_kind["Offloaded"])
    assert flew == rows(bags[bags["On Board"] == "Yes"])


def test_the_simulator_takes_nothing_from_tbp():
    imported = {
        node.module if isinstance(node, ast.ImportFrom) else alias.name
        for path in (ROOT / "scripts/week").glob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    }
    assert "random" in imported
    assert [name for name in imported if name.startswith("tbp")] == []
