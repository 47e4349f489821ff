"""Lesson 6: each model's rules, diagram, equations and cost."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.models.catalogue import MODELS
from dmpviz.models.custom import spelled, with_symbols
from dmpviz.models.rules import Rule
from dmpviz.scenario import Scenario
from dmpviz.studies.cost import growth
from dmpviz.studies.lessons import sampled, solved
from dmpviz.ui.chrome import plain
from dmpviz.ui.learn.lesson import Dial, Lesson, close, controls, formula, picture
from dmpviz.ui.limits import BUDGET, MAX_STEPS
from dmpviz.views.charts import share_chart
from dmpviz.views.diagram import state_diagram

_MODEL = Dial("model", "Model", {name: entry.title for name, entry in MODELS.items()}, "sir")

_THETA = r"\theta^{k\to i}(t{+}1) &= \theta^{k\to i}(t) - \lambda\, \varphi^{k\to i}(t)"
_PRODUCT = r"P_S^i(t) &= P_S^i(0) \textstyle\prod_k \theta^{k\to i}(t)"
_PHI = r"\varphi^{k\to i}(t{+}1)"
_FRESH = "Δ is the chance that k leaves S in this step, with i held fixed."
_HISTORIES = (
    [
        r"P_a^i(t) &= \textstyle\sum_{h \text{ ends in } a} w_i(h) \prod_k \chi^{k\to i}(h)",
        r"\chi^{k\to i}(h) &= \textstyle\sum_g C(h, g)\, w_k(g) \prod_{l \ne i} \chi^{l\to k}(g)",
    ],
    "h and g are histories of i and k, as signed terms of weight w. χ is the chance that k fires "
    "no rule along h, and C that neither fires one on the other.",
)
_EQUATIONS = {
    "sir": (
        [
            _THETA,
            rf"{_PHI} &= (1{{-}}\lambda)(1{{-}}\mu)\, \varphi^{{k\to i}}(t) + \Delta(t)",
            _PRODUCT,
        ],
        _FRESH,
    ),
    "cascade": ([_THETA, rf"{_PHI} &= \Delta(t)", _PRODUCT], _FRESH),
    "seir": (
        [
            _THETA,
            r"\varphi(t{+}1) &= (1{-}\lambda)(1{-}\mu)\, \varphi(t) + \nu\, \psi(t)",
            r"\psi(t{+}1) &= (1{-}\nu)\, \psi(t) + \Delta(t)",
            _PRODUCT,
        ],
        f"All are for the arc k→i. ψ is the chance that k is exposed. {_FRESH}",
    ),
    "rumor": (
        [
            _PRODUCT,
            r"P_I^i(t) &= P_I^i(0) \textstyle\prod_k x_0",
            r"&\quad + P_S^i(0) \textstyle\sum_{s \le t} (\prod_k x_s - \prod_k y_s)",
        ],
        "xₛ is the chance that k neither tells i before step s nor stifles it afterwards. yₛ also "
        "rules out step s itself. There is a pair for each s.",
    ),
    "threshold": (
        [
            _THETA,
            r"P_S^i(t) &= P_S^i(0)\, \Pr\big(\textstyle\sum_k n_k < A\big)",
            r"\Pr(n_k = 1) &= 1 - \theta^{k\to i}(t)",
        ],
        "nₖ says whether k has got through to i yet. φ is as in SIR.",
    ),
    "rfim": (
        [
            r"q^{i\to j}(t{+}1) &= (1 - \tfrac1\tau)\, q^{i\to j}(t)",
            r"&\quad + \tfrac1\tau \big[q^i(0) + (1 - q^i(0))\, A^{i\to j}(t)\big]",
        ],
        "q is the chance that i is up while j is held down, and A the chance that its field "
        "h + hᵢ + J Σ σₖ is then positive.",
    ),
}
# These two count their neighbours, which no single rule can say.
_COUNTING = {
    "threshold": [(Rule("S", "I", 1, "I"), "A got through"), (Rule("I", "R", 1), "μ")],
    "rfim": [(Rule("down", "up", 1), "1/τ if field > 0")],
}


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            name = _MODEL.menu()
        scenario, entry = Scenario(model=name), MODELS[name]
        rules, dmp = _COUNTING.get(name) or with_symbols(entry), solved(scenario)
        with st.container(horizontal=True, horizontal_alignment="center", key="lesson-diagram"):
            st.image(state_diagram(dmp.states, rules))
        picture(share_chart(dmp, sampled(scenario)), "model-curves", "medium")
        st.caption(
            "On the karate club. A solid arrow's λ · I is a chance λ for each neighbour in I."
        )
    with text:
        listed = (
            []
            if name in _COUNTING
            else [f"- {spelled(rule)}, with chance {rate}" for rule, rate in rules]
        )
        st.markdown("\n".join([plain(entry.summary), "", *listed]))
        lines, legend = _EQUATIONS.get(name, _HISTORIES)
        formula(*lines)
        st.caption(legend)
        found = growth(
            replace(scenario, network="facebook-like", steps=MAX_STEPS).problem(), BUDGET
        )
        fitting = "all" if found.fitting_steps == MAX_STEPS else f"{found.fitting_steps} of"
        st.markdown(
            f"**The cost grows as {found.law}** for T steps. On the Facebook-like network, "
            f"{fitting} the app's {MAX_STEPS} steps fit."
        )
        close(
            "Compare the costs of SEIR and four-state. Which kind of arrow makes a model dear?",
            scenario,
        )


LESSON = Lesson("The models", (_MODEL,), _show)
