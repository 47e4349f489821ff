"""Lesson 5: the measured cost of whole trajectories, and of DMP."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.studies.lessons.experiments import TIMED, TIMED_BYTES, TIMED_MODELS, timings
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, picture
from dmpviz.views.charts.lessons import cost_chart

_MODEL = Dial(
    "model",
    "Model",
    {"si": "SI: never recover", "sir": "SIR: recover for good", "sis": "SIS: catch it again"},
    "sir",
)


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            name = _MODEL.buttons()
        with st.spinner("Timing both methods…"):
            found = timings(name)
        states, last = len(TIMED_MODELS[name].states), max(found.seconds["trajectories"])
        picture(cost_chart(found.seconds, states**2), "cost")
        st.caption(
            f"Measured on this server, on a tree of 10 nodes. Trajectories stop at T = {last}, "
            f"where the next step would pass {TIMED_BYTES / 1e6:.0f} MB. At T = 5 they differ "
            f"from exact enumeration by {found.gap:.0e}."
        )
    with text:
        st.markdown(
            "The cavity works for any dynamics, if a message lists the chance of each whole "
            "**trajectory** of k, for each trajectory of i. With K states, every step multiplies "
            f"that table by K², here {states**2}. A few more steps would take hours.\n\n"
            "If nodes move **one way**, a trajectory is only the moments at which it changed:"
        )
        formula(
            r"\text{any dynamics:}\quad & K^{T+1} \text{ trajectories}",
            r"\text{one way:}\quad & \text{about } T^{K-1}",
        )
        st.markdown(
            "In SIS a node can be infected again and again, so there is no DMP curve. Whole "
            "trajectories are still exact on a tree, for as long as they fit."
            if name == "sis"
            else "DMP keeps only those, and sums most of them in advance. It gives the same "
            f"answer. Its 30 steps took {1000 * found.seconds['dmp'][30]:.2g} ms, and {last} steps "
            f"of whole trajectories took {1000 * found.seconds['trajectories'][last]:.0f} ms."
        )
        scenario = (
            TIMED if name != "si" else replace(TIMED, model="si", rates={"lam": 0.3, "nu": 0})
        )
        close(
            "At what T would whole trajectories take a day? How much later with two states?",
            scenario,
            "Open SIR on this tree in Explore" if name == "sis" else "Open this in Explore",
        )


LESSON = Lesson("Why one way", (_MODEL,), _show)
