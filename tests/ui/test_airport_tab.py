"""The Airport tab makes and changes a set-up, with its map."""

import json
import zipfile

from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager

from tbp.data import Area, Figure, Setup, Upload
from tbp.data.setups.setup_file import load_setup
from tbp_ui.storage.airports import airport_named, airports, create_airport
from tbp_ui.views.data.setup_cells import take_rows
from tests.airport.maps import overpass
from tests.days import tiny

MAP = json.dumps(overpass()).encode()
TINY_HUB = Setup(name="Tiny", areas=(Area("NORTH"), Area("SOUTH")))


def form(open_page, day="small"):
    return open_page(f"/data?day={day}").open_tab("data", "Airport")


def draft_of(page):
    """AppTest cannot type in a component, so the tests do what a grid's callback does."""
    return page.app.session_state["setup-drafts"][page.widget("selectbox", "Airport").value]


def figures(page):
    rows = page.sent("setup-main-.*")["rows"]
    return {r["id"]: (r["cells"].get("value"), r["hints"]["value"][0], r["tag"]) for r in rows}


def test_a_mistake_and_another_tab_lose_nothing_and_then_it_is_saved(open_page, tmp_path):
    page = form(open_page).fill("text_input", "The airport's name", "![x](y) hub")
    assert figures(page)["closeout_minutes"] == (None, "10", "assumed")
    take_rows(draft_of(page).areas, {"a": {"name": "**Hall**"}})
    draft_of(page).figures["closeout_minutes"].take({"value": "1200"})
    page.run().press("Save")
    assert "Close-out before off-block must be from 0 to 240, not 1,200" in page.text
    assert airports() == {}
    assert "unsaved changes to ![x](y) hub" in page.open_tab("data", "Kept days").text

    page.open_tab("data", "Airport")
    assert figures(page)["closeout_minutes"] == ("1200", "10", "given")
    draft_of(page).figures["closeout_minutes"].take({"value": "12"})
    page.fill("text_input", "Currency", "eur").press("Save")
    expected = Setup(
        name="![x](y) hub",
        areas=(Area("**Hall**"),),
        currency="EUR",
        figures={"closeout_minutes": Figure(12)},
    )
    assert [airport.setup for airport in airports().values()] == [expected]
    assert "Saved." in page.text
    assert load_setup(page.download("Download the set-up", tmp_path)) == expected


def test_it_opens_on_the_days_airport_and_offers_a_rebuild_after_a_change(open_page):
    create_airport(TINY_HUB, [day := tiny()])
    create_airport(Setup(name="Later", areas=(Area("X"),)))
    page = form(open_page, day.digest)
    assert page.widget("text_input", "The airport's name").value == "Tiny"
    page.fill("text_input", "The airport's name", "later").press("Save")
    assert "is kept already" in page.text
    page.press("Discard the changes")
    assert not page.buttons("Rebuild 1 day")
    draft_of(page).figures["closeout_minutes"].take({"value": "12"})
    assert page.press("Save").buttons("Rebuild 1 day")


def test_a_dropped_map_and_its_places_go_into_the_set_up(open_page, tmp_path):
    create_airport(TINY_HUB, [tiny()])
    page = form(open_page)
    page.app.session_state["dropped-map"] = Upload("map.json", MAP)
    page.run().press("Use it for this airport").open_popover("setup-map")
    stand = {name: (x, y) for name, x, y in json.loads(page.sent("map-editor")["map"])["stands"]}
    page.choose("Or put it beside", "02").press("Save")
    north, south = airport_named("Tiny").setup.areas
    assert abs(north.x - stand["02"][0]) + abs(north.y - stand["02"][1] - 40) <= 1
    assert south.x is None
    zipfile.ZipFile(page.download("Download the set-up", tmp_path)).extractall(tmp_path)
    assert load_setup(tmp_path / "tiny.toml").map.credit.startswith("©")


def test_an_upload_is_used_at_once_unless_it_is_lost_or_no_map(open_page, monkeypatch):
    page = form(open_page).open_popover("setup-map")
    take_rows(draft_of(page).areas, {"a": {"name": "Hall"}})
    with monkeypatch.context() as lost:
        lost.setattr(MemoryUploadedFileManager, "get_files", lambda *_, **__: [])
        page.upload("OpenStreetMap", {"lost.json": MAP})
    assert "cannot be used" in page.upload("OpenStreetMap", {"no.json": b"{"}).text
    assert draft_of(page).map is None
    assert "Dots are the map's stands" in page.upload("OpenStreetMap", {"map.json": MAP}).text
