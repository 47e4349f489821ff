"""The solver's result alone, for a slider that is still moving.

The browser asks for it outside Streamlit, where even a fragment's run redraws the whole page.
"""

import secrets
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakValueDictionary

from dmpviz.base.arrays import Floats
from dmpviz.base.errors import InputError, LimitError
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import pass_messages
from dmpviz.ui.server.drag_pacing import PACING
from dmpviz.ui.server.limits import budget_for
from dmpviz.ui.session.jobs import Dropped
from dmpviz.views.player import MAX_VALUES, pack_probabilities

# What the chart on show needs of a result: its (steps + 1, states) lines.
Lines = Callable[[Marginals], Floats]


@dataclass(eq=False)
class Drag:
    """One visitor's. Their session holds it, and a request finds it by its secret ``ticket``."""

    ticket: str = field(default_factory=secrets.token_urlsafe)
    move: int = 0  # the last that changed the scenario
    has_ended: bool = True
    on_show: tuple[Scenario, Lines] | None = None
    solving: threading.Lock = field(default_factory=threading.Lock)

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
    if drag is None or not drag.solving.acquire(blocking=False):
        return {"pause": 1}
    try:
        found = _solved(drag, request) if PACING.admit(drag.ticket) else {}
    except (InputError, LimitError, Dropped):  # the page says what is wrong, on release
        found = {}
    finally:
        drag.solving.release()
    return found | {"pause": PACING.pause()}


def _solved(drag: Drag, request: Mapping[str, Any]) -> dict[str, Any]:
    def stop_if_overtaken(_: float) -> None:
        if drag.move >= request["move"]:
            raise Dropped

    if (on_show := drag.on_show) is None:
        return {}
    problem = moved(on_show[0].plain(), request).problem()
    result = pass_messages(problem, budget_for(problem.network), stop_if_overtaken)
    found: dict[str, Any] = {"lines": on_show[1](result).T.round(6).tolist()}
    if result.probabilities.size <= MAX_VALUES:
        found["probabilities"] = pack_probabilities(result)
    return found
