"""Rate sliders that act while they are dragged. drag.js has the browser's half.

A move asks a fragment for a preview: the method's result alone. A pause or the release changes the
scenario, and the whole page follows.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import streamlit as st

from dmpviz.base.arrays import Floats
from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.parameters import Parameter
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import pass_messages
from dmpviz.ui.server.drag_pacing import PACING
from dmpviz.ui.server.limits import budget_for
from dmpviz.ui.session import jobs
from dmpviz.ui.session.address import hold_address
from dmpviz.ui.session.messages import plain
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.views.player import MAX_VALUES, pack_probabilities

_SLIDERS, _PREVIEW, _STATE = "rate sliders", "preview", "drag"
_DRAG, _SLIDERS_JS, _SLIDERS_CSS, _PREVIEW_JS = (
    Path(__file__).with_name(name).read_text(encoding="utf-8")
    for name in ("drag.js", "sliders.js", "sliders.css", "preview.js")
)


@dataclass
class _Drag:
    move: int = 0  # the last that changed the scenario
    stage: str = "ended"  # or "paused", or "moving"
    request: Mapping[str, Any] | None = None  # for a preview
    awaits_page: bool = False
    page_runs: int = 0  # new data each time, or Streamlit would not tell the browser


def _drag() -> _Drag:
    drag: _Drag = st.session_state.setdefault(_STATE, _Drag())
    return drag


def is_moving() -> bool:
    """Then this run of the page is only to make way for previews."""
    return _drag().stage == "moving"


def is_live(parameter: Parameter) -> bool:
    """The others, such as a seed, stay in the sidebar."""
    return parameter.is_chance or not parameter.rarely_used


def _sliders(scenario: Scenario) -> dict[str, tuple[Parameter, float]]:
    found, parameters = {}, {p.name: p for p in scenario.entry.parameters}
    for name, p in parameters.items():
        if is_live(p) and name not in scenario.columns:
            meaning = p.meaning + ", each contact" * (name in scenario.contacts)
            found[name] = replace(p, meaning=meaning), scenario.rates[name]
    for step, name, value in scenario.changes:
        later = replace(parameters[name], meaning=f"from step {step} on", rarely_used=False)
        found[f"{step}:{name}"] = later, value
    return found


def _model_key(scenario: Scenario) -> str:
    return f"{scenario.model} {scenario.rules}"


def _moved(scenario: Scenario, move: Mapping[str, Any]) -> Scenario:
    rates = move.get("rates")
    if move.get("model") != _model_key(scenario) or not isinstance(rates, dict):
        return scenario
    changes = [c._replace(value=rates.get(f"{c.step}:{c.name}", c.value)) for c in scenario.changes]
    plain = {name: rates.get(name, value) for name, value in scenario.rates.items()}
    return replace(scenario, rates=plain, changes=tuple(changes))


def _received(key: str, event: str) -> Mapping[str, Any] | None:
    value = st.session_state[key].get(event)
    return value if isinstance(value, dict) and type(value.get("move")) is int else None


def _change() -> None:
    drag, change = _drag(), _received(_SLIDERS, "change")
    if change is None or change["move"] < drag.move:
        return
    drag.move, drag.stage = change["move"], str(change.get("stage"))
    drag.awaits_page = True
    if drag.stage != "moving":
        SCENARIO.update(lambda scenario: _moved(scenario, change))


def hold_address_during_a_drag() -> None:
    """Call before the address is written."""
    if _drag().stage != "ended":
        hold_address()


def rate_sliders(scenario: Scenario) -> None:
    drag = _drag()
    drag.request, drag.awaits_page, drag.page_runs = None, False, drag.page_runs + 1
    PACING.page_begins(id(drag))
    sliders = [
        {"name": name, "value": value, "label": p.label, "symbol": p.symbol, "help": p.help}
        | {"low": p.low, "high": p.high, "step": p.step, "whole": isinstance(p.step, int)}
        | {"zooms": p.is_chance, "rare": p.rarely_used}
        for name, (p, value) in _sliders(scenario).items()
    ]
    component = st.components.v2.component(
        "dmpviz_sliders",
        html='<div class="sliders"></div>',
        css=_SLIDERS_CSS,
        js=_DRAG + _SLIDERS_JS,
    )
    # Until the scenario has the last move, the sliders must not be set from it.
    data = {"model": _model_key(scenario), "move": drag.move - is_moving(), "sliders": sliders}
    component(key=_SLIDERS, data=data, on_change_change=_change)
    for name, column in scenario.columns.items():
        label = next(p.label for p in scenario.entry.parameters if p.name == name)
        st.caption(plain(f"{label} comes from the column {column}."))


def _ask() -> None:
    _drag().request = _received(_PREVIEW, "request")


@st.fragment
def previews(lines_of: Callable[[Marginals], Floats] | None, is_busy: bool) -> None:
    """Call once the results are drawn. ``lines_of`` gives the (steps + 1, states) lines of the
    chart on show, and ``is_busy`` says that the page is about to wait for more."""
    drag, data = _drag(), {}
    if drag.awaits_page:  # the browser sent a change and a request as one, to this fragment
        st.rerun()
    if drag.request is not None:
        data["preview"] = _preview(drag.request, lines_of)
    else:
        page = {"move": drag.move, "isBusy": is_busy, "isFinal": not is_moving()}
        data["page"] = page | {"run": drag.page_runs}
        PACING.page_is_drawn(id(drag))
        if is_moving():  # any further run of the page is an ordinary one
            drag.stage = "paused"
    component = st.components.v2.component("dmpviz_preview", js=_DRAG + _PREVIEW_JS)
    component(key=_PREVIEW, data=data, on_request_change=_ask)


def _preview(
    request: Mapping[str, Any], lines_of: Callable[[Marginals], Floats] | None
) -> dict[str, Any]:
    answer: dict[str, Any] = {"move": request["move"]}
    if lines_of is not None and PACING.admit(id(_drag())):
        jobs.keep_only()
        try:
            problem = _moved(SCENARIO.value.plain(), request).problem()
            # Reading the session lets Streamlit end this solve when the slider is let go.
            result = pass_messages(
                problem, budget_for(problem.network), lambda _: st.session_state.get(_STATE)
            )
        except (InputError, LimitError):
            pass  # the page says why, on release
        else:
            answer["lines"] = lines_of(result).T.round(6).tolist()
            if result.probabilities.size <= MAX_VALUES:
                answer["probabilities"] = pack_probabilities(result)
    return answer | {"pause": PACING.pause()}
