"""Fit: find the rates of an outbreak, first by eye and then by its likelihood."""

from functools import partial

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.ui.fit import own_data, panels, results, settings
from dmpviz.ui.fit.sharing import share
from dmpviz.ui.parts.refusals import show_refusal
from dmpviz.ui.parts.sliders.following import follow
from dmpviz.ui.session import dialogs, jobs
from dmpviz.ui.session.page_frame import start_page
from dmpviz.ui.sidebar.scenario_controls import scenario_controls

start_page("Fit")
scenario, study = settings.linked_study()
scenario_controls(
    scenario,
    rates_elsewhere=study.free_in(scenario),
    with_sources=study.own is None,
    instead_of_length=partial(settings.study_controls, scenario, study),
)

verdict, rates = st.container(key="verdict"), st.container(key="rates", gap=None)
picture, side = st.container(key="stage").columns([11, 9])
status = st.container(key="status", horizontal=True, vertical_alignment="center", gap="xsmall")
with status:
    st.button("New outbreak", icon=":material/casino:", on_click=settings.next_outbreak)
    st.button("Your own data", on_click=dialogs.show, args=(own_data.OBSERVATIONS,))
if dialogs.current() == own_data.OBSERVATIONS:
    own_data.dialog(scenario)

try:
    case = results.open_case(scenario, study, verdict)
    guess, job = results.guess_of(scenario, case, verdict), None
    if st.session_state.get(panels.ASKED) == case.outbreak_key:
        job = results.start_fit(scenario, case)
    else:
        jobs.drop("fit")
    fitted = job.result() if job and job.finishes_within(jobs.WORTH_WAITING_SECONDS) else None
except (InputError, LimitError) as error:
    st.session_state.pop(panels.ASKED, None)
    with verdict:
        show_refusal(error, own_steps=study.own is not None)
    with rates:
        panels.guess_sliders(scenario, study, None)
    st.stop()

board, waiting = panels.Board(scenario, study, case, guess, fitted), None if fitted else job
with verdict:
    panels.verdict(board)
with rates:
    panels.guess_sliders(scenario, study, board)
with picture:
    panels.picture(board)
with side, st.container(gap=None):
    board = panels.charts(board, is_busy=waiting is not None)
with status:
    panels.explore_button(board)
    share(board)
follow(partial(panels.frame_of, board))
if waiting:
    waiting.wait(side, "Fitting")
