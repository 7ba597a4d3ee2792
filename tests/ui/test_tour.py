"""The tour and the report that a guest takes home."""

import base64
import gzip
import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tbp import load_day
from tbp.analysis.airlines import airline_of
from tbp.analysis.outcome import Outcome
from tbp.experiments.redraws.questions import FIGURES
from tbp_ui.storage.days import keep_day
from tbp_ui.views.tour import day_slides, redraw_slides
from tests.browser import press, step_through_tour
from tests.days import SHARED, TINY, needs_reference_days, replayed, tiny

ATLANTA = SHARED / "days" / "atlanta-2015-01-02"
QUICK = "--every", 10, "--redraws", 2, "--set", "moves_per_trip=10"


@pytest.mark.usefixtures("shared_workers")
@pytest.mark.parametrize(
    "source", ["d1", pytest.param(ATLANTA, marks=needs_reference_days, id="atlanta")]
)
def test_the_whole_tour_and_the_report_with_no_network(
    visit, server, tbp, monkeypatch, tmp_path, source
):
    monkeypatch.setenv("TBP_HOME", str(server.log.parent))
    day = load_day(source)
    day_id = source if source == "d1" else keep_day(day)
    page = visit(f"/?day={day_id}&every=10&redraws=2&moves_per_trip=10")
    page.get_by_role("link", name="Tour").click()

    def check_it_fits(_):
        expect(page.locator(".tbp-text.aside")).to_be_in_viewport(ratio=1)

    told = step_through_tour(page, check_it_fits)
    flight, came = re.match(r"(.+) arrives at (\d\d:\d\d)", told[0]).groups()
    on_block = day.tables["arrivals"].set_index("flight")["on_block"]
    assert f"{on_block[flight]:%H:%M}" == came
    start, end, flights = re.search(
        r"between (.+) and (\S+), .* on (\d+) flights", told[1]
    ).groups()
    loaded = on_block[on_block.index.isin(day.tables["containers"]["arrival"])].dropna()
    assert loaded.dt.strftime("%H:%M").between(start, end, "left").sum() == int(flights)

    page.keyboard.press("PageUp")
    expect(page).to_have_url(re.compile("step=6"))
    page.reload()
    expect(page.locator(".tbp-sentence")).to_have_text(told[5])
    page.get_by_role("button", name="Two planners").click()
    expect(page.locator(".tbp-sentence")).to_have_text(told[3])
    press(page, "Open the live page")
    expect(page).to_have_title("Compare")
    expect(page.locator(".tbp-aprons [data-minute]")).to_have_count(2)
    press(page, "Play")
    press(page, "Back to the tour")
    expect(page.locator(".tbp-sentence")).to_have_text(told[3])

    assert tbp("report", source, *QUICK, "--out", tmp_path / "day.html")[0] == 0
    assert (tmp_path / "day.html").stat().st_size < 15e6
    saved = visit(url=(tmp_path / "day.html").as_uri(), path="", offline=True)
    expect(saved.get_by_text(f"Of {day.bags:,} transfer bags")).to_be_visible()
    saved.get_by_role("slider").fill("600")
    expect(saved.locator(".tbp-loads")).to_have_attribute("data-painted", "10:00")
    press(saved, "Play")
    expect(saved.locator(".tbp-loads")).not_to_have_attribute("data-painted", "10:00")
    expect(saved.locator(".tbp-aprons [data-minute='600']")).to_have_count(0)
    assert saved.locator(".tbp-loads .point").count() > 20


def played_in(html):
    packed = re.search('id="played"[^>]*>([^<]*)', html)[1]
    return json.loads(gzip.decompress(base64.b64decode(packed)))


@pytest.mark.usefixtures("shared_workers")
def test_an_airlines_report_names_no_other_airline_flight_or_total(tbp, small, tmp_path):
    def report(*more):
        assert tbp("report", "small", *QUICK, "--out", tmp_path / "r.html", *more)[0] == 0
        html = (tmp_path / "r.html").read_text("utf-8")
        return re.sub(r"<script.*", "", html, flags=re.S) + json.dumps(played_in(html))

    flights = [airline_of(small, side) for side in ("arrival", "departure")]
    others = {n for own in flights for pair in own[own != "Tamarisk Air"].items() for n in pair}
    whole = report()
    assert len([name for name in others if name in whole]) > 20
    assert "3,000" in whole
    for leg in ("departure", "arrival"):
        own = report("--airline", "tamarisk air", "--leg", leg)
        assert [name for name in others if name in own] == []
        assert ("3,000" in own, "of Tamarisk Air" in own) == (False, True)


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (["--airline", "Nobody"], "there are 'XA' and 'XB'"),
        (["--out", "report.pdf"], "must name an .html file"),
        (["--cost", "-1"], "--cost"),
        (["--redraws", "1"], "redraws"),
    ],
)
def test_a_mistaken_report_is_refused_before_the_work(tbp, tmp_path, more, words):
    code, _, err = tbp("report", TINY, "--out", tmp_path / "r.html", *more)
    assert (code, words in err, list(tmp_path.glob("*.html"))) == (2, True, [])


@pytest.mark.parametrize(
    ("semi", "words"),
    [
        ([104, 105, 106], "SEMI costs 5.0% (2.5 to 7.5) more than DET, and loses 3 of them."),
        ([96, 95, 94], "SEMI costs 5.0% (2.5 to 7.5) less than DET, and wins 3 of them."),
        ([90, 99, 108], "too close to call: SEMI is cheaper in 2"),
        ([100, 100, 100], "cost just the same"),
    ],
)
def test_the_result_is_told_whoever_wins(semi, words):
    def answers(costs):
        return [{"figures": np.full(len(FIGURES), float(cost))} for cost in costs]

    outcome = Outcome.of(replayed(tiny()))
    slide = redraw_slides.over_redraws(tiny(), outcome, outcome, answers([100] * 3), answers(semi))
    assert words in slide.sentence
    assert [wins for _, wins, _ in slide.values["bars"]] == [cost < 100 for cost in sorted(semi)]


def test_the_moment_is_the_largest_difference_whichever_side_it_favours(small):
    good, bad = (Outcome.of(replayed(small, name, every=10)) for name in ("det", "nearest"))
    one, other = (
        re.findall(r"\d+%", day_slides.two_planners(*pair).sentence)
        for pair in ((good, bad), (bad, good))
    )
    assert one == other[::-1] != other
    assert "makes no difference" in day_slides.two_planners(good, good).sentence


def test_a_day_with_true_estimates_is_not_said_to_have_a_wrong_one():
    arrivals = "flight,scheduled,on_block,stand\n" + "".join(
        f"{name},2026-03-09 08:0{at}:00,2026-03-09 08:0{at}:00,01\n"
        for at, name in enumerate(["XA1", "XA2", "XB3", "XB4", "XA5", "XB6"])
    )
    record = replayed(tiny(arrivals=arrivals, updates=None))
    assert "within a minute of its estimate" in day_slides.wrong_estimate(record).sentence
