"""Intervene: choose nodes to vaccinate or to start from, and see how DMP's choice fares."""

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui import contest, intervene
from dmpviz.ui.chrome import start_page
from dmpviz.ui.controls import scenario_controls
from dmpviz.ui.current import show_refusal
from dmpviz.ui.sharing import share_menu
from dmpviz.views.exports.snippets import python_for_choice

start_page("Intervene")
scenario, brief = contest.linked_brief()
scenario_controls(scenario, with_sources=brief.removes, instead_of_length=contest.length_controls)

verdict = st.container(key="verdict")
picture, side = st.container(key="stage").container(key="last-first").columns([13, 8])
with side, st.container(horizontal=True, gap="medium", wrap=False):
    contest.brief_controls(brief)

try:
    held = contest.hold_contest(scenario, brief, verdict)
except (InputError, LimitError) as error:
    with verdict:
        show_refusal(error)
    st.stop()

with verdict:
    intervene.verdict(held)
with picture, st.container(gap="xsmall"):
    intervene.picture(scenario, held)
with side, st.container(gap=None):
    intervene.score_panel(brief, held)
with st.container(key="status", horizontal=True, vertical_alignment="center", gap="xsmall"):
    intervene.choices(scenario, held)
    share_menu(None, python_for_choice(scenario, brief.k, brief.removes), bool(scenario.files))
