"""Kept days in the day picker, in periods and on the Data page."""

import errno
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from tbp.data import Upload
from tbp_ui.storage.airport_files import describe, export_airport
from tbp_ui.storage.airports import airports, create_airport, keep_days, save_setup
from tbp_ui.storage.days import keep_day, loose_days
from tests.airport.kept import FARTHER, HUB, MONDAY, THURSDAY, TUESDAY, day_on, files_in
from tests.pages import plain

pytestmark = pytest.mark.usefixtures("days_read_once")

QUICK = "policy=nearest&every=30"
HOSTILE = "**b** ![x](http://127.0.0.1:9/x.png) <i>"


@pytest.fixture
def hub():
    return create_airport(HUB, [day_on(on) for on in (MONDAY, TUESDAY, THURSDAY)])


def days_tab(open_page, day="small"):
    return open_page(f"/data?day={day}").open_tab("data", "Kept days")


def test_a_new_visit_offers_the_kept_days_and_an_old_address_the_newer_build(open_page, hub):
    keep_day(replace(day_on(MONDAY, 22), name="Released"))
    keep_days(hub.key, [day_on(MONDAY, 21)])
    page = open_page(f"/review?period=true&day={day_on(MONDAY).digest}&{QUICK}")
    assert "A newer build of this date" in page.text
    page.press("Open the newer build")
    assert page.view.day_id == day_on(MONDAY, 21).digest and "A newer build" not in page.text
    dates = [f"Small hub {on}" for on in hub.dates]
    assert page.app.selectbox[0].options[:4] == [*dates, "Released (uploaded)"]


def test_a_period_is_one_airport_and_two_dates(open_page, hub):
    create_airport(replace(HUB, name="Small hub 2"), [day_on(on, 21) for on in (MONDAY, TUESDAY)])
    keep_days(hub.key, [day_on(TUESDAY, 22)])
    page = open_page(f"/review?period=true&day=small&{QUICK}")
    assert page.widget("multiselect", "Days").value == [f"d{n}" for n in range(1, 10)]
    page.widget("selectbox", "Airport").select(hub.key)
    page.run().shows("3 days of Small hub. No day is kept for 1 date: 2026-03-11.")
    assert page.view.day_id == hub.day_ids[MONDAY]
    page.fill("date_input", "From", TUESDAY)
    assert "airport=small-hub&first=2026-03-10&last=2026-03-12" in page.query

    again = open_page(f"/review?{page.query}").press("Review 2 days")
    again.shows("Over 2 days")
    assert "Small hub 2026-03-10" in again.markup and "2026-03-09" not in again.block(
        "tbp-calendar"
    )
    assert "airport in your link" in open_page("/data?airport=../x&first=x").text


def test_days_of_no_airport_are_reviewed_with_those_like_them(open_page):
    named = {"T1 0309": day_on(MONDAY), "T1 0310": day_on(TUESDAY), "T2 0309": day_on(MONDAY, 21)}
    ids = [keep_day(replace(day, name=name)) for name, day in named.items()]
    twice = keep_day(replace(day_on(TUESDAY, 21), name="T1 0310"))
    tables = {n: table.replace("NORTH", "NORD") for n, table in day_on(THURSDAY).tables.items()}
    keep_day(replace(day_on(THURSDAY), name="T1 0312", tables=tables))
    page = open_page(f"/review?period=true&day={ids[0]}&{QUICK}")
    assert set(page.widget("multiselect", "Days").value) == {*ids[:2], twice}


def test_days_are_rebuilt_exported_and_deleted(open_page, hub, tmp_path):
    save_setup(hub.key, replace(FARTHER, name=HOSTILE))
    page = days_tab(open_page, hub.day_ids[TUESDAY])
    assert page.rows("kept-dates")[0].startswith("2026-03-12 Thursday Needs rebuilding")
    page.press("Rebuild 3 days").shows("Rebuilt 3 days")
    assert page.view.day_id == airports()[hub.key].day_ids[TUESDAY] != hub.day_ids[TUESDAY]
    assert HOSTILE in plain(page.markup) and "<i>" not in page.markup
    assert describe(page.download("Export", tmp_path)).airport.dates == hub.dates
    page.app.button(f"delete-{page.view.day_id}").click()
    assert len(page.run().rows("kept-dates")) == 2 and page.view.day_id == "d1"
    page.app.button(f"delete-airport-{hub.key}").click()
    page.run().shows("No day is kept yet")


def test_a_day_is_given_to_a_new_airport_and_another_replaces_it_when_asked(open_page):
    second, first = keep_day(day_on(MONDAY, 21)), keep_day(day_on(MONDAY))
    page = days_tab(open_page, first).fill("text_input", "Called", "Ours").press("Give them")
    assert airports()["ours"].day_ids == {MONDAY: first} and list(loose_days()) == [second]
    page.choose("To", "Ours").press("Give them").shows("Ours has a day for 2026-03-09 already")
    assert airports()["ours"].day_ids == {MONDAY: first}
    page.press("Replace")
    assert airports()["ours"].day_ids == {MONDAY: second} and not loose_days()


def test_a_read_only_folder_gives_a_notice(open_page, hub, home, monkeypatch):
    save_setup(hub.key, FARTHER)
    page, before = days_tab(open_page), files_in(home)

    def refuse(*_, **__):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr("locket.lock_file", refuse)
    page.press("Rebuild 3 days").shows("Nothing was changed. tbp cannot write to its data folder")
    page.app.button(f"delete-airport-{hub.key}").click()
    assert "Read-only file system" in page.run().text and files_in(home) == before
    assert "Read-only" not in page.run().text


def test_days_still_open_and_export_when_the_records_cannot_be_used(open_page, hub, home):
    (home / "training.sqlite").mkdir()
    page = days_tab(open_page)
    assert "No day can be deleted" in page.text and len(page.rows("kept-dates")) == 3
    page.app.button(f"delete-airport-{hub.key}").click()
    assert "Nothing was changed" in page.run().text and hub.key in airports()


def import_panel(upload):
    from tbp_ui.view import current_view
    from tbp_ui.views.data.airport_import import show_airport_import

    show_airport_import(current_view(), upload)


def test_an_import_asks_about_an_airport_of_the_same_name(hub, monkeypatch):
    monkeypatch.setattr("tbp_ui.views.data.airport_import.go_to_page", str)
    upload = Upload("hub.zip", export_airport(hub.key))
    keep_days(hub.key, [day_on(MONDAY, 21)])
    app = AppTest.from_function(import_panel, args=(upload,), default_timeout=60).run()
    assert app.button[0].disabled and "replaces 1 day" in app.get("html")[1].proto.body
    app.radio[0].set_value("Update it from this file").run().button[0].click().run()
    assert not app.exception and airports()[hub.key].day_ids == hub.day_ids
