"""The player as a Streamlit component."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.arrays import Floats
from dmpviz.base.errors import LimitError
from dmpviz.networks.catalogue import NamedNetwork
from dmpviz.networks.layout.rings import Places
from dmpviz.scenario.value import Scenario
from dmpviz.ui.session import jobs
from dmpviz.ui.session.messages import plain
from dmpviz.views.player import asset, check_drawable, player_script
from dmpviz.views.player.of_scenario import places_in

_MOUNT = (Path(__file__).parent / "player.js").read_text(encoding="utf-8")

Listener = Callable[[dict[str, Any]], None]


def show_player(data: dict[str, Any], key: str = "player", **listeners: Listener) -> None:
    """``listeners`` are for ``inspect`` and ``source``, which get a node's ``label``, and for
    ``state``, which gets a ``name``. `player_data` describes ``run``, ``edit`` and ``rings``."""

    def callback(event: str) -> Callable[[], None]:
        def call() -> None:
            value = st.session_state[key].get(event)
            if event in listeners and isinstance(value, dict):
                listeners[event](value)

        return call

    component = st.components.v2.component(
        "dmpviz_player",
        html=asset("player.html"),
        css=asset("player.css"),
        js=player_script() + _MOUNT,
    )
    events: dict[str, Any] = {
        f"on_{e}_change": callback(e)
        for e in ("inspect", "source", "state", "run", "edit", "rings")
    }
    component(key=key, data=data | {"key": key}, **events)


def admit_picture(named: NamedNetwork, steps: int, states: int) -> bool:
    """False after a word on why there is no picture."""
    try:
        check_drawable(named.network, steps, states)
    except LimitError as error:
        st.info(plain(error))
        return False
    return True


def positions_of(named: NamedNetwork, area: DeltaGenerator) -> Floats:
    """With progress in ``area``, if the layout has yet to be found."""
    return jobs.result_of(jobs.LAYOUT, named, named.lay_out, area, "Laying out the network")


def places_of(scenario: Scenario, area: DeltaGenerator) -> Places:
    """As `positions_of`, in the scenario's own layout."""
    positions_of(scenario.load(), area)
    return places_in(scenario)
