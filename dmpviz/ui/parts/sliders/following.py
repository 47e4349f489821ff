"""Making a page keep up with a slider that is still moving.

The browser asks for frames outside Streamlit, where even a fragment's run redraws the whole page.
"""

import threading
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import Progress, ignore_progress
from dmpviz.ui.parts.sliders import DRAG_SCRIPT, script
from dmpviz.ui.server import warm_up
from dmpviz.ui.server.drag_pacing import PACING
from dmpviz.ui.session.address import Setting, all_settings
from dmpviz.ui.session.jobs import Dropped
from dmpviz.ui.session.moves import Moves, is_report, moves
from dmpviz.ui.session.page_frame import PAGE_STATE
from dmpviz.ui.streamlit_internals.serving import FRAMES
from dmpviz.views.plot import Plot
from dmpviz.views.plot.sketch import Sketch

T = TypeVar("T")

_SCRIPT = DRAG_SCRIPT + script("drawn.js")


@dataclass(frozen=True)
class Moved:
    """The settings as the drag has them: ``moved[SCENARIO]``."""

    values: Mapping[str, Any]
    progress: Progress = ignore_progress  # for solvers; it stops one that has been overtaken

    def __getitem__(self, setting: Setting[T]) -> T:
        value: T = self.values.get(setting.name, setting.default)
        return value


def unmoved() -> Moved:
    """The settings as they are, so that a page can draw itself as it draws its frames."""
    return Moved(all_settings())


@dataclass(frozen=True)
class Frame:
    """What a move changes on the page, by the keys of its players, charts and sliders."""

    players: Mapping[str, dict[str, Any]] = field(default_factory=dict)  # keys of `player_data`
    charts: Mapping[str, Plot | Sketch] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)
    # Charts and containers that fade. In a plot that is redrawn, only the curves that it lacks do.
    stale: Collection[str] = ()

    def to_json(self) -> dict[str, Any]:
        plots = {key: chart.to_json() for key, chart in self.charts.items()}
        found = {"players": self.players, "notes": self.notes, "stale": list(self.stale)}
        return found | {"plots": plots}


Drawing = Callable[[Moved], Frame | None]


@dataclass(eq=False)
class _Follower:
    """A page as it was drawn. The session holds it, and a request finds it by the ticket."""

    moves: Moves
    page: tuple[int, Mapping[str, Any], Drawing, Drawing | None]  # its move and settings first
    rested: int = 0  # the last move at which the slider rested
    moving: threading.Lock = field(default_factory=threading.Lock)
    resting: threading.Lock = field(default_factory=threading.Lock)


_FOLLOWERS: WeakValueDictionary[str, _Follower] = WeakValueDictionary()


def follow(frame: Drawing, at_rest: Drawing | None = None, waits: bool = False) -> None:
    """Call once the results are drawn. While any slider moves, ``frame`` gives what to show.

    It runs on another thread, and must not use Streamlit or `Setting.value`. It may give None, or
    raise `InputError` or `LimitError`, to leave the page as it is. A slider that rests for a
    moment changes its setting, or with ``waits`` only one that is let go. ``at_rest`` can give a
    better frame for that moment, ahead of the page's run.
    """
    known = moves()
    page = known.last, all_settings(), frame, at_rest
    follower = st.session_state[PAGE_STATE].setdefault("follower", _Follower(known, page))
    follower.page, _FOLLOWERS[known.ticket] = page, follower
    if route := FRAMES.offer(answer):  # which also shows that this is a real server
        warm_up.start_the_rest()
    data = {"move": known.last, "ticket": known.ticket, "route": route, "waits": waits}
    component = st.components.v2.component("dmpviz_drawn", js=_SCRIPT)
    with st.container(key="unseen-drawn"):
        component(key="drawn", data=data | {"hasHeadStart": at_rest is not None})


def answer(request: Any) -> dict[str, Any]:
    """A ``frame``, if there is one, and the seconds to ``pause`` before asking again."""
    follower = _FOLLOWERS.get(str(request.get("ticket"))) if is_report(request) else None
    if follower is None:
        return {"pause": 1}
    drawn_at, settings, frame, at_rest = follower.page

    def stop_if_overtaken(_: float) -> None:
        if max(follower.moves.last, follower.rested) >= request["move"]:
            raise Dropped

    def drawn(drawing: Drawing, progress: Progress) -> Frame | None:
        values = dict(settings)
        for setting, change in follower.moves.changes(request, drawn_at):
            values[setting.name] = setting.check(change(Moved(values)[setting]))
        return drawing(Moved(values, progress))

    found = None
    with suppress(InputError, LimitError, Dropped):  # the page says what is wrong
        if request.get("stage") and at_rest:
            follower.rested = request["move"]
            found = _one_at_a_time(follower.resting, lambda: drawn(at_rest, ignore_progress))
        elif PACING.admit(follower.moves.ticket):
            found = _one_at_a_time(follower.moving, lambda: drawn(frame, stop_if_overtaken))
    return ({"frame": found.to_json()} if found else {}) | {"pause": PACING.pause()}


def _one_at_a_time(lock: threading.Lock, work: Callable[[], Frame | None]) -> Frame | None:
    if not lock.acquire(blocking=False):
        return None
    try:
        return work()
    finally:
        lock.release()
