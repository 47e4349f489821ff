"""The measured cost of whole trajectories, and of DMP with and without halving."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.scenario.value import Scenario
from dmpviz.studies.lessons.experiments import TIMED, TIMED_BYTES, TIMED_MODELS, timings
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, picture
from dmpviz.views.charts.lessons import cost_chart

_MODEL = Dial(
    "model",
    "Model",
    {
        "four-state": "Four-state",
        "si": "SI: never recover",
        "sir": "SIR: recover for good",
        "sis": "SIS: catch it again",
    },
    "four-state",
)
_SCENARIOS = {
    "four-state": Scenario(
        TIMED.network, TIMED.network_settings, model="four-state", steps=TIMED.steps
    ),
    "si": replace(TIMED, model="si", rates={"lam": 0.3, "nu": 0}),
    "sir": TIMED,
    "sis": replace(TIMED, model="sis", rates={"lam": 0.3, "mu": 0.2}),
}


def _took(times: Mapping[int, float], steps: int) -> str:
    return f"{float(f'{1000 * times[steps]:.2g}'):,g}\N{NO-BREAK SPACE}ms"


def _outcome(seconds: Mapping[str, Mapping[int, float]]) -> str:
    if "dmp" not in seconds:
        return (
            "In SIS a node can be infected again and again, so there is no DMP curve. Whole "
            "trajectories are still exact on a tree, for as long as they fit."
        )
    if "paper" not in seconds:
        last = max(seconds["trajectories"])
        return (
            "Here M = 1, so there is nothing to halve, and DMP costs just T. Its "
            f"{TIMED.steps} steps took {_took(seconds['dmp'], TIMED.steps)}, and {last} steps of "
            f"whole trajectories took {_took(seconds['trajectories'], last)}."
        )
    last = max(seconds["paper"])
    return (
        "The paper pairs each trajectory of k with each of i. We cut both at half time, and pair "
        f"only the halves. The answer is the same. Here M = 3, and {last} steps took "
        f"{_took(seconds['dmp'], last)} instead of {_took(seconds['paper'], last)}."
    )


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            name = _MODEL.buttons()
        with st.spinner("Timing each method…"):
            found = timings(name)
        states = len(TIMED_MODELS[name].states)
        picture(cost_chart(found.seconds, states**2), "cost")
        st.caption(
            f"Measured on this server, on a tree of 10 nodes. A curve stops where its next point "
            f"would need over {TIMED_BYTES / 1e6:.0f} MB. Over {found.checked_steps} steps, every "
            f"method is within {found.gap:.0e} of exact enumeration."
        )
    with text:
        st.markdown(
            "The cavity works for any dynamics, if a message lists the chance of each whole "
            "**trajectory** of k, for each trajectory of i. With K states, every step multiplies "
            f"that table by K², here {states**2}. A few more steps would take hours.\n\n"
            "If nodes move **one way**, a trajectory is only the moments at which it changed, and "
            "DMP keeps only those. With M moves in a row that need a neighbour, T steps cost:"
        )
        formula(
            r"\text{whole trajectories:}\quad & K^{2T}",
            r"\text{DMP in the paper:}\quad & T^{2M-1}",
            r"\text{DMP, halving time:}\quad & T^M \log T",
        )
        st.markdown(_outcome(found.seconds))
        close(
            "At what T would whole trajectories take a day? How much later with two states?",
            "Follow the steep line up to a day. Each step multiplies the time by K², so with two "
            "states it takes about twice as many steps as with four. That is still only about 20.",
            _SCENARIOS[name],
        )


LESSON = Lesson("Why one way", (_MODEL,), _show)
