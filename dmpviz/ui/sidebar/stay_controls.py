"""A duration in place of a chance a step, and its picture."""

from functools import partial

import streamlit as st

from dmpviz.scenario.value import Scenario
from dmpviz.ui.parts.chart import show_plot
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.views.charts.stays import stays_chart

STAYS = "stays"  # the picture's key
_ABOUT = (
    "With a chance a step, the likeliest stay is a single step. A duration gives it a mean and a "
    "deviation instead."
)


def stay_controls(scenario: Scenario) -> None:
    def switch(name: str, old: Scenario, is_on: bool) -> Scenario:
        return old.with_duration(name, is_on)

    entry = scenario.entry
    for name, state in entry.stays.items():
        key, is_on = f"{scenario.model}.{name} lasts", name not in scenario.rates
        binding = SCENARIO.control(key, is_on, partial(switch, name))
        st.toggle(f"{state} lasts a set time", help=_ABOUT, **binding)
    if chart := stays_chart(entry.build(**scenario.rates)):
        with st.container(key="stays-chart"):
            show_plot(chart, STAYS)
