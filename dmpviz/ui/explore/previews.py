"""Results for a slider that is still moving, or has only just been let go.

The browser asks for it outside Streamlit, where even a fragment's run redraws the whole page.
"""

import secrets
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any
from weakref import WeakValueDictionary

from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import Progress
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.methods import admit_dmp, pass_messages
from dmpviz.solvers.montecarlo.sampler import admit_sampling
from dmpviz.ui.explore.plots import Focus, plots_of
from dmpviz.ui.explore.results import Outcome
from dmpviz.ui.server.cached_solves import run_dmp, run_monte_carlo
from dmpviz.ui.server.core_queue import without_queueing
from dmpviz.ui.server.drag_pacing import PACING
from dmpviz.ui.server.limits import budget_for
from dmpviz.ui.session.jobs import Dropped
from dmpviz.views.player import MAX_VALUES, pack_probabilities, results_data

# Estimated, on one core. A longer release is left to the page and its progress.
_QUICK_SECONDS = 0.6


@dataclass(eq=False)
class Drag:
    """One visitor's. Their session holds it, and a request finds it by its secret ``ticket``."""

    ticket: str = field(default_factory=secrets.token_urlsafe)
    move: int = 0  # the last that changed the scenario
    has_ended: bool = True
    on_show: tuple[Outcome, Focus] | None = None
    released: int = 0  # the last move at which the slider rested
    previewing: threading.Lock = field(default_factory=threading.Lock)
    finishing: threading.Lock = field(default_factory=threading.Lock)

    def __post_init__(self) -> None:
        _DRAGS[self.ticket] = self


_DRAGS: WeakValueDictionary[str, Drag] = WeakValueDictionary()


def model_key(scenario: Scenario) -> str:
    return f"{scenario.model} {scenario.rules}"


def is_move(value: object) -> bool:
    return isinstance(value, dict) and type(value.get("move")) is int


def moved(scenario: Scenario, move: Mapping[str, Any]) -> Scenario:
    rates = move.get("rates")
    if move.get("model") != model_key(scenario) or not isinstance(rates, dict):
        return scenario
    changes = [c._replace(value=rates.get(f"{c.step}:{c.name}", c.value)) for c in scenario.changes]
    steady = {name: rates.get(name, value) for name, value in scenario.rates.items()}
    return replace(scenario, rates=steady, changes=tuple(changes))


def answer(request: Any) -> dict[str, Any]:
    """Always with ``pause``: the seconds to wait before asking again."""
    drag = _DRAGS.get(str(request.get("ticket"))) if is_move(request) else None
    if drag is None or (on_show := drag.on_show) is None:
        return {"pause": 1}

    def stop_if_overtaken(_: float) -> None:
        if max(drag.move, drag.released) >= request["move"]:
            raise Dropped

    found: dict[str, Any] = {}
    with suppress(InputError, LimitError, Dropped):  # the page says what is wrong
        scenario = moved(on_show[0].scenario, request)
        if request.get("stage"):
            drag.released = request["move"]
            found = _one_at_a_time(drag.finishing, partial(_final, scenario, *on_show))
        elif PACING.admit(drag.ticket):
            work = partial(_preview, scenario, on_show[1], stop_if_overtaken)
            found = _one_at_a_time(drag.previewing, work)
    return found | {"pause": PACING.pause()}


def _one_at_a_time(lock: threading.Lock, work: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    if not lock.acquire(blocking=False):
        return {}
    try:
        return work()
    finally:
        lock.release()


def _preview(scenario: Scenario, focus: Focus, progress: Progress) -> dict[str, Any]:
    problem = scenario.plain().problem()
    result = pass_messages(problem, budget_for(problem.network), progress)
    found: dict[str, Any] = {"lines": focus.lines(result).T.round(6).tolist()}
    if result.probabilities.size <= MAX_VALUES:
        found["probabilities"] = pack_probabilities(result)
    return found


def _final(scenario: Scenario, before: Outcome, focus: Focus) -> dict[str, Any]:
    """With Monte Carlo, ahead of the page, which then finds both results in the cache."""
    problem = scenario.plain().problem()
    if not scenario.runs or problem.result_bytes(problem.steps) > 8 * MAX_VALUES:
        return {}
    quick = Budget(budget_for(problem.network).memory, without_queueing(_QUICK_SECONDS))
    admit_dmp(problem, quick)
    admit_sampling(problem, scenario.runs, quick)
    deadline = time.monotonic() + _QUICK_SECONDS

    def stop_if_late(_: float) -> None:  # the browser has gone on to the page by then
        if time.monotonic() > deadline:
            raise Dropped

    dmp, sampled = run_dmp(scenario.plain(), stop_if_late), run_monte_carlo(scenario, stop_if_late)
    pinned = [overlay for overlay in before.overlays if overlay.colour is None]
    outcome = Outcome(scenario, dmp, pinned, [], before.verdict, sampled)
    player = results_data(dmp.marginals, sampled.marginals)
    plots = plots_of(outcome, focus, player["token"])
    return {"player": player, "plots": {key: plot.to_json() for key, plot in plots.items()}}
