"""Mean field lets a node infect itself, and the cavity does not."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.scenario.value import Scenario
from dmpviz.studies.lessons.experiments import ECHO_LAM, ECHO_STEPS, echo_at_rest, echo_in_time
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, picture
from dmpviz.ui.parts.sliders.following import Frame, Moved, unmoved
from dmpviz.views.charts.lessons import echo_chart

_NODES = Dial("nodes", "The network", {2: "A — B", 3: "A — B — C"}, 2)
_CHANCE = Dial.over("p", "p · A's own chance", [n / 20 for n in range(1, 20)], 0.3)


def _frame(moved: Moved) -> Frame:
    nodes, chance = _NODES.at(moved), _CHANCE.at(moved)
    titles, steps = ("time step t", "P(A is infected)"), [*range(ECHO_STEPS + 1)]
    in_time = echo_chart(steps, echo_in_time(nodes, chance), titles, "with the cavity")
    table, titles = echo_at_rest(nodes, chance), ("J, the pull to agree", "P(A is +1)")
    at_rest = echo_chart(table.index, table, titles, "belief propagation")
    return Frame(charts={"echo": in_time, "static": at_rest})


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            _NODES.buttons()
            _CHANCE.slider()
        charts = _frame(unmoved()).charts
        st.markdown(f"**In time.** Only A may start infected, with chance p. λ = {ECHO_LAM}.")
        picture(charts["echo"], "echo", "third")
        st.markdown("**Without time.** Only A has a bias: alone, it is +1 with chance p.")
        picture(charts["static"], "static", "third")
    with text:
        st.markdown("Can we skip the sampling? **Mean field** treats neighbours as independent:")
        formula(r"P_S^A(t{+}1) = P_S^A(t)\, \big(1 - \lambda P_I^B(t)\big)")
        st.markdown(
            "But B can only have caught it from A. So A hears its own echo and infects itself, "
            "while the truth stays at p. The cure is the **cavity**: ask what B would do *if A "
            "were held fixed*. That answer is a **message**.\n\n"
            "It is the same without time. Let each node hold a value $s = \\pm 1$, with a "
            "pull J to agree with its neighbours. Mean field inflates A's bias. In **belief "
            "propagation**, what k tells i leaves out what i told k:"
        )
        formula(
            r"m^{k\to i}(s) \propto \textstyle\sum_{s'} e^{Jss'} b_k(s')"
            r"\prod_{l \ne i} m^{l\to k}(s')"
        )
        st.caption("b is a node's own bias, and l runs over k's other neighbours.")
        scenario = Scenario(
            "tree", {"nodes": 10}, model="sir", rates={"lam": ECHO_LAM, "mu": 0.3}, steps=ECHO_STEPS
        )
        close(
            "Make p tiny. Where does mean field end up in time? Does a third node help it?",
            "Near 1, however small p is: the echo feeds on itself, and only takes longer to start. "
            "A third node makes it worse, since it adds another echo.",
            scenario,
            "Mean field in Explore",
            method=["mean-field"],
        )


LESSON = Lesson("The echo chamber", (_NODES, _CHANCE), _show, _frame)
