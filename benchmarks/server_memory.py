"""The server's memory while 20 different days are opened and replayed in turn."""

import os
import tempfile
from pathlib import Path

import psutil

from benchmarks.common import Targets
from tbp import generate_day
from tbp_ui.storage.days import keep_day
from tests.browser import Server, chromium, new_page, wait_until_replayed

DAYS = 20


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["TBP_HOME"], megabytes = home, []
        days = [keep_day(generate_day(bags=36_000, seed=seed)) for seed in range(100, 100 + DAYS)]
        with Server(Path(home)) as server, chromium() as browser:
            page = new_page(browser)
            for day in days:
                page.goto(f"{server.url}/?day={day}&every=2")
                wait_until_replayed(page)
                megabytes.append(psutil.Process(server.process.pid).memory_info().rss / 1e6)
    print("MB after each day:", *(f"{size:.0f}" for size in megabytes))
    targets = Targets()
    targets.at_most("peak memory", max(megabytes), 2000, "MB")
    early, late = megabytes[5] - megabytes[0], megabytes[-1] - megabytes[-6]
    targets.at_most("growth over the last five days, to the first five", late / early, 0.5, "x")
    targets.exit()


if __name__ == "__main__":
    main()
