"""Follow the three walk-throughs in Chromium, and save the manual's pictures on the way.

python -m scripts.pictures [demo] [staffing] [class]
"""

import io
import sys
import tempfile
from pathlib import Path

import pandas as pd
from PIL import Image
from playwright.sync_api import Browser, Page, expect

from tbp import generate_day
from tests.browser import (
    LOOPBACK,
    Server,
    choose,
    chromium,
    download,
    new_page,
    press,
    step_through_story,
    wait_until_replayed,
)

DOCS = Path(__file__).parents[1] / "docs"
PICTURES, EXPORT = DOCS / "pictures", DOCS / "example-export.csv"
LONG_MS = 400_000


def save(page: Page, name: str, height: int = 900) -> None:
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)
    shot = Image.open(io.BytesIO(page.screenshot())).crop((0, 0, 1440, height))
    shot.convert("RGB").save(PICTURES / f"{name}.png", optimize=True)


def save_moving_apron(page: Page) -> None:
    """Twenty minutes of the morning wave, each frame at its exact time."""
    aprons, frames = page.locator(".tbp-aprons"), []
    aprons.evaluate("root => { root.parentElement.view.follow = () => {} }")
    page.add_style_tag(content=".tbp-aprons .tools { display: none }")
    for frame in range(100):
        aprons.evaluate("(root, time) => root.parentElement.view.set(time)", 468 + frame / 5)
        frames.append(Image.open(io.BytesIO(aprons.screenshot())).convert("RGB"))
    colours = frames[-5].quantize(255, Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=colours, dither=Image.Dither.NONE) for frame in frames)
    first.save(PICTURES / "apron.gif", save_all=True, append_images=rest, duration=80, loop=0)


def demo(browser: Browser, home: Path) -> None:
    with Server(home) as server:
        page = new_page(browser)
        page.goto(server.url)
        wait_until_replayed(page)
        save(page, "control-room")
        page.get_by_role("link", name="Briefing").click()
        expect(page.get_by_role("button", name="Download the report")).to_be_enabled(
            timeout=LONG_MS
        )
        choose(page, "Airline", "Norhaven Airways")
        press(page, "Present")

        def look(step: str) -> None:
            if step in ("journey", "levers", "airline"):
                page.wait_for_timeout(12_000 * (step == "journey"))
                save(page, f"story-{step}")

        print(*step_through_story(page, look).values(), sep="\n")
        button = page.get_by_role("button", name="Download its report")
        page.goto(download(page, button, home).as_uri())
        page.get_by_text("The day, minute by minute").evaluate("title => title.scrollIntoView()")
        save(page, "report")
        page = new_page(browser, 1000, 840)
        page.goto(f"{server.url}/?show=apron&vehicles=4&t=07:48")
        page.locator(".tbp-aprons [data-minute='468']").wait_for()
        page.wait_for_timeout(2000)
        save_moving_apron(page)


def write_export() -> None:
    """A synthetic day's flights, laid out as an airport's own system might export them."""
    tables, parts = generate_day(bags=12_000, seed=1).tables, []
    for table, letter, actual in (("arrivals", "A", "on_block"), ("departures", "D", "off_block")):
        flights = tables[table]
        columns = {
            "Flight": flights["flight"],
            "A/D": letter,
            "Airline": flights["airline"],
            "Scheduled": flights["scheduled"].dt.strftime("%Y-%m-%d %H:%M"),
            "Actual": flights[actual].dt.strftime("%Y-%m-%d %H:%M"),
            "Stand": flights["stand"],
            "Status": flights[actual].isna().map({True: "Cancelled", False: "Operated"}),
        }
        parts.append(pd.DataFrame(columns))
    pd.concat(parts).sort_values("Scheduled", kind="stable").to_csv(EXPORT, index=False)


def staffing(browser: Browser, home: Path) -> None:
    write_export()
    with Server(home) as server:
        page = new_page(browser)
        page.goto(server.url)
        page.get_by_role("link", name="Data").click()
        page.get_by_label("Drop your files").locator("input").set_input_files(EXPORT)
        expect(page.get_by_text("How it was read")).to_be_visible()
        page.get_by_role("textbox", name="Its infeed areas").fill("North, Central, South")
        page.keyboard.press("Enter")
        expect(page.get_by_text("has 3 infeed areas")).to_be_visible()
        save(page, "import")
        press(page, "Keep it and replay it")
        wait_until_replayed(page)
        page.get_by_role("link", name="Review").click()
        expect(page.locator(".st-key-heat .main-svg").first).to_be_visible()
        save(page, "review")
        page.get_by_role("link", name="Plan").click()
        page.get_by_role("tab", name="Staffing").click()
        press(page, "Propose shifts")
        expect(page.locator(".tbp-text.lead")).to_be_visible(timeout=LONG_MS)
        print(page.locator(".tbp-text.lead").inner_text())
        save(page, "staffing")
        print(download(page, page.get_by_role("button", name="staffing.csv"), home).read_text())


def check(browser: Browser, home: Path) -> None:
    with Server(home) as server:
        page = new_page(browser)
        page.goto(f"{server.url}/data")
        for button in (
            "Try a synthetic week",
            "Keep and review 7 days",
            "Learn",
            "Keep them and check",
        ):
            page.get_by_role("button", name=button, exact=True).click(timeout=LONG_MS)
        expect(page.get_by_text("that it did not learn from")).to_be_visible(timeout=LONG_MS)
        print(page.locator(".tbp-agreement").inner_text())
        save(page, "agreement", 372)


def run_a_class(browser: Browser, home: Path) -> None:
    with Server(home, "--share", "--address", LOOPBACK) as server:
        instructor, links = new_page(browser), server.links()
        instructor.goto(links["instructor"])
        trainees = [new_page(browser) for _ in range(2)]
        for desk, page in enumerate(trainees, 1):
            page.goto(links["trainee"])
            page.get_by_label("Your name").fill(f"Desk {desk}")
            press(page, "Join")
        choose(instructor, "Exercise", "First assignments")
        press(instructor, "Set for the class")
        for desk, page in enumerate(trainees):
            press(page, "Begin")
            page.locator(".line .option").nth(3 * desk + 1).click()
        save(trainees[0], "desk")
        save(instructor, "class", 620)
        for page in trainees:
            press(page, "Finish")
            press(page, "Finish now")
            expect(page.locator(".load-bars").first).to_be_visible()
        save(trainees[0], "debrief")
        press(instructor, "Class debrief")
        expect(instructor.get_by_text("How the class split").first).to_be_visible()
        save(instructor, "class-debrief")
        press(instructor, "Leave the projector view")
        download(instructor, instructor.get_by_role("button", name="Download all results"), home)


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    walks = {"demo": demo, "staffing": staffing, "check": check, "class": run_a_class}
    with chromium() as running:
        for walk in sys.argv[1:] or walks:
            with tempfile.TemporaryDirectory() as folder:
                walks[walk](running, Path(folder))
