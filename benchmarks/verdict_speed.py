"""How long a visitor waits for a verdict in Chromium, with the default settings and an empty cache,
and for a page seen before once the server has been started again.
"""

import re
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Locator, Page

from benchmarks.common import Targets, day_argument
from tbp import load_day, replay_day
from tests.browser import Server, area_charts, choose, chromium, new_page, press

PATIENCE_MS = 300_000


def signs(page: Page) -> dict[str, list[Locator]]:
    """By path, what shows that a page is whole."""
    charts = area_charts(page).locator(".main-svg")
    return {
        "/compare": [page.get_by_text(re.compile("is cheaper in|The cost in points")), charts],
        "/": [page.get_by_text("Whole day replayed"), charts],
        "/briefing": [page.get_by_text("DET trusts them")],
        "/review": [page.locator(".st-key-heat .main-svg")],
    }


def seconds_until(began: float, *parts: Locator) -> float:
    for part in parts:
        part.first.wait_for(timeout=PATIENCE_MS)
    return time.perf_counter() - began


def main() -> None:
    source, targets = day_argument(__doc__), Targets()
    source = str(Path(source).resolve()) if Path(source).exists() else source
    replay_day(load_day("small"), "semi-plus")  # so that the solver is compiled
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        page, (first, second) = new_page(browser), (Path(folder, name) for name in "ab")
        for home in (first, second):
            home.mkdir()
        with Server(second, source) as server:
            page.goto(f"{server.url}/plan")
            choose(page, "Change", "Scale the bags")  # the slowest kind: it touches the whole day
            page.get_by_label("Percent of the present bags").wait_for()
            press(page, "Add the change")
            took = seconds_until(time.perf_counter(), page.locator(".st-key-what-if tbody tr"))
            targets.at_most("a what-if", took, 30, "s")
        with (server := Server(first, source)):
            began = time.perf_counter()
            page.goto(f"{server.url}/compare")
            dots = seconds_until(began, page.locator(".tbp-verdict .line b"))
            targets.at_most("Compare: the first dots", dots, 10, "s")
            verdict = seconds_until(began, *signs(page)["/compare"])
            targets.at_most("Compare: the verdict", verdict, 60, "s")
            for path, parts in list(signs(page).items())[1:]:
                began = time.perf_counter()
                page.goto(server.url + path)
                print(f"{path} next, for the first time: {seconds_until(began, *parts):.1f} s")
        for path, parts in signs(page).items():
            page.goto("about:blank")
            started = time.perf_counter()
            with server:
                page.goto(server.url + path)
                what = f"from `tbp app` to {path}, seen before"
                targets.at_most(what, seconds_until(started, *parts), 6, "s")
    targets.exit()


if __name__ == "__main__":
    main()
