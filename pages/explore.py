"""Explore: one scenario, animated beside its error against Monte Carlo."""

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui import comparing, explore
from dmpviz.ui.chrome import start_page
from dmpviz.ui.controls import scenario_controls
from dmpviz.ui.current import show_refusal
from dmpviz.ui.explore_picture import picture_panel
from dmpviz.ui.exports import export_menu
from dmpviz.ui.outcome import compute, finish
from dmpviz.ui.sharing import file_menu, share_menu
from dmpviz.views.exports.snippets import command_for, python_for

start_page("Explore")
scenario = comparing.linked_scenario()
scenario_controls(scenario)

verdict = st.container(key="verdict")
try:
    outcome = compute(scenario, verdict)
except (InputError, LimitError) as error:
    with verdict:
        show_refusal(error)
        with st.container(horizontal=True):
            file_menu(scenario)
            if comparing.PINNED.value:
                comparing.pin_button(scenario)
    st.stop()

with verdict:
    explore.verdict_panel(outcome)
picture, curves = st.container(key="stage").columns([11, 9])
with picture, st.container(gap=None):
    token = picture_panel(outcome)
with curves, st.container(gap=None):
    explore.error_panel(outcome)
    explore.detail_panel(outcome, token)

with st.container(key="status", horizontal=True, vertical_alignment="center", gap="xsmall"):
    status = st.container()
    comparing.pin_button(scenario)
    comparing.methods_menu(scenario)
    explore.physics_button(outcome)
    export_menu(outcome)
    file_menu(scenario)
    share_menu(command_for(scenario), python_for(scenario), bool(scenario.files))
finish(outcome, status)
