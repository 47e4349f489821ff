"""Intervene: choose nodes to vaccinate or to start from, and see how our choice fares."""

from functools import partial

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui.intervene import panels, results, settings
from dmpviz.ui.intervene.previews import frame_of
from dmpviz.ui.parts.refusals import show_refusal
from dmpviz.ui.parts.share_menu import share_menu
from dmpviz.ui.parts.sliders.following import follow
from dmpviz.ui.session.page_frame import start_page
from dmpviz.ui.sidebar.scenario_controls import scenario_controls
from dmpviz.views.exports.snippets import python_for_choice

start_page("Intervene")
scenario, brief = settings.linked_brief()
scenario_controls(scenario, with_sources=brief.removes, instead_of_length=settings.length_controls)

verdict = st.container(key="verdict")
picture, side = st.container(key="stage").container(key="last-first").columns([13, 8])
with side, st.container(horizontal=True, gap="medium", wrap=False):
    settings.brief_controls(brief)

try:
    held = results.score_choices(scenario, brief, verdict)
except (InputError, LimitError) as error:
    with verdict:
        show_refusal(error)
    st.stop()

with verdict:
    panels.verdict(held)
with picture, st.container(gap="xsmall"):
    panels.picture(scenario, held)
with side, st.container(gap=None):
    panels.score_panel(brief, held)
with st.container(key="status", horizontal=True, vertical_alignment="center", gap="xsmall"):
    panels.choice_bar(scenario, held)
    python = python_for_choice(scenario, brief.k, brief.removes, results.search_runs(scenario))
    share_menu(None, python, bool(scenario.files))
follow(partial(frame_of, scenario, held), waits=True)
