"""The Examples menu, and when the animation plays by itself."""

from dataclasses import replace

import streamlit as st

from dmpviz.scenario.value import Scenario
from dmpviz.studies.examples import READY
from dmpviz.ui.explore.picture import CUE, DETAIL_KEY, Cue
from dmpviz.ui.explore.plots import TABS
from dmpviz.ui.session.shared_scenario import SCENARIO

_SEEN = "explore seen"


def play_on_a_first_visit() -> None:
    """Call before the address is written. Someone who follows a link wants its result."""
    if not st.session_state.get(_SEEN) and not st.query_params:
        CUE.set(Cue(1))
    st.session_state[_SEEN] = True


def examples_menu(scenario: Scenario) -> None:
    def open_example(old: Scenario, title: str | None) -> Scenario:
        if title not in READY:
            return old
        example = READY[title]
        st.session_state[DETAIL_KEY] = TABS.get(example.view, TABS["share"])
        CUE.set(Cue(CUE.value.number + 1, example.view))
        return example.scenario

    alike = (t for t, e in READY.items() if replace(e.scenario, layout=scenario.layout) == scenario)
    shown = next(alike, None)
    with st.sidebar:
        st.selectbox(
            "Examples",
            READY,
            index=None,
            placeholder="Examples",
            label_visibility="collapsed",
            **SCENARIO.control("example", shown, open_example),
        )
        if shown:
            st.container(key="notice").markdown(READY[shown].notice)
