"""How fast the dashboard answers in Chromium, at a day's morning peak. Server and browser share
the machine.
"""

import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.common import Targets, day_argument
from tbp_core import load_day, replay_day
from tests.browser import Server, area_charts, chromium, new_page, press, wait_until_replayed

STEPS = 30
PLAY_SECONDS = 6
PAGES = {
    "control room, DET": ("/", 300),
    "control room, SEMI": ("/?policy=semi", 300),
    "compare": ("/compare", 400),
}

# From the press until the frame after the charts are painted for the next minute.
TIME_ONE_STEP = """async () => {
  const grid = document.querySelector(".st-key-areas .tbp-charts");
  const buttons = [...document.querySelectorAll(".tbp-clock button")];
  const step = buttons.find(button => button.textContent == "Step");
  const before = grid.dataset.painted, began = performance.now();
  step.click();
  while (grid.dataset.painted === before) await new Promise(requestAnimationFrame);
  await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - began;
}"""


def main() -> None:
    source, targets = day_argument(__doc__), Targets()
    source = str(Path(source).resolve()) if Path(source).exists() else source
    replay_day(load_day("small"), "semi")  # a warm start is one with the solver compiled
    with tempfile.TemporaryDirectory() as home, chromium() as browser:
        page, began = new_page(browser), time.perf_counter()
        with Server(Path(home), source) as server:
            page.goto(server.url)
            area_charts(page).locator(".main-svg").first.wait_for()
            targets.at_most(
                "from `tbp app` to the first chart", time.perf_counter() - began, 8, "s"
            )
            for name, (path, target) in PAGES.items():
                page.goto(server.url + path)
                wait_until_replayed(page)
                targets.at_most(f"{name}: step to repaint, median", _step(page), target, "ms")
                targets.at_least(f"{name}: play at top speed", _play(page), 10, "min/s")
    targets.exit()


def _step(page: Page) -> float:
    times = []
    for _ in range(STEPS):
        page.wait_for_timeout(500)
        times.append(page.evaluate(TIME_ONE_STEP))
    return float(statistics.median(times))


def _play(page: Page) -> float:
    def painted() -> int:
        hours, minutes = str(area_charts(page).get_attribute("data-painted")).split(":")
        return 60 * int(hours) + int(minutes)

    page.get_by_label("Speed").select_option("30")
    first, began = painted(), time.perf_counter()
    press(page, "Play")
    page.wait_for_timeout(1000 * PLAY_SECONDS)
    return (painted() - first) % 1440 / (time.perf_counter() - began)


if __name__ == "__main__":
    main()
