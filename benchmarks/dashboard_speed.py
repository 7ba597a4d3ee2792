"""How fast the dashboard starts and answers in Chromium, beside the first release.

Server and browser share the machine. Each version runs from a fresh copy, so its very first start
compiles the solver.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, Page

from benchmarks.against_release import RELEASED, ROOT, check_out_release
from benchmarks.common import Targets, day_argument
from tests.browser import TBP, Server, chromium, new_page, press, wait_until_replayed

STEPS, STARTS, PLAY_SECONDS = 30, 3, 6
PARTS = ("tbp", "tbp_core", "tbp_ui", "pages", "sample_data", ".streamlit")
PAGES = {"control room, DET": "/", "control room, SEMI": "/?policy=semi", "Compare": "/compare"}
TARGETS = {
    "key to charts: control room, DET": (100, "ms"),
    "key to charts: control room, SEMI": (100, "ms"),
    "key to charts: Compare": (150, "ms"),
    "command to first chart": (4, "s"),
    "the same on the very first start": (20, "s"),
    "tbp --help": (0.3, "s"),
}

FIRST_CHART = "document.querySelector('.st-key-areas .main-svg')?.childElementCount"
# From the key until the frame after the charts are painted for the next minute.
TIME_ONE_STEP = """async () => {
  const grid = document.querySelector(".st-key-areas .tbp-charts");
  const before = grid.dataset.painted, began = performance.now();
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
  while (grid.dataset.painted === before) await new Promise(requestAnimationFrame);
  await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - began;
}"""


def main() -> None:
    source, targets = day_argument(__doc__), Targets()
    day = (
        [] if source == "d1" else [str(Path(source).resolve()) if Path(source).exists() else source]
    )
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    check_out_release()
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        old, new = (
            _measure(browser, _fresh_copy(code, Path(folder) / name), day)
            for name, code in (("released", RELEASED), ("now", ROOT))
        )
        for what, (target, unit) in TARGETS.items():
            targets.at_most(f"{what} ({old[what]:.3g} released)", new[what], target, unit)
        with _server(Path(folder) / "now", day) as server:
            for name, path in (
                ("control room", "/?vehicles=4&"),
                ("Compare", "/compare?redraws=2&"),
            ):
                page = new_page(browser)
                page.goto(f"{server.url}{path}show=apron")
                targets.at_least(f"apron in the morning wave: {name}", _frames(page), 30, "fps")
                page.context.close()
            page = new_page(browser)
            page.goto(server.url)
            targets.at_least("play at top speed", _play(page), 10, "min/s")
    targets.exit()


def _fresh_copy(code: Path, copy: Path) -> Path:
    for part in PARTS:
        shutil.copytree(code / part, copy / part, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(code / "app.py", copy)
    return copy


def _server(code: Path, day: list[str]) -> Server:
    """With an empty data folder, so that no replay is found on disk."""
    return Server(Path(tempfile.mkdtemp(dir=code.parent)), *day, PYTHONPATH=str(code))


def _measure(browser: Browser, code: Path, day: list[str]) -> dict[str, float]:
    def start() -> float:
        page, began = new_page(browser), time.perf_counter()
        with _server(code, day) as server:
            page.goto(server.url)
            # A locator would look only every half second.
            page.wait_for_function(FIRST_CHART, polling=20, timeout=300_000)
            seconds = time.perf_counter() - began
            page.goto(f"{server.url}/?day=small&policy=semi")  # until all of it is compiled
            wait_until_replayed(page)
            page.context.close()
        return seconds

    def ask_for_help() -> float:
        began = time.perf_counter()
        subprocess.run([*TBP, "--help"], cwd=code, check=True, capture_output=True)
        return time.perf_counter() - began

    found = {
        "the same on the very first start": start(),
        "command to first chart": statistics.median(start() for _ in range(STARTS)),
        "tbp --help": statistics.median(ask_for_help() for _ in range(5)),
    }
    with _server(code, day) as server:
        page = new_page(browser)
        for name, path in PAGES.items():
            page.goto(server.url + path)
            wait_until_replayed(page)
            found[f"key to charts: {name}"] = _step(page)
        page.context.close()
    print(f"Measured {code.name}.", file=sys.stderr)
    return found


def _step(page: Page) -> float:
    times = []
    for _ in range(STEPS):
        page.wait_for_timeout(500)
        times.append(page.evaluate(TIME_ONE_STEP))
    return float(statistics.median(times))


def _play(page: Page) -> float:
    wait_until_replayed(page)
    page.get_by_label("Speed").select_option("30")
    first, began = page.evaluate("tbpTime.minute"), time.perf_counter()
    press(page, "Play")
    page.wait_for_timeout(1000 * PLAY_SECONDS)
    return float(page.evaluate("tbpTime.minute") - first) / (time.perf_counter() - began)


def _frames(page: Page) -> float:
    """That the apron paints in a second of play, at the usual speed."""
    aprons = page.locator(".tbp-aprons")
    page.locator(".tbp-clock[data-state=ready]").wait_for()
    page.wait_for_timeout(3000)
    press(page, "Play")
    first, began = int(str(aprons.get_attribute("data-frames"))), time.perf_counter()
    page.wait_for_timeout(1000 * PLAY_SECONDS)
    return (int(str(aprons.get_attribute("data-frames"))) - first) / (time.perf_counter() - began)


if __name__ == "__main__":
    main()
