import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from tbp_ui.navigation import PAGES
from tests.browser import PATIENCE_MS, press, step_through_story, wait_until_replayed
from tests.days import ROOT

SIGNS = {
    "Control room": "Why this area?",
    "Compare": "Running cost",
    "Briefing": "where bags enter the conveyors",
    "Review": "Expected load over the day",
    "Plan": "Add a change, and each redraw",
    "Data": "Blank template",
    "Training": "First assignments",
}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The wheel, built by way of the source archive and installed outside the checkout."""
    folder = tmp_path_factory.mktemp("installed")
    python = sys.executable, "-m"
    build = "build", "--no-isolation", "--outdir", folder, ROOT
    subprocess.run([*python, *build], check=True, capture_output=True)
    install = "pip", "install", "--no-deps", "--target", folder / "lib", *folder.glob("*.whl")
    subprocess.run([*python, *install], check=True, capture_output=True)
    # Machine code goes by the code's fingerprint. Compiling the search alone shows that it works.
    for kept in ROOT.glob("tbp*/**/*.nb[ic]"):
        if not kept.name.startswith("search."):
            copy = folder / "lib" / kept.relative_to(ROOT)
            copy.parent.mkdir(exist_ok=True)
            shutil.copy(kept, copy)
    return folder


def test_the_wheel_compiles_with_progress_and_opens_every_page(installed, visit, start_server):
    server = start_server(installed, "small", PYTHONPATH=str(installed / "lib"))
    page = visit("/?every=10&redraws=2", url=server.url, motion=True)
    expect(page.get_by_text("Compiling the solver")).to_be_visible()
    expect(page.get_by_role("timer")).to_be_visible(timeout=4 * PATIENCE_MS)
    wait_until_replayed(page)
    expect(page.get_by_role("button", name="Play")).to_have_css(
        "background-color", "rgb(53, 87, 125)"
    )
    for title in PAGES.values():
        page.get_by_role("link", name=title).click()
        expect(page).to_have_title(title)
        expect(page.get_by_text(SIGNS[title]).first).to_be_visible()
    page.get_by_role("link", name="Briefing").click()
    press(page, "Present")
    assert len(step_through_story(page)) == 6
    assert list((installed / "lib").rglob("search.*.nbi")), "the checkout's code was run"
    assert "NumbaWarning" not in server.log.read_text()
