"""Rate sliders that act while they are dragged. drag.js has the browser's half.

A move asks for a preview. A pause or the release changes the scenario, and the whole page follows.
"""

from dataclasses import replace
from pathlib import Path

import streamlit as st

from dmpviz.base.parameters import Parameter
from dmpviz.scenario.value import Scenario
from dmpviz.ui import streamlit_internals
from dmpviz.ui.explore.plots import Focus
from dmpviz.ui.explore.previews import Drag, answer, is_move, model_key, moved
from dmpviz.ui.explore.results import Outcome
from dmpviz.ui.session.address import hold_address
from dmpviz.ui.session.messages import plain
from dmpviz.ui.session.shared_scenario import SCENARIO

_SLIDERS, _STATE = "rate sliders", "drag"
_DRAG, _SLIDERS_JS, _SLIDERS_CSS, _DRAWN_JS = (
    Path(__file__).with_name(name).read_text(encoding="utf-8")
    for name in ("drag.js", "sliders.js", "sliders.css", "drawn.js")
)


def _drag() -> Drag:
    if _STATE not in st.session_state:
        st.session_state[_STATE] = Drag()
    drag: Drag = st.session_state[_STATE]
    return drag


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


def _change() -> None:
    drag, change = _drag(), st.session_state[_SLIDERS].get("change")
    if is_move(change) and change["move"] >= drag.move:
        drag.move, drag.has_ended = change["move"], change.get("stage") == "ended"
        SCENARIO.update(lambda scenario: moved(scenario, change))


def hold_address_during_a_drag() -> None:
    """Call before the address is written."""
    if not _drag().has_ended:
        hold_address()


def rate_sliders(scenario: Scenario) -> int:
    """Gives the number of the last move. With it in their data, the picture and the plots always
    take the place of what a drag has left in them."""
    drag = _drag()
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
    data = {"model": model_key(scenario), "move": drag.move, "sliders": sliders}
    component(key=_SLIDERS, data=data, on_change_change=_change)
    for name, column in scenario.columns.items():
        label = next(p.label for p in scenario.entry.parameters if p.name == name)
        st.caption(plain(f"{label} comes from the column {column}."))
    return drag.move


def offer_previews(on_show: tuple[Outcome, Focus] | None) -> None:
    """Call once the results are drawn, or with None when there are none."""
    drag = _drag()
    drag.on_show = on_show
    route = streamlit_internals.answer_posts("dmpviz-preview", answer)
    component = st.components.v2.component("dmpviz_drawn", js=_DRAG + _DRAWN_JS)
    with st.container(key="unseen-drawn"):
        component(key="drawn", data={"move": drag.move, "route": route, "ticket": drag.ticket})
