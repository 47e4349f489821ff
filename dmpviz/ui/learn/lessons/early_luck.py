"""Following the first chances exactly removes most of DMP's error."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.studies.lessons.early_luck import (
    BRANCH_COUNTS,
    branched_from,
    errors_by_branches,
    first_twigs,
)
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, picture
from dmpviz.ui.parts.sliders.following import Frame, Moved, unmoved
from dmpviz.views.charts.early_luck import error_by_branches, twig_sketch

_BRANCHES = Dial.over("branches", "Branches", BRANCH_COUNTS, 8)
_SOURCE = Dial("start", "Source", {11: "11: one friend", 16: "16: two", 0: "0: a hub"}, 11)


def _frame(moved: Moved) -> Frame:
    source, branches = _SOURCE.at(moved), _BRANCHES.at(moved)
    twigs = twig_sketch(first_twigs(branched_from(source, branches)))
    curve = error_by_branches(BRANCH_COUNTS, *errors_by_branches(source), branches)
    return Frame(charts={"twigs": twigs, "by-branches": curve})


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            source, branches = _SOURCE.buttons(), _BRANCHES.slider()
        scenario, errors = branched_from(source, branches), errors_by_branches(source)[0]
        charts = _frame(unmoved()).charts
        picture(charts["twigs"], "twigs", "medium")
        picture(charts["by-branches"], "by-branches", "flat")
    with text:
        st.markdown(
            "An outbreak from a quiet corner either dies at once or takes off, and all nodes share "
            "that fate. DMP averages the two first and spreads afterwards, so each loop tries the "
            "same early chance again.\n\n"
            "The cure is to keep the likeliest beginnings apart. Each fork in the tree is one "
            "chance on the karate club, and a **branch** is a path with its probability w. DMP "
            "finishes each branch by itself:"
        )
        formula(r"P_S^i(t) = \textstyle\sum_b w_b\, P_S^i(t \mid \text{branch } b)")
        st.markdown(
            f"This is **branched DMP**. It draws no random number. Plain DMP is off by "
            f"{errors[0]:.3f} here, and with a budget of {branches} the error is "
            f"{errors[BRANCH_COUNTS.index(branches)]:.3f}."
        )
        st.caption(
            f"SIR with λ = 0.3 and μ = 0.2, against {scenario.runs:,} runs. A path is free if it "
            "dies out, or if it is the start again one step later."
        )
        close(
            "Start from the hub. Why do more branches help so little there?",
            "A hub has 16 chances in its first step, and so 65,536 outcomes, of which a few "
            "branches cover almost nothing. But with so many chances no single one decides much, "
            "and plain DMP has much less to mend.",
            scenario,
        )


LESSON = Lesson("Early luck", (_SOURCE, _BRANCHES), _show, _frame)
