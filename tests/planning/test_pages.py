import json
import re
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import expect

from tbp import InputError
from tbp.data import Upload, create_airport, forecast_path, keep_days, remove_airport
from tbp.experiments import KeptForecast, keep_forecast, kept_forecasts
from tbp_ui.storage.airport_files import export_airport, import_airport
from tbp_ui.storage.days import keep_day
from tests.browser import download
from tests.days import day_of
from tests.planning.hub import day_on, setup, week
from tests.planning.test_connections import logged
from tests.ui.hostile import NAMES, check_text, hostile_files

QUICK = "every=30&redraws=2"
KEPT = KeptForecast(3, 7, 12, 48, ("2026-03-01",))


@pytest.fixture
def coming():
    create_airport(setup(), [*week(), day := day_on(9, None)])
    return day.digest


def test_a_forecast_is_kept_and_later_stands_beside_the_day(open_page, coming, tmp_path):
    page = open_page(f"/plan?day={coming}&every=30")
    page.shows("of 48 transfer bags to miss their flight")
    assert not forecast_path(coming).exists()  # other settings are no forecast to be held to
    page = open_page(f"/plan?day={coming}")
    page.shows("of 48 transfer bags to miss their flight")
    kept = json.loads(forecast_path(coming).read_bytes())
    said = f"{kept['low']} to {kept['high']}"
    assert f"Expect {said} of" in page.download("Download as one page", tmp_path).read_text()

    real = day_on(9, {}, missed={("ZQ1", "ZQ4"): 14, ("ZQ1", "ZQ2"): 10})
    keep_days("hub", [real])
    assert not keep_forecast(coming, KEPT)  # nor can an old link change it now
    page = open_page(f"/review?day={real.digest}")
    page.shows(f"The forecast was {said} missed bags")
    assert "The bag log counts 24 missed bags, which is above the range" in page.text
    assert page.rows("forecasts")[0].endswith("24 48 counted did not hold")
    page.unfold("afterwards").shows("made afterwards")
    keep_days("hub", [again := day_on(9, None, bags=None)])
    assert not keep_forecast(again.digest, KEPT)


def test_kept_forecasts_travel_with_their_airport_and_go_with_it(coming):
    assert keep_forecast(coming, KEPT)
    keep_days("hub", [day_on(9, {})])
    file = Upload("hub.zip", export_airport("hub"))
    remove_airport("hub")
    assert not forecast_path(coming).exists()
    airport = import_airport(file)
    assert list(kept_forecasts(airport)[0].values()) == [KEPT]
    forecast_path(coming).write_text('{"format": 1, "low": "3"}')
    found, (problem,) = kept_forecasts(airport)
    assert (found, problem.cause) == ({}, "is not a kept forecast (it is damaged)")
    with pytest.raises(InputError, match="upgrade tbp"):
        KeptForecast.from_json(b'{"format": 2}', "f.json")


def test_no_page_tells_one_draw_of_a_coming_day_as_history(open_page, coming):
    for name in ("review", "briefing", "tour"):
        page = open_page(f"/{name}?day={coming}&{QUICK}")
        assert "nothing to tell of it yet" in page.text and page.buttons("See the forecast")
    for name in ("", "compare"):
        page = open_page(f"/{name}?day={coming}&{QUICK}")
        assert "one possibility, with the delays of 2026-03-05" in page.text
    page = open_page(f"/review?day={coming}&period=true&airport=hub&last=2026-03-09&{QUICK}")
    assert "5 days of Hub. Left out, as a schedule with no actual times: 2026-03-09." in page.text


def test_a_what_if_on_a_coming_day_has_its_past_days_delays(open_page, coming):
    page = open_page(f"/plan?day={coming}&tab=what-if&every=30&redraws=5")
    page.choose("Change", "Minimum connecting time").fill("number_input", "Sell no", 60.0)
    as_it_is, changed = map(float, page.press("Add the change").rows("what-if")[0].split()[3:5])
    assert as_it_is > 4 > 1 > changed
    assert "the delays of one past day" in page.sent("what-if")["note"]


def test_connections_open_as_what_ifs_over_their_period(open_page):
    create_airport(setup(), days := logged())
    page = open_page(f"/plan?day={days[0].digest}&tab=connections&mct=50&pin=ZQ3&{QUICK}")
    page.shows("32 bags in 2 days would not have been sold (32% of all), and 9 of 19 misses")
    assert not any("ZQ3" in row for row in page.rows("flights-to-retime"))
    page.choose("Airline", "YY").shows("12 bags in 2 days")
    page.app.button(key="open-mct").click()
    page.run().shows("No connection under 50 minutes is sold for YY")
    assert page.rows("what-if")[0].startswith("Missed bags")
    assert "over the days" in page.sent("what-if")["note"]
    assert all(part in page.query for part in ("over=period", "mct=50", "pin=ZQ3", "for=YY"))


def test_an_airlines_report_has_the_period_before_and_its_own_files(open_page, tmp_path):
    create_airport(setup(), days := logged())
    period = "period=true&airport=hub&first=2026-03-02"
    page = open_page(f"/review?day={days[1].digest}&{period}&{QUICK}").choose("Airline", "ZQ")
    page.shows("26.3 per 1,000, above an example target of 20. Before, 1 March (1 day), it was 390")
    page.fill("number_input", "Target", 30.0).shows("within the target of 30")
    assert "Their flight was cancelled: 10 bags" in page.text and "EUR 100" in page.text
    book = page.download("Download as Excel", tmp_path)
    assert book.name == "ZQ-transfer-bags-2026-03-02-to-2026-03-02.xlsx"
    assert pd.read_excel(book, "Totals")["Target"].tolist() == [30, 30]
    open_page(f"/review?day={days[1].digest}&{period}&for=QQ&{QUICK}").shows("QQ has no transfer")


def test_names_stay_text_and_a_forecast_prints_on_one_page(visit, start_server, home, tmp_path):
    real = replace(day_of(hostile_files()), name="Odd")
    about = pd.DataFrame({"key": ["synthetic"], "value": ["gate times"]})
    ids = keep_day(real), keep_day(replace(real, tables={**real.tables, "about": about}))
    url = start_server(home, "small").url
    page = visit(f"/plan?day={ids[1]}&{QUICK}", url)
    expect(page.get_by_text("There are no past days")).to_be_visible()
    check_text(page, NAMES["NORTH"], NAMES["XA1"])
    file = download(page, page.get_by_role("button", name="Download as one page"), tmp_path)
    page.goto(f"{url}/plan?day={ids[0]}&tab=connections&{QUICK}")
    expect(page.get_by_text("no saving is claimed")).to_be_visible()
    check_text(page, NAMES["XA1"])
    page.goto(file.as_uri())
    check_text(page, NAMES["NORTH"])
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) == 1
