"""Explore: one scenario, animated beside its error against Monte Carlo."""

import streamlit as st

from dmpviz.errors import InputError, LimitError
from dmpviz.ui import explore
from dmpviz.ui.chrome import start_page
from dmpviz.ui.controls import linked_scenario, scenario_controls, show_refusal
from dmpviz.ui.outcome import compute, finish
from dmpviz.ui.player import show_player
from dmpviz.ui.sharing import file_menu, share_menu
from dmpviz.views.snippets import command_for, python_for

start_page("Explore")
scenario = linked_scenario()
scenario_controls(scenario)

verdict = st.container(key="verdict")
try:
    outcome = compute(scenario, verdict)
except (InputError, LimitError) as error:
    with verdict:
        show_refusal(error)
        file_menu(scenario)
    st.stop()

with verdict:
    explore.verdict_panel(outcome)
picture, curves = st.container(key="stage").columns([11, 9])
data = explore.picture_data(outcome)
with picture:
    show_player(data)
explore.let_the_picture_go_first()
with curves, st.container(gap=None):
    explore.error_panel(outcome)
    explore.detail_panel(outcome, data["token"])

with st.container(key="status", horizontal=True, vertical_alignment="center"):
    status = st.container()
    explore.physics_button(outcome)
    file_menu(scenario)
    share_menu(command_for(scenario), python_for(scenario))
finish(outcome, status)
