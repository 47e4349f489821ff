"""A classroom on loopback: scripted visitors who speak Streamlit's protocol and move sliders."""

import asyncio
import json
import random
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import parse_qs, urlencode

import numpy as np
import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

import dmpviz as dv
from benchmarks.measure import Row, clock
from dmpviz.scenario.value import Scenario
from dmpviz.views.player import player_data
from scripts.server import Server, serving

_PAUSE_SECONDS = 1, 4  # between seeing a result and the next move
_GIVE_UP_SECONDS = 180
_HEAVY = Scenario("facebook-like", model="four-state", steps=13, runs=300_000)


@dataclass
class Visitor:
    scenario: Scenario
    waits: list[float] = field(default_factory=list)
    seen: list[tuple[Scenario, str, str]] = field(default_factory=list)  # asked, result, address
    slider: str = ""
    address: str = ""

    async def visit(self, url: str, seconds: float, rng: random.Random) -> None:
        endpoint = f"{url.replace('http', 'ws')}/_stcore/stream"
        options: dict[str, Any] = {"max_size": None, "proxy": None, "ping_interval": None}
        await asyncio.sleep(rng.uniform(0, min(5, seconds / 4)))
        async with connect(endpoint, subprotocols=[Subprotocol("streamlit")], **options) as socket:
            self.address = urlencode(self.scenario.to_query(), doseq=True)
            await self._ask(socket)
            end = time.monotonic() + seconds
            while time.monotonic() < end:
                await asyncio.sleep(rng.uniform(*_PAUSE_SECONDS))
                # Off the slider's stops, so that no answer comes from the cache.
                self.scenario = self.scenario.with_rates({"lam": rng.uniform(0.1, 0.9)})
                self.waits.append(await self._ask(socket))

    async def _ask(self, socket: ClientConnection) -> float:
        request = BackMsg()
        request.rerun_script.query_string = self.address
        if self.slider:
            state = request.rerun_script.widget_states.widgets.add(id=self.slider)
            state.double_array_value.data.append(self.scenario.rates["lam"])
        start, token = time.monotonic(), ""
        await socket.send(request.SerializeToString())
        async with asyncio.timeout(_GIVE_UP_SECONDS):
            while True:
                message = ForwardMsg.FromString(await socket.recv(decode=False))
                token = self._read(message) or token
                finished = message.WhichOneof("type") == "script_finished"
                if finished and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                    self.seen.append((self.scenario, token, self.address))
                    return time.monotonic() - start

    def _read(self, message: ForwardMsg) -> str | None:
        element = message.delta.new_element
        if message.HasField("page_info_changed"):
            self.address = message.page_info_changed.query_string
        elif element.HasField("exception"):
            raise RuntimeError(f"The page failed: {element.exception.message}")
        elif element.slider.label.startswith("λ"):
            self.slider = element.slider.id
        elif element.bidi_component.component_name == "dmpviz_player":
            return str(json.loads(element.bidi_component.json)["token"])
        return None

    def strays(self, checked: int) -> int:
        """How many addresses, and how many of the last results, were not this visitor's own."""
        wrong = sum(Scenario.from_query(parse_qs(link)) != asked for asked, _, link in self.seen)
        for asked, token, _ in self.seen[-checked:] if checked else ():
            named = asked.load()
            question = named.network, asked.build_model(), asked.source_nodes(), asked.steps
            dmp, sampled = (
                dv.solve(*question),
                dv.simulate(*question, runs=asked.runs, rng=asked.seed),
            )
            wrong += player_data(named.network, named.positions, dmp, sampled)["token"] != token
        return wrong


async def hold_class(server: Server, visitors: list[Visitor], seconds: float) -> int:
    """The server's highest resident memory, in bytes."""
    visits = (v.visit(server.url, seconds, random.Random(n)) for n, v in enumerate(visitors))
    lesson, process, peak = asyncio.gather(*visits), psutil.Process(server.pid), 0
    while not lesson.done():
        peak = max(peak, process.memory_info().rss)
        await asyncio.sleep(0.02)
    await lesson
    return peak


def measure() -> Iterator[Row]:
    groups = {
        network: [Visitor(Scenario(network, sources=(str(n + 1),))) for n in range(14)]
        for network in ("karate", "facebook-like")
    }
    light = [visitor for group in groups.values() for visitor in group]
    heavy = [Visitor(replace(_HEAVY, seed=seed)) for seed in (1, 2)]
    with serving() as server:
        asyncio.run(
            hold_class(server, [Visitor(Scenario()), Visitor(replace(_HEAVY, steps=2, runs=1))], 0)
        )
        peak = asyncio.run(hold_class(server, [*light, *heavy], 120))
        crashes = server.log.read_text().count("Traceback")

    for name, group in {**groups, "the two heavy jobs": heavy}.items():
        waits = [wait for visitor in group for wait in visitor.waits]
        median, slow = np.percentile(waits, [50, 95])
        found = f"median {clock(median)}, 95th percentile {clock(slow)} ({len(waits)} moves)"
        yield Row(f"30 visitors: wait, {name}", found)
    yield Row("30 visitors: server memory", f"{peak / 1e6:,.0f} MB", "2,000 MB", peak < 2e9)
    strays = sum(v.strays(3) for v in light) + sum(v.strays(0) for v in heavy)
    found = f"{crashes} crashes, {strays} wrong results or addresses"
    yield Row("30 visitors: faults", found, "none", crashes == strays == 0)
