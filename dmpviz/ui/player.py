"""The player as a Streamlit component, and what its clicks do."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import streamlit as st

from dmpviz.scenario import Scenario
from dmpviz.ui.controls import SCENARIO
from dmpviz.ui.linked import Setting
from dmpviz.views.player import asset, script

NODE_KEY, DETAIL_KEY, NODE_TAB = "inspected node", "detail", "One node"
STATE = Setting("compared state", "")  # of the charts, and of the player when it shows one

_MOUNT = (Path(__file__).parent / "player.js").read_text(encoding="utf-8")


def show_player(data: dict[str, Any]) -> None:
    component = st.components.v2.component(
        "dmpviz_player", html=asset("player.html"), css=asset("player.css"), js=script() + _MOUNT
    )
    component(
        key="player",
        data=data,
        on_inspect_change=_inspect,
        on_source_change=_set_source,
        on_state_change=_set_state,
        on_drawn_change=lambda: None,
    )


def _clicked(event: str) -> dict[str, Any]:
    click = st.session_state["player"].get(event)
    return click if isinstance(click, dict) else {}


def _inspect() -> None:
    if "label" in (click := _clicked("inspect")):
        st.session_state[NODE_KEY] = str(click["label"])
        st.session_state[DETAIL_KEY] = NODE_TAB


def _set_state() -> None:
    if "name" in (click := _clicked("state")):
        STATE.set(str(click["name"]))


def _set_source() -> None:
    if "label" in (click := _clicked("source")):
        label, toggle = str(click["label"]), bool(click.get("toggle"))
        SCENARIO.update(lambda scenario: with_source(scenario, label, toggle))


def with_source(scenario: Scenario, label: str, toggle: bool) -> Scenario:
    """``label`` as the only source or, with ``toggle``, added to or taken from the others."""
    labels = scenario.load().labels
    chosen = [labels[index] for index in scenario.source_indices()] if toggle else []
    sources = [other for other in chosen if other != label] if label in chosen else [*chosen, label]
    return replace(scenario, pick="labels", sources=tuple(sources))
