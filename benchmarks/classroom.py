"""Thirty trainees arrive at once at a shared server on loopback, and play a round.

The server starts with room for 256 open files, as on macOS. The trainees' browsers are scripts, as
thirty real ones would take the server's cores. Each fetches the page's files, joins by name and
begins the longest self-paced exercise. Then it previews an area and decides, every 2 to 6 seconds,
until its debrief comes. Every third has warnings on, and the instructor's page follows the class.
"""

import argparse
import asyncio
import os
import random
import statistics
import tempfile
import time
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import psutil
from websockets.exceptions import WebSocketException

from benchmarks.common import Targets
from benchmarks.scripted_browser import Page, PageError, visit
from tbp import load_day, replay_day
from tbp.training.exercise import shipped_exercises
from tbp_ui.serving.open_files import allow_more_open_files
from tbp_ui.storage import records
from tbp_ui.views.training.attempt_view import NEWS_EVERY_SECONDS
from tbp_ui.views.training.setting_up import set_up
from tests.browser import LOOPBACK, Server, with_open_files

TRAINEES = 30
OPEN_FILES = 256
THINKING_SECONDS = (2.0, 6.0)
INSTRUCTOR_EVERY_SECONDS = 2.0


@dataclass
class Measured:
    arrivals: list[float] = field(default_factory=list)
    """From opening the link until the form for the name is sent."""
    responses: list[float] = field(default_factory=list)
    """To every press, preview and decision."""
    debriefs: list[float] = field(default_factory=list)
    """From a trainee's last action until the whole debrief is sent."""
    errors: Counter[str] = field(default_factory=Counter)
    megabytes: float = 0.0
    open_files: int = 0


async def attend(port: int, number: int, haste: float, measured: Measured) -> None:
    rng, began = random.Random(number), time.perf_counter()
    try:
        async with visit(port, records.access_codes()["trainee"]) as page:
            measured.arrivals.append(time.perf_counter() - began)
            for label, typed in (("Join", {"name": f"Trainee {number}"}), ("Begin", {})):
                await think(page, rng.uniform(*THINKING_SECONDS) / haste)
                measured.responses.append(await page.press(label, **typed))
            if not page.station:
                raise PageError("there is no desk")
            if number % 3 == 0:
                records.update_attempt(page.station["attempt"], help=1)
            await play(page, rng, haste, measured)
    except (PageError, OSError, EOFError, WebSocketException) as error:
        measured.errors[f"{type(error).__name__}: {str(error)[:40]}"] += 1


async def think(page: Page, seconds: float) -> None:
    """A page that is left alone asks for news."""
    for _ in range(int(seconds // NEWS_EVERY_SECONDS)):
        await asyncio.sleep(NEWS_EVERY_SECONDS)
        await page.run()
    await asyncio.sleep(seconds % NEWS_EVERY_SECONDS)


async def play(page: Page, rng: random.Random, haste: float, measured: Measured) -> None:
    while station := page.station:
        thinking = rng.uniform(*THINKING_SECONDS) / haste
        action = {"id": str(rng.random()), "kind": "next", "minute": station["minute"]}
        if flight := next((one for one in station["flights"] if one["waiting"]), None):
            area, thinking = rng.randrange(len(station["areas"])), thinking / 2
            await think(page, thinking)
            measured.responses.append(await page.ask_desk(cursor=flight["id"], preview=area))
            action |= {"kind": "assign", "trips": flight["trips"], "area": area}
        await think(page, thinking)
        seconds = await page.ask_desk(actions=[action])
        (measured.responses if page.station else measured.debriefs).append(seconds)
        if page.station and page.station["answered"] != [action["id"]]:
            raise PageError("an action was not answered")


async def watch(server: psutil.Process, measured: Measured) -> None:
    while True:
        measured.megabytes = max(measured.megabytes, server.memory_info().rss / 1e6)
        measured.open_files = max(measured.open_files, server.num_fds())
        await asyncio.sleep(0.1)


async def hold_class(port: int, server: psutil.Process, trainees: int, haste: float) -> Measured:
    def processor_seconds() -> float:
        return sum(server.cpu_times()[:2])

    measured = Measured()
    async with visit(port, records.access_codes()["instructor"], tab="class") as instructor:
        watching = asyncio.create_task(watch(server, measured))
        began, used = time.perf_counter(), processor_seconds()
        playing = asyncio.gather(*(attend(port, n, haste, measured) for n in range(trainees)))
        while not (await asyncio.wait([playing], timeout=INSTRUCTOR_EVERY_SECONDS))[0]:
            try:
                await instructor.run()
            except PageError as error:
                measured.errors[f"the instructor's page: {error}"] += 1
        playing.result()
        watching.cancel()
    used, seconds = processor_seconds() - used, time.perf_counter() - began
    print(
        f"The server used {used / seconds:.0%} of a core for {seconds:.0f} s: "
        f"{1000 * used / max(1, len(measured.responses)):.0f} ms a response, all else included"
    )
    return measured


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trainees", type=int, default=TRAINEES)
    parser.add_argument("--haste", type=float, default=1.0, help="think this many times as fast")
    parser.add_argument("--hard", action="store_true", help="the server cannot raise its limit")
    options = parser.parse_args()
    allow_more_open_files()  # for the browsers
    replay_day(load_day("small"), "semi")
    self_paced = [one for one in shipped_exercises() if not (one.guided or one.speed)]
    exercise = max(self_paced, key=lambda one: one.end - one.start)
    print(f"{options.trainees} trainees play {exercise.title}")
    with tempfile.TemporaryDirectory() as home:
        os.environ["TBP_HOME"] = home
        records.start_round(set_up(exercise, exam=False, speed=0))
        command = with_open_files(OPEN_FILES, hard=options.hard)
        with Server(Path(home), "--share", "--address", LOOPBACK, command=command) as server:
            process = psutil.Process(server.process.pid)
            held = hold_class(server.port, process, options.trainees, options.haste)
            measured = asyncio.run(held)
        marked = sum(attempt.mark is not None for attempt in records.attempts("round", 1))
        tracebacks = server.log.read_text().count("Traceback")
    for error, count in measured.errors.items():
        print(f"{count} times {error}")
    targets = Targets()
    targets.at_most("errors on the pages", measured.errors.total(), 0)
    targets.at_most("errors in the server's log", tracebacks, 0)
    targets.at_least("trainees with a mark", marked, options.trainees)
    if measured.debriefs:
        times = measured.responses
        print(
            f"{len(times)} responses, median {statistics.median(times):.2f} s; at most "
            f"{measured.open_files} open files"
        )
        targets.at_most("response, 95th percentile", statistics.quantiles(times, n=20)[-1], 1, "s")
        targets.at_most("time to arrive, the longest", max(measured.arrivals), 10, "s")
        targets.at_most("time to a debrief, the longest", max(measured.debriefs), 5, "s")
        targets.at_most("the server's peak memory", measured.megabytes, 2000, "MB")
    targets.exit()


if __name__ == "__main__":
    main()
