"""Patient zero: guess where an outbreak began, then see DMP's ranking and the truth."""

from functools import partial

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui import mystery, patient_zero
from dmpviz.ui.chrome import start_page
from dmpviz.ui.controls import scenario_controls
from dmpviz.ui.current import show_refusal

start_page("Patient zero")
scenario, settings = mystery.linked_mystery()
scenario_controls(
    scenario, with_sources=False, instead_of_length=partial(mystery.mystery_controls, settings)
)

verdict = st.container(key="verdict")
picture, side = st.container(key="stage").columns([11, 9])
status = st.container(key="status", horizontal=True, vertical_alignment="center", gap="xsmall")
with status:
    st.button(
        "New outbreak", icon=":material/casino:", type="primary", on_click=mystery.next_outbreak
    )
    mystery.snapshot_menu(scenario, settings)

try:
    case = mystery.open_case(scenario, settings, verdict)
except (InputError, LimitError) as error:
    with verdict:
        show_refusal(error, own_steps=True)
    st.stop()

answer, table = patient_zero.answer_to(case), None
with status:
    patient_zero.share(scenario, case, settings, answer is not None)
with verdict:
    try:
        table = mystery.ranking(case, settings.known, verdict) if answer else None
    except (InputError, LimitError) as error:
        show_refusal(error, own_steps=True)
    if answer is None:
        patient_zero.challenge(case, settings)
    elif table is not None:
        patient_zero.verdict(scenario, case, answer, table)
with picture, st.container(gap="xsmall"):
    patient_zero.picture(scenario, case, answer, table)
with side, st.container(gap="xsmall"):
    if answer is None:
        patient_zero.guess_panel(scenario, case)
    elif table is not None:
        patient_zero.ranking_panel(scenario, case, answer, table)
