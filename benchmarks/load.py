"""A classroom on loopback: scripted visitors who speak Streamlit's protocol and move sliders."""

import asyncio
import json
import random
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from typing import Any
from urllib.parse import parse_qs, urlencode, urlparse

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
_DRAG_PAUSE_SECONDS = 4, 9  # so that a drag of a second begins every 5 to 10
_FRAME_SECONDS, _GIVE_UP_SECONDS = 1 / 60, 180
_HEAD_START_SECONDS = 0.7
_WATCHED = ("dmpviz_player", "dmpviz_sliders", "dmpviz_drawn")
_HEAVY = Scenario("facebook-like", model="four-state", steps=13, runs=300_000)


async def _post(url: str, request: dict[str, Any]) -> Any:
    address, body = urlparse(url), json.dumps(request)
    reader, writer = await asyncio.open_connection(address.hostname, address.port)
    with closing(writer):
        head = f"POST {address.path} HTTP/1.1\r\nHost: {address.netloc}\r\nConnection: close"
        writer.write(f"{head}\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode())
        return json.loads((await reader.read()).partition(b"\r\n\r\n")[2])


@dataclass
class Visitor:
    scenario: Scenario
    drag_seconds: float = 0  # before each release, with previews as a browser asks for them
    waits: list[float] = field(default_factory=list)  # for the whole page
    picture_waits: list[float] = field(default_factory=list)  # with its curves and runs
    seen: list[tuple[Scenario, str, str]] = field(default_factory=list)  # asked, result, address
    previews: int = 0
    address: str = ""
    _sliders: str = ""  # their id
    _data: dict[str, Any] = field(default_factory=dict)  # that each component last got
    _moves: int = 0
    _has_results: asyncio.Event = field(default_factory=asyncio.Event)  # with Monte Carlo's

    async def visit(self, url: str, seconds: float, rng: random.Random) -> None:
        endpoint = f"{url.replace('http', 'ws')}/_stcore/stream"
        options: dict[str, Any] = {"max_size": None, "proxy": None, "ping_interval": None}
        pauses = _DRAG_PAUSE_SECONDS if self.drag_seconds else _PAUSE_SECONDS
        await asyncio.sleep(rng.uniform(0, min(2 * pauses[1], seconds / 4)))
        async with (
            connect(endpoint, subprotocols=[Subprotocol("streamlit")], **options) as socket,
            asyncio.TaskGroup() as tasks,
        ):
            listening = tasks.create_task(self._listen(socket))
            self.address = urlencode(self.scenario.to_query(), doseq=True)
            await self._release(url, socket)
            end = time.monotonic() + seconds
            while time.monotonic() < end:
                await asyncio.sleep(rng.uniform(*pauses))
                await self._drag(url, rng)
                picture, page = await self._release(url, socket)
                self.picture_waits.append(picture)
                self.waits.append(page)
            listening.cancel()

    def _move(self, rng: random.Random) -> None:
        # Off the slider's stops, so that no answer comes from the cache.
        self.scenario = self.scenario.with_rates({"lam": rng.uniform(0.1, 0.9)})
        self._moves += 1

    async def _drag(self, url: str, rng: random.Random) -> None:
        """It ends on time, whether or not a preview is under way."""
        with suppress(TimeoutError):
            async with asyncio.timeout(self.drag_seconds):
                while self.drag_seconds:
                    self._move(rng)
                    answer = await self._ask(url, self._latest_move())
                    self.previews += "frame" in answer
                    await asyncio.sleep(max(answer["pause"], _FRAME_SECONDS))
        self._move(rng)

    def _latest_move(self) -> dict[str, Any]:
        values = {f"{self.scenario.model}.lam": [self._moves, self.scenario.rates["lam"]]}
        ticket = self._data["dmpviz_drawn"]["ticket"]
        return {"move": self._moves, "values": values, "ticket": ticket}

    async def _ask(self, url: str, request: dict[str, Any]) -> Any:
        return await _post(f"{url}/{self._data['dmpviz_drawn']['route']}", request)

    async def _release(self, url: str, socket: ClientConnection) -> tuple[float, float]:
        start, pictured = time.monotonic(), None
        if self._sliders:  # a browser gives the picture and the plots a head start
            with suppress(TimeoutError):
                async with asyncio.timeout(_HEAD_START_SECONDS):
                    if "frame" in await self._ask(url, self._latest_move() | {"stage": "ended"}):
                        pictured = time.monotonic()
        self._has_results.clear()
        await socket.send(self._request())
        async with asyncio.timeout(_GIVE_UP_SECONDS):
            await self._has_results.wait()
        self.seen.append((self.scenario, self._data["dmpviz_player"]["token"], self.address))
        end = time.monotonic()
        return (pictured or end) - start, end - start

    def _request(self) -> bytes:
        request = BackMsg()
        request.rerun_script.query_string = self.address
        if self._sliders:
            state = request.rerun_script.widget_states.widgets.add(id=self._sliders)
            state.json_value = json.dumps({"change": self._latest_move() | {"stage": "ended"}})
        return bytes(request.SerializeToString())

    async def _listen(self, socket: ClientConnection) -> None:
        """The page goes on after it has the results, if branched DMP follows them."""
        while True:
            message = ForwardMsg.FromString(await socket.recv(decode=False))
            element = message.delta.new_element
            if message.HasField("page_info_changed"):
                self.address = message.page_info_changed.query_string
            elif element.HasField("exception"):
                raise RuntimeError(f"The page failed: {element.exception.message}")
            elif (name := element.bidi_component.component_name) in _WATCHED:
                self._data[name] = data = json.loads(element.bidi_component.json)
                if name == "dmpviz_sliders" and data["key"] == "rates":
                    self._sliders = element.bidi_component.id
                is_latest = name == "dmpviz_drawn" and data["move"] == self._moves
                if is_latest and self._data["dmpviz_player"]["mc"]:
                    self._has_results.set()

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
    yield from class_of_30()
    yield from hall_of_100()


def hall_of_100(seconds: float = 60) -> Iterator[Row]:
    visitors = [Visitor(Scenario(sources=(str(n % 34),)), drag_seconds=1) for n in range(100)]
    with serving() as server:
        asyncio.run(hold_class(server, [Visitor(Scenario(sources=("16",)))], 0))
        peak = asyncio.run(hold_class(server, visitors, seconds))
        crashes = server.log.read_text().count("Traceback")
    pictures = [wait for visitor in visitors for wait in visitor.picture_waits]
    pages = [wait for visitor in visitors for wait in visitor.waits]
    for what, waits in (("picture, curves and runs", pictures), ("the whole page", pages)):
        median, slow = np.percentile(waits, [50, 95])
        found = f"median {clock(median)}, 95th percentile {clock(slow)} ({len(waits)} drags)"
        yield Row(f"100 visitors dragging: release to {what}", found, "1.5 s", bool(slow < 1.5))
    previews = sum(visitor.previews for visitor in visitors) / len(pages)
    yield Row("100 visitors dragging: previews a drag", f"{previews:.1f}")
    yield from _health("100 visitors dragging", peak, crashes, sum(v.strays(1) for v in visitors))


def _health(who: str, peak: int, crashes: int, strays: int) -> Iterator[Row]:
    yield Row(f"{who}: server memory", f"{peak / 1e6:,.0f} MB", "2,000 MB", peak < 2e9)
    found = f"{crashes} crashes, {strays} wrong results or addresses"
    yield Row(f"{who}: faults", found, "none", crashes == strays == 0)


def class_of_30() -> Iterator[Row]:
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
    strays = sum(v.strays(3) for v in light) + sum(v.strays(0) for v in heavy)
    yield from _health("30 visitors", peak, crashes, strays)
