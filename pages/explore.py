"""Explore: one scenario, animated beside its error against Monte Carlo."""

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui.explore import dragging, examples, panels, results, settings
from dmpviz.ui.explore.export_menu import export_menu
from dmpviz.ui.explore.picture import focus_in, picture_panel
from dmpviz.ui.explore.plots import plots_of
from dmpviz.ui.explore.previews import follow_drags
from dmpviz.ui.parts.refusals import show_refusal
from dmpviz.ui.parts.share_menu import file_menu, share_menu
from dmpviz.ui.server.page_queue import PAGES, LastPage
from dmpviz.ui.session.page_frame import start_page
from dmpviz.ui.sidebar.scenario_controls import scenario_controls
from dmpviz.views.exports.snippets import command_for, python_for

with PAGES.turn(st.session_state.setdefault("last page", LastPage())):
    start_page("Explore")
    examples.play_on_a_first_visit()
    scenario = settings.linked_scenario()
    verdict = st.container(key="verdict")
    with st.container(key="rates", gap=None):
        dragging.rate_sliders(scenario)
    examples.examples_menu(scenario)
    live = [p.name for p in scenario.rate_parameters if dragging.is_live(p)]
    scenario_controls(scenario, rates_elsewhere=live, is_explore=True)

    try:
        outcome = results.compute(scenario, verdict)
    except (InputError, LimitError) as error:
        with verdict:
            show_refusal(error)
            with st.container(horizontal=True):
                file_menu(scenario)
                if settings.PINNED.value:
                    settings.pin_button(scenario)
        st.stop()

    with verdict:
        panels.verdict_panel(outcome)
    picture, curves = st.container(key="stage").columns([11, 9])
    with picture, st.container(gap=None):
        token = picture_panel(outcome)
    focus = focus_in(outcome)
    plots = plots_of(outcome, focus, token)
    with curves, st.container(gap=None):
        panels.error_panel(outcome, focus, plots)
        panels.detail_panel(outcome, focus, plots)
    follow_drags(outcome, focus)

    with st.container(key="status", horizontal=True, vertical_alignment="center", gap="xsmall"):
        status = st.container()
        settings.compare_menu(scenario, outcome.refused_methods)
        export_menu(outcome)
        file_menu(scenario)
        share_menu(command_for(scenario), python_for(scenario), bool(scenario.files))
    panels.physics_view(outcome)
results.finish(outcome, status)
