"""Sweep: one or two parameters of the scenario, as curves or a heat map."""

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui.parts.refusals import show_refusal
from dmpviz.ui.parts.share_menu import share_menu, show_command
from dmpviz.ui.session.page_frame import start_page
from dmpviz.ui.sidebar.scenario_controls import scenario_controls
from dmpviz.ui.sweep import panels, results, settings
from dmpviz.ui.sweep.pointed_cell import cell_panel
from dmpviz.views.exports.sweep_snippets import command_for_sweep

start_page("Sweep")
panels.follow_click()
scenario = settings.linked_scenario()
try:
    view = settings.view_of(scenario)
except InputError as error:
    scenario_controls(scenario)
    show_refusal(error)
    st.stop()
scenario_controls(scenario, rates_elsewhere=view.grid)

verdict = st.container(key="verdict")
with st.container(key="sweep-settings", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
    settings.sweep_controls(view)

try:
    run, job = results.current_run(scenario, view)
except (InputError, LimitError) as error:
    with verdict:
        show_refusal(error)
    if isinstance(error, LimitError):
        show_command(command_for_sweep(scenario, view))
    st.stop()

with verdict:
    panels.verdict_panel(scenario, view, run)
grid, cell = st.container(key="stage").columns([13, 7])
with grid, st.container(gap=None):
    panels.chart_panel(scenario, view, run)
    panels.notes(scenario, view)
with st.container(key="status", horizontal=True, vertical_alignment="center", gap="xsmall"):
    status = st.container()
    panels.export_menu(scenario, view)
    python = results.python_once_done(scenario, view, run)
    share_menu(command_for_sweep(scenario, view), python, bool(scenario.files))
with cell, st.container(gap="xsmall"):
    cell_panel(scenario, view, run)
with status:
    panels.status_panel(run, job)
