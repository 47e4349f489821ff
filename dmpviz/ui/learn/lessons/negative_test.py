"""A negative test here makes someone over there more suspect."""

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.arrays import Floats
from dmpviz.studies.lessons.negative_test import (
    CASE,
    OTHER,
    STEPS,
    TEST_STEPS,
    TESTED,
    TREE,
    given,
)
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, player_above_plot
from dmpviz.ui.parts.sliders.following import Frame, Moved, unmoved
from dmpviz.views.charts.patient_zero import suspicion_chart
from dmpviz.views.player import player_data, shaded

_STEP = Dial.over("step", f"Node {TESTED} tests negative at step", TEST_STEPS, STEPS)
_DARKEST = 0.25


def _odds(step: int | None) -> Floats:
    return given(step).source_odds


def _frame(moved: Moved) -> Frame:
    step, named = _STEP.at(moved), TREE.load()
    shades = [(_odds(each) / _DARKEST).clip(max=1) for each in (None, step)]
    before, after = (shaded(named.network, shade) for shade in shades)
    data = player_data(named.network, named.positions, before, after) | {
        "show": "both",
        "ringName": f"ill at step {STEPS}",
        "names": ["Before the test", "After it"],
        "ramp": ["chance of being the source", "0%", f"{_DARKEST:.0%}"],
        "tips": [f"{old:.0%}, then {new:.0%}" for old, new in np.c_[_odds(None), _odds(step)]],
        "marks": [
            {"sources": [CASE], "badges": [(OTHER, f"{_odds(None)[OTHER]:.0%}")]},
            {"sources": [CASE], "badges": [(OTHER, f"{_odds(step)[OTHER]:.0%}"), (TESTED, "well")]},
        ],
    }
    chart = suspicion_chart(OTHER, given(None)["I"][:, OTHER], given(step)["I"][:, OTHER])
    return Frame({"negative": data}, {"suspicion": chart})


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            step = _STEP.slider()
        player_above_plot(_frame(unmoved()))
    with text:
        st.markdown(
            f"Node {CASE} is ill at step {STEPS}, and nobody knows where it began. Then node "
            f"{TESTED} turns out to have been well at step {step}. That speaks for its branch.\n\n"
            "But the illness came from somewhere. So everyone on the **other** branches becomes "
            "more suspect, without being tested. Bayes's rule shares the blame out again:"
        )
        formula(r"P(\text{source} \mid \text{tests}) \propto P(\text{tests} \mid \text{source})")
        st.markdown(
            f"Node {OTHER}'s chance of being the source goes from {_odds(None)[OTHER]:.0%} to "
            f"**{_odds(step)[OTHER]:.0%}**. DMP's messages only run forward in time. Here they "
            "also carry news backward, and are passed until they agree: **belief propagation**."
        )
        st.caption("SI with λ = 0.7 on a tree, where it is exact. Patient zero has it as a game.")
        close(
            f"Why does a negative test say more at step {STEPS} than at step 0?",
            f"At step 0 it clears node {TESTED} alone, and node {OTHER} rises only to "
            f"{_odds(0)[OTHER]:.1%}. At step {STEPS} it clears the whole branch, since the illness "
            f"would have had to pass through node {TESTED}.",
            TREE,
        )


LESSON = Lesson("A negative test", (_STEP,), _show, _frame)
