"""Explore's sliders, above the picture."""

from dataclasses import replace

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.parameters import Parameter
from dmpviz.scenario.value import Scenario
from dmpviz.studies.reproduction import ABOUT, reproduction_text
from dmpviz.ui.parts.sliders import Slider, sliders
from dmpviz.ui.parts.widgets import ScenarioWidgets
from dmpviz.ui.session.messages import plain
from dmpviz.ui.session.shared_scenario import SCENARIO


def is_live(parameter: Parameter) -> bool:
    """The others, such as a seed, stay in the sidebar."""
    return parameter.is_chance or not parameter.rarely_used


def note_on(scenario: Scenario) -> str:
    try:
        return reproduction_text(scenario.problem())
    except (InputError, LimitError):  # the page says what is wrong
        return ""


def rate_sliders(scenario: Scenario) -> None:
    widgets, numbers, group = ScenarioWidgets(scenario, SCENARIO.control), scenario.numbers, []
    later = [scenario.parameters[f"change{n + 1}.value"] for n in range(len(scenario.changes))]
    for p in (*scenario.rate_parameters, *later):
        if is_live(p) and p.name not in scenario.columns:
            meaning = p.meaning + ", each contact" * (p.name in scenario.contacts)
            binding = widgets.number(p.name, numbers[p.name])
            group.append(Slider(replace(p, meaning=meaning), numbers[p.name], binding))
    sliders("rates", group, note_on(scenario), folds=True, about_note=ABOUT)
    for name, column in scenario.columns.items():
        label = next(p.label for p in scenario.entry.parameters if p.name == name)
        st.caption(plain(f"{label} comes from the column {column}."))
