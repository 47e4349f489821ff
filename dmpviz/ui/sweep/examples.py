"""The Sweep page's Examples menu."""

from dataclasses import replace

import streamlit as st

from dmpviz.scenario.value import Scenario
from dmpviz.studies.sweep.examples import READY
from dmpviz.studies.sweep.view import SweepView
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.ui.sweep.settings import view_setting


def examples_menu(scenario: Scenario, view: SweepView) -> str:
    """Gives the answer, while an example is on show as it came."""

    def open_example(old: Scenario, title: str | None) -> Scenario:
        if title not in READY:
            return old
        ready = READY[title].view
        view_setting(ready.space).set(ready)
        return READY[title].scenario

    alike = (t for t, e in READY.items() if replace(e.scenario, layout=scenario.layout) == scenario)
    shown = next((title for title in alike if READY[title].view == view), None)
    st.sidebar.selectbox(
        "Examples",
        READY,
        index=None,
        placeholder="Examples",
        label_visibility="collapsed",
        **SCENARIO.control("sweep example", shown, open_example),
    )
    return READY[shown].answer if shown else ""
