"""Sweep: one or two settings of the scenario, as a heat map, curves or bars."""

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui.parts.refusals import show_refusal
from dmpviz.ui.parts.share_menu import share_menu, show_command
from dmpviz.ui.session.page_frame import start_page
from dmpviz.ui.sidebar.scenario_controls import scenario_controls
from dmpviz.ui.sweep import controls, panels, results, settings
from dmpviz.ui.sweep.examples import examples_menu
from dmpviz.ui.sweep.pointed_cell import cell_panel, follow_click
from dmpviz.views.exports.sweep_snippets import command_for_sweep

start_page("Sweep")
follow_click()
scenario = settings.linked_scenario()
view = settings.view_of(scenario)
answer = examples_menu(scenario, view)
scenario_controls(scenario, rates_elsewhere=view.grid)

verdict = st.container(key="verdict")
with st.container(key="sweep-settings", horizontal=True, vertical_alignment="bottom", gap="xsmall"):
    controls.sweep_controls(view)

try:
    run, job = results.current_run(scenario, view)
except (InputError, LimitError) as error:
    with verdict:
        show_refusal(error)
    if isinstance(error, LimitError):
        show_command(command_for_sweep(scenario, view, view.needs_monte_carlo))
    st.stop()

found = view.read(run.best_cells())
with verdict:
    panels.verdict_panel(scenario, view, run, answer)
grid, cell = st.container(key="stage").columns([13, 7])
with grid, st.container(gap=None):
    panels.chart_panel(scenario, view, run, found)
    panels.notes(scenario, view, found)
with st.container(key="status", horizontal=True, vertical_alignment="center", gap="xsmall"):
    status = st.container()
    panels.export_menu(scenario, view)
    python = results.python_once_done(scenario, view, run)
    share_menu(command_for_sweep(scenario, view, run.is_sampled), python, bool(scenario.files))
with cell, st.container(gap="xsmall"):
    cell_panel(scenario, view, run, found)
with status:
    panels.status_panel(run, job)
