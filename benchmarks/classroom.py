"""Twelve trainees play the hardest exercise at once, on a shared server on loopback.

They speak Streamlit's protocol directly: twelve browsers on the server's own cores would measure
the browsers. Each previews an area and then decides, every 2 to 6 seconds, until their
debrief comes. Meanwhile the instructor's page follows the class.
"""

import argparse
import asyncio
import json
import os
import random
import statistics
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.common import Targets
from tbp import load_day, replay_day
from tbp.training.exercise import shipped_exercises
from tbp_ui.serving.cookie import COOKIE
from tbp_ui.storage import records, roster
from tbp_ui.views.training.setting_up import begin_attempt, set_up
from tests.browser import LOOPBACK, Server

TRAINEES = 12
THINKING_SECONDS = (2.0, 6.0)
INSTRUCTOR_EVERY_SECONDS = 2.0


@dataclass
class Measured:
    actions: list[float] = field(default_factory=list)
    debriefs: list[float] = field(default_factory=list)
    """From a trainee's last action until the whole debrief is sent."""
    megabytes: float = 0.0


class Page:
    def __init__(self, socket: ClientConnection, code: str, name: str = "") -> None:
        self.socket, self.code, self.name = socket, code, name
        self.station: dict[str, Any] = {}
        """Empty if the page has no desk."""
        self.component = self.fragment = ""

    async def ask(self, **request: Any) -> float:
        """Seconds until the server has sent the whole page."""
        message, began = BackMsg(), time.perf_counter()
        rerun = message.rerun_script
        rerun.query_string, rerun.fragment_id = f"code={self.code}", self.fragment
        rerun.page_name = self.name
        if self.component:
            value = json.dumps({"request": {"attempt": self.station["attempt"], **request}})
            rerun.widget_states.widgets.add(id=self.component, json_value=value)
        self.station = {}
        await self.socket.send(message.SerializeToString())
        while True:
            answer = ForwardMsg.FromString(await self.socket.recv(decode=False))
            component = answer.delta.new_element.bidi_component
            if component.component_name == "tbp_station":
                self.component, self.fragment = component.id, answer.delta.fragment_id
                self.station = json.loads(component.json)
            finished = answer.WhichOneof("type") == "script_finished"
            if finished and answer.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return time.perf_counter() - began


def browser(server: Server, token: str) -> connect:
    address, cookie = f"ws://{LOOPBACK}:{server.port}/_stcore/stream", f"{COOKIE}={token}"
    return connect(address, additional_headers={"Cookie": cookie}, max_size=None, proxy=None)


async def play(server: Server, token: str, haste: float, measured: Measured) -> None:
    rng = random.Random(token)
    async with browser(server, token) as socket:
        page = Page(socket, records.access_codes()["trainee"])
        await page.ask()
        while station := page.station:
            thinking = rng.uniform(*THINKING_SECONDS) / haste
            action = {"id": str(rng.random()), "kind": "next", "minute": station["minute"]}
            flight = next((one for one in station["flights"] if one["waiting"]), None)
            await asyncio.sleep(thinking / 2)
            if flight:
                area = rng.randrange(len(station["areas"]))
                await page.ask(cursor=flight["id"], preview=area)
                action |= {"kind": "assign", "trips": flight["trips"], "area": area}
            await asyncio.sleep(thinking / 2)
            seconds = await page.ask(actions=[action])
            (measured.actions if page.station else measured.debriefs).append(seconds)
            assert not page.station or page.station["answered"] == [action["id"]]


async def hold_class(server: Server, tokens: list[str], haste: float) -> Measured:
    measured = Measured()
    playing = asyncio.gather(*(play(server, token, haste, measured) for token in tokens))
    async with browser(server, "f" * 32) as socket:
        instructor = Page(socket, records.access_codes()["instructor"], "instructor")
        while not playing.done():
            await instructor.ask()
            memory = psutil.Process(server.process.pid).memory_info().rss / 1e6
            measured.megabytes = max(measured.megabytes, memory)
            await asyncio.sleep(INSTRUCTOR_EVERY_SECONDS)
    await playing
    return measured


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trainees", type=int, default=TRAINEES)
    parser.add_argument("--haste", type=float, default=1.0, help="think this many times as fast")
    options = parser.parse_args()
    replay_day(load_day("small"), "semi")
    with tempfile.TemporaryDirectory() as home:
        os.environ["TBP_HOME"] = home
        setup = set_up(shipped_exercises()[-1], exam=False, speed=0)
        records.start_round(setup)
        tokens = [f"{number:032x}" for number in range(options.trainees)]
        for number, token in enumerate(tokens, 1):
            roster.enrol(token, f"Trainee {number}")
            records.update_attempt(begin_attempt(token, setup, 1), help=1)
        with Server(Path(home), "--share", "--address", LOOPBACK) as server:
            measured = asyncio.run(hold_class(server, tokens, options.haste))
        attempts = records.attempts("round", 1)
        assert all(attempt.mark is not None for attempt in attempts)
        assert "Traceback" not in server.log.read_text()
    times, decisions = measured.actions, sum(attempt.decisions for attempt in attempts)
    print(
        f"{len(times)} actions, {decisions} of them decisions; median "
        f"{statistics.median(times):.2f} s, and {statistics.median(measured.debriefs):.2f} s "
        "to a debrief"
    )
    targets = Targets()
    targets.at_most("response, 95th percentile", statistics.quantiles(times, n=20)[-1], 1, "s")
    targets.at_most("time to a debrief, the longest", max(measured.debriefs), 5, "s")
    targets.at_most("the server's peak memory", measured.megabytes, 2000, "MB")
    targets.exit()


if __name__ == "__main__":
    main()
