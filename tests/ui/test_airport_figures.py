"""A day's money and passenger's connection are its airport's, unless the user says otherwise."""

import json
import re
from dataclasses import replace

import pandas as pd
import pytest

from tbp import Settings, plan_direct_runs
from tbp.data import write_day
from tbp_ui.reports.airport_figures import cost_in_words
from tbp_ui.storage.days import keep_day
from tests.direct_runs.days import paper_day
from tests.pages import plain

# A1's passengers have 22 minutes for D1 and 32 for D2, so only at this airport those for D1 fly.
OWN = {"currency": "EUR", "missed_bag_cost": 90, "passenger_minutes": 20}


def day_with(basis="given", **figures):
    day, rows = paper_day(), [(name, str(value), basis) for name, value in figures.items()]
    table = pd.DataFrame(rows, columns=["figure", "value", "basis"])
    return replace(day, tables={**day.tables, "setup_figures": table})


@pytest.fixture
def in_euros(tmp_path):
    write_day(day_with(**OWN), tmp_path / "day.zip")
    return tmp_path / "day.zip"


def test_the_api_takes_the_days_connection_unless_it_is_given_settings():
    def flew(day, settings=None):
        runs = plan_direct_runs(day, 2, "nearest", settings).runs
        return runs.set_index("departure")["passenger_flew"]["D1"]

    assert not flew(paper_day())
    assert flew(day_with(**OWN))
    assert not flew(day_with(**OWN), Settings())
    assert flew(day_with(passenger_minutes=10))
    assert not flew(day_with("assumed", passenger_minutes=10))


def test_a_command_takes_the_days_connection_unless_it_is_set(tbp, in_euros):
    def run(*more):
        _, out, _ = tbp("direct-runs", in_euros, "--vehicles", 1, "--json", *more)
        return json.loads(out)["settings"]["passenger_minutes"], json.loads(out)["notes"][0]

    minutes, note = run()
    assert minutes == 20
    assert "A passenger needs 20 to connect (the airport's own figure)" in note
    minutes, note = run("--set", "passenger_minutes=10")
    assert minutes == 10
    assert "own figure" not in note


@pytest.mark.usefixtures("shared_workers")
def test_a_review_gives_each_day_its_own_connection(tbp, in_euros, tmp_path):
    write_day(paper_day(), other := tmp_path / "other.zip")

    def used(*more):
        out = tmp_path / "review.xlsx"
        tbp("review", in_euros, other, "--policy", "nearest", "--out", out, *more)
        return pd.read_excel(out, "About", index_col="key")["value"]["passenger_minutes"]

    assert (used(), used("--set", "passenger_minutes=12")) == ("20, 25", "12")


@pytest.mark.usefixtures("shared_workers")
def test_a_report_is_in_the_airports_money(tbp, in_euros, tmp_path):
    out = tmp_path / "report.html"
    assert tbp("report", in_euros, "--out", out, "--redraws", 2)[0] == 0
    text = plain(re.sub(r"<script.*", "", out.read_text("utf-8"), flags=re.S))
    assert "EUR 90 is the airport's own figure" in text
    assert "misses a connection of under 20 minutes (the airport's own figure)" in text
    assert not re.search(r"US\$|SITA|differ from the defaults", text)


@pytest.mark.parametrize(
    ("day", "cost", "words"),
    [
        ({}, 150, "US$150 is SITA's figure for a mishandled bag, and an assumption here"),
        ({}, 1000, "US$1,000 is the figure that was entered for this briefing"),
        ({"currency": "EUR"}, 150, "EUR 150 is an assumption"),
        ({"missed_bag_cost": 150}, 150, "US$150 is the airport's own figure"),
        ({"missed_bag_cost": 99, "basis": "assumed"}, 99, "US$99 is an assumption"),
    ],
)
def test_a_cost_says_where_it_is_from(day, cost, words):
    assert cost_in_words(day_with(**day), cost) == words


def test_switching_days_switches_the_figures_but_not_those_that_were_set(open_page):
    plain_day, own = keep_day(paper_day()), keep_day(day_with(**OWN))
    page = open_page(f"/plan?day={own}&policy=nearest&redraws=2&tab=runs")
    page.shows("At EUR 90 a bag and an assumed EUR 800")
    assert (page.view.settings.passenger_minutes, "passenger" in page.query) == (20, False)
    page.view.switch_day(plain_day)
    page.run().shows("At US$150 a bag")
    assert page.view.settings == Settings()

    page = open_page(f"/plan?day={own}&policy=nearest&passenger_minutes=10")
    assert page.view.settings.passenger_minutes == 10
    assert "passenger_minutes=10" in page.query
