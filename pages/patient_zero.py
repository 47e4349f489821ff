"""Patient zero: guess where an outbreak began, then see DMP's ranking and the truth."""

from functools import partial

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui.parts.refusals import show_refusal
from dmpviz.ui.patient_zero import panels, results, settings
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
    st.button(
        "New outbreak", icon=":material/casino:", type="primary", on_click=settings.next_outbreak
    )
    settings.snapshot_menu(scenario, puzzle)

try:
    case = results.open_case(scenario, puzzle, verdict)
except (InputError, LimitError) as error:
    with verdict:
        show_refusal(error, own_steps=True)
    st.stop()

answer, table = panels.answer_to(case), None
with status:
    panels.share(scenario, case, puzzle, answer is not None)
with verdict:
    try:
        table = results.ranking(case, puzzle.known, verdict) if answer else None
    except (InputError, LimitError) as error:
        show_refusal(error, own_steps=True)
    if answer is None:
        panels.challenge(case, puzzle)
    elif table is not None:
        panels.verdict(scenario, case, answer, table)
with picture, st.container(gap="xsmall"):
    panels.picture(scenario, case, answer, table)
with side, st.container(gap="xsmall"):
    if answer is None:
        panels.guess_panel(scenario, case)
    elif table is not None:
        panels.ranking_panel(scenario, case, answer, table)
