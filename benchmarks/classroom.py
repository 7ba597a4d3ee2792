"""Twelve trainees play the hardest exercise at once, on a shared server on loopback.

They speak Streamlit's protocol directly: twelve browsers on the server's own cores would measure
the browsers. Each previews an area and then decides, every 2 to 6 seconds.
"""

import asyncio
import json
import os
import random
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.common import Targets
from tbp_core import load_day, replay_day
from tbp_core.training.exercise import shipped_exercises
from tbp_ui.access import COOKIE
from tbp_ui.storage import records
from tbp_ui.training.catalogue import set_up
from tests.browser import LOOPBACK, Server

TRAINEES = 12
THINKING_SECONDS = (2.0, 6.0)
SECONDS = 60


class Trainee:
    def __init__(self, socket: ClientConnection, code: str) -> None:
        self.socket, self.code = socket, code
        self.station: dict[str, Any] = {}
        self.component = self.fragment = ""

    async def ask(self, **request: Any) -> float:
        """Seconds until the server has sent the whole page."""
        message, began = BackMsg(), time.perf_counter()
        rerun = message.rerun_script
        rerun.query_string, rerun.fragment_id = f"code={self.code}", self.fragment
        if self.component:
            value = json.dumps({"request": {"attempt": self.station["attempt"], **request}})
            rerun.widget_states.widgets.add(id=self.component, json_value=value)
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


async def play(port: int, code: str, token: str, times: list[float]) -> None:
    rng, address = random.Random(token), f"ws://{LOOPBACK}:{port}/_stcore/stream"
    async with connect(
        address, additional_headers={"Cookie": f"{COOKIE}={token}"}, max_size=None, proxy=None
    ) as socket:
        trainee = Trainee(socket, code)
        await trainee.ask()
        deadline = time.monotonic() + SECONDS
        while time.monotonic() < deadline:
            thinking, station = rng.uniform(*THINKING_SECONDS), trainee.station
            action = {"id": str(rng.random()), "kind": "next", "minute": station["minute"]}
            flight = next((one for one in station["flights"] if one["waiting"]), None)
            await asyncio.sleep(thinking / 2)
            if flight:
                area = rng.randrange(len(station["areas"]))
                await trainee.ask(cursor=flight["id"], preview=area)
                action |= {"kind": "assign", "trips": flight["trips"], "area": area}
            await asyncio.sleep(thinking / 2)
            times.append(await trainee.ask(actions=[action]))
            assert trainee.station["answered"] == [action["id"]]


async def hold_class(server: Server, tokens: list[str]) -> tuple[list[float], float]:
    times, memory = list[float](), 0
    code = records.access_codes()["trainee"]
    playing = asyncio.gather(*(play(server.port, code, token, times) for token in tokens))
    while not playing.done():
        memory = max(memory, psutil.Process(server.process.pid).memory_info().rss)
        await asyncio.sleep(0.5)
    await playing
    return times, memory / 1e6


def main() -> None:
    replay_day(load_day("small"), "semi")
    with tempfile.TemporaryDirectory() as home:
        os.environ["TBP_HOME"] = home
        setup, tokens = set_up(shipped_exercises()[-1], exam=False, speed=0), []
        records.start_round(setup)
        for number in range(TRAINEES):
            tokens.append(f"{number:032x}")
            records.enrol(tokens[-1], f"Trainee {number + 1}")
            records.update_attempt(records.start_attempt(tokens[-1], setup, 1), help=1)
        with Server(Path(home), "--share", "--address", LOOPBACK) as server:
            times, megabytes = asyncio.run(hold_class(server, tokens))
        saved = sum(attempt.decisions for attempt in records.attempts("round", 1))
    print(
        f"{len(times)} actions, {saved} of them decisions; median {statistics.median(times):.2f} s"
    )
    targets = Targets()
    targets.at_most("response, 95th percentile", statistics.quantiles(times, n=20)[-1], 1, "s")
    targets.at_most("the server's peak memory", megabytes, 2000, "MB")
    targets.exit()


if __name__ == "__main__":
    main()
