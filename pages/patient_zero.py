"""Patient zero: find where an outbreak began, from one snapshot or from a few tests."""

from functools import partial

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui.parts.refusals import show_refusal
from dmpviz.ui.patient_zero import games, own_file, settings
from dmpviz.ui.session.page_frame import start_page
from dmpviz.ui.sidebar.scenario_controls import scenario_controls

start_page("Patient zero")
scenario, puzzle = settings.linked_puzzle()
scenario_controls(
    scenario, with_sources=False, instead_of_length=partial(settings.puzzle_controls, puzzle)
)

verdict = st.container(key="verdict")
picture, side = st.container(key="stage").columns([11, 9])
status = st.container(key="status", horizontal=True, vertical_alignment="center", gap="xsmall")
with status:
    settings.game_switch(puzzle)
    st.button(
        "New outbreak", icon=":material/casino:", type="primary", on_click=settings.next_outbreak
    )
    own_file.menu(scenario, puzzle)

game = games.few_tests if puzzle.game == settings.TESTS else games.one_snapshot
try:
    game(scenario, puzzle, games.Areas(verdict, picture, side, status))
except (InputError, LimitError) as error:
    with verdict:
        show_refusal(error, own_steps=True)
