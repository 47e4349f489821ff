"""Lesson 2: mean field lets a node infect itself, and the cavity does not."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.scenario import Scenario
from dmpviz.studies.lessons import ECHO_LAM, ECHO_STEPS, echo_at_rest, echo_in_time
from dmpviz.ui.learn.lesson import Dial, Lesson, close, controls, formula, picture
from dmpviz.views.lesson_charts import echo_chart

_NODES = Dial("nodes", "The network", {2: "A — B", 3: "A — B — C"}, 2)
_CHANCE = Dial.over("p", "p · A's own chance", [n / 20 for n in range(1, 20)], 0.3)


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            nodes, chance = _NODES.buttons(), _CHANCE.slider()
        st.markdown(f"**In time.** Only A may start infected, with chance p. λ = {ECHO_LAM}.")
        titles, steps = ("time step t", "P(A is infected)"), [*range(ECHO_STEPS + 1)]
        picture(echo_chart(steps, echo_in_time(nodes, chance), titles, "DMP"), "echo", "third")
        st.markdown("**At rest.** Spins like to agree. Only A has a bias: up with chance p.")
        table, titles = echo_at_rest(nodes, chance), ("coupling J", "P(A is up)")
        picture(echo_chart(table.index, table, titles, "belief propagation"), "static", "third")
    with text:
        st.markdown(
            "Can we skip the sampling? **Mean field** updates each node from its neighbours' "
            "marginals. But B's marginal came from A, so A hears its own echo and infects itself. "
            "The truth stays at p.\n\n"
            "The cure is the **cavity**: ask what B would do *if A were held fixed*. That answer "
            "is a **message**, B→A, and nothing that A sent is in it."
        )
        st.markdown(
            "The same goes for spins at rest. Mean field exaggerates A's bias, and **belief "
            "propagation** (BP) leaves i out of what k tells it:"
        )
        formula(
            r"m^{k\to i}(s) \propto \sum_{s'} e^{Jss'} \psi_k(s') \prod_{l \ne i} m^{l\to k}(s')"
        )
        st.caption("Here s = ±1, ψ is a spin's own bias, and l runs over k's other neighbours.")
        scenario = Scenario(
            "tree", {"nodes": 10}, model="sir", rates={"lam": ECHO_LAM, "mu": 0.3}, steps=ECHO_STEPS
        )
        close(
            "Make p tiny. Where does mean field end up in time? Does a third node help it?",
            scenario,
            "See mean field on a larger tree in Explore",
            method=["mean-field"],
        )


LESSON = Lesson("The echo chamber", (_NODES, _CHANCE), _show)
