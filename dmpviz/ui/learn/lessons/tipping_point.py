"""Lesson A: find the epidemic threshold by hand, and then see it predicted."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.studies.lessons import spreading
from dmpviz.studies.lessons.spreading import DEGREES, TIPPING_MU, TIPPING_RATES
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, picture
from dmpviz.ui.parts.player import positions_of, show_player
from dmpviz.views.charts.spreading import tipping_chart
from dmpviz.views.player import player_data

_LAM = Dial.over("lam", "λ · spreading", TIPPING_RATES, 0.06)
_DEGREE = Dial.over("degree", "Contacts each", DEGREES, 4)
_TOLD = Dial("predict", "The threshold", {"no": "Search", "yes": "Predict"}, "no")


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            lam, degree, is_told = _LAM.slider(), _DEGREE.buttons(), _TOLD.buttons() == "yes"
        tried: set[int] = st.session_state.setdefault(f"tried with degree {degree}", set())
        tried.add(at := TIPPING_RATES.index(lam))
        scenario, shares = spreading.tipping(degree, lam), spreading.final_shares(degree)
        named, threshold = scenario.load(), spreading.predicted_threshold(degree)
        positions, sources = positions_of(named, st.container()), scenario.source_indices()
        data = player_data(
            named.network,
            positions,
            spreading.solved(scenario),
            None,
            sources,
            scenario.entry.meanings,
        )
        with st.container(key="short-player"):
            show_player(data | {"show": "dmp"}, "tipping")
        chart = tipping_chart(TIPPING_RATES, shares, sorted(tried), threshold if is_told else None)
        picture(chart, "tipping-points", "flat")
    with text:
        st.markdown(
            f"Two of 1,000 people are ill, and everyone has {degree} contacts. Each step, the ill "
            f"infect a contact with chance λ, and recover with chance μ = {TIPPING_MU}. Now it "
            f"reaches **{1000 * shares[at]:,.0f} people**.\n\n"
            "Raise λ a little at a time. For a while hardly anything changes. Then the outbreak "
            "suddenly reaches a large share. Find that **tipping point**, and press Predict.\n\n"
            "A new case has k − 1 contacts left to infect. The outbreak grows if it infects more "
            "than one of them before it recovers:"
        )
        formula(r"R = (k - 1)\, \frac{\lambda}{\lambda + \mu - \lambda\mu} > 1")
        if is_told:
            st.markdown(f"With k = {degree}, that is from **λ = {threshold:.3f}** on.")
        few, many = map(spreading.predicted_threshold, (DEGREES[0], DEGREES[-1]))
        close(
            f"Cut the contacts from {DEGREES[-1]} to {DEGREES[0]}. How far does the "
            "tipping point move?",
            f"From λ = {many:.2f} to {few:.2f}. With half the contacts, a disease must be "
            f"{few / many:.0f} times as catching, because one contact is always the "
            "one that it came from.",
            scenario,
        )


LESSON = Lesson("The tipping point", (_LAM, _DEGREE, _TOLD), _show)
