"""Sweep: one or two parameters of the scenario, as curves or a heat map."""

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui import sweep
from dmpviz.ui.chrome import start_page
from dmpviz.ui.controls import scenario_controls
from dmpviz.ui.current import show_refusal
from dmpviz.ui.sharing import share_menu
from dmpviz.ui.sweep_controls import linked_scenario, sweep_controls, view_of
from dmpviz.views.exports.snippets import command_for_sweep, python_for_sweep

start_page("Sweep")
sweep.follow_click()
scenario = linked_scenario()
try:
    view = view_of(scenario)
except InputError as error:
    scenario_controls(scenario)
    show_refusal(error)
    st.stop()
scenario_controls(scenario, swept=view.grid)

result, settings = st.container(key="stage").columns([11, 4], gap="medium")
with settings, st.container(border=True, gap="xsmall"):
    sweep_controls(view)

with result, st.container(gap="xsmall"):
    try:
        run, job = sweep.current_run(scenario, view)
    except (InputError, LimitError) as error:
        show_refusal(error)
        if isinstance(error, LimitError):
            st.code(command_for_sweep(scenario, view), "bash", wrap_lines=True)
        st.stop()
    with settings:
        share_menu(
            command_for_sweep(scenario, view),
            python_for_sweep(scenario, view),
            bool(scenario.files),
        )
    sweep.chart_panel(scenario, view, run)
    sweep.status_panel(run, job)
