"""Explore: one scenario, animated beside its error against Monte Carlo."""

import streamlit as st

from dmpviz.ui import explore
from dmpviz.ui.chrome import start_page
from dmpviz.ui.controls import SCENARIO, scenario_controls
from dmpviz.ui.outcome import Outcome, compute, finish, show_refusal
from dmpviz.ui.player import show_player

start_page("Explore")
with st.container():
    scenario = SCENARIO.sync()
scenario_controls(scenario)

verdict, stage = st.container(key="verdict"), st.container(key="stage")
status = st.container(key="status").empty()

outcome = compute(scenario, status)
if not isinstance(outcome, Outcome):
    with stage:
        show_refusal(outcome)
    st.stop()

with verdict:
    explore.verdict_panel(outcome)
picture, curves = stage.columns([11, 9])
data = explore.picture_data(outcome)
with picture:
    show_player(data)
with curves, st.container(gap=None):
    state = explore.error_panel(outcome)
    explore.detail_panel(outcome, state, data["token"])
explore.physics_panel(outcome)
finish(outcome, status)
