"""Each model's rules, diagram, equations and cost."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.models.catalogue import MODELS
from dmpviz.models.custom import with_symbols
from dmpviz.models.rules import Rule
from dmpviz.scenario.value import Scenario
from dmpviz.studies.cost_growth import growth
from dmpviz.studies.lessons.experiments import sampled, solved
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, picture
from dmpviz.ui.server.limits import BUDGET, MAX_STEPS
from dmpviz.ui.session.messages import plain
from dmpviz.views.charts.result import share_chart
from dmpviz.views.diagram import diagram_of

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
    "This is the general recipe. h and g list when i and k moved, and each has a weight w. χ is "
    "the chance that k does not disturb h, and C that neither disturbs the other. Halving time "
    "(see Why one way) does the sum over g for all h at once.",
)
_PAIRS = (
    [
        r"r_{ki}(t) &= 1 - \lambda\, Q_{ki}(I, S) \,/\, P_S^i(t)",
        r"P_{S \to I}^i(t) &= P_S^i(t)\, \big(1 - \textstyle\prod_k r_{ki}(t)\big)",
    ],
    "A node can return to S, so DMP does not apply. This is the pair approximation. Q is the "
    "chance of each pair of states on an edge, and r the chance that k spares a susceptible i.",
)
_EQUATIONS = {
    "sis": _PAIRS,
    "sirs": _PAIRS,
    "sir": (
        [
            _THETA,
            rf"{_PHI} &= (1{{-}}\lambda)(1{{-}}\mu)\, \varphi^{{k\to i}}(t) + \Delta(t)",
            _PRODUCT,
        ],
        _FRESH,
    ),
    "si": (
        [
            r"P_S^i(t) &= P_S^i(0)\, (1 - \nu)^t \textstyle\prod_k \theta^{k\to i}(t)",
            r"\theta(t{+}1) &= \theta(t) - \lambda\, \varphi_I(t) - \varepsilon\, \varphi_S(t)",
        ],
        "θ is the chance that k has not yet infected i. Each φ is the chance that it has not, and "
        "is now in that state.",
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
            _THETA,
            _PRODUCT,
            r"P_I^i(t) &= P_I^i(0) \textstyle\prod_k x_0",
            r"&\quad + P_S^i(0) \textstyle\sum_{s \le t} (\prod_k x_s - \prod_k y_s)",
        ],
        "θ and φ mean what they do in SIR. $x_s$ is the chance that k neither tells i before step "
        "s nor stifles it afterwards, and $y_s$ also rules out step s itself.",
    ),
    "threshold": (
        [
            _THETA,
            r"P_S^i(t) &= P_S^i(0)\, \Pr\big(\textstyle\sum_k n_k < A\big)",
            r"\Pr(n_k = 1) &= 1 - \theta^{k\to i}(t)",
        ],
        "A is the threshold, and $n_k$ says whether k has got through to i yet. φ is as in SIR.",
    ),
    "rfim": (
        [
            r"q^{i\to j}(t{+}1) &= (1 - \tfrac1\tau)\, q^{i\to j}(t)",
            r"&\quad + \tfrac1\tau \big[q^i(0) + (1 - q^i(0))\, A^{i\to j}(t)\big]",
        ],
        "q is the chance that i is up while j is held down, and A the chance that its field is "
        "then positive.",
    ),
}
# These two count their neighbours, which no single rule can say.
_COUNTING = {
    "threshold": [
        "Each infected neighbour gets through with chance λ a step",
        "S → I once A different ones have; I → R with chance μ",
    ],
    "rfim": [
        "A node's field is a push h, plus a fixed random part of spread σ, plus J for each "
        "neighbour up and −J for each one down",
        "While that is positive, down → up with chance 1/τ a step",
    ],
}


def _in_words(rule: Rule, rate: str) -> str:
    if rule.contact is None:
        return f"{rule.source} → {rule.target} by itself, with chance {rate} a step"
    return f"{rule.source} → {rule.target} with chance {rate} for each neighbour in {rule.contact}"


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            name = _MODEL.menu()
        scenario, entry = Scenario(model=name), MODELS[name]
        dmp = solved(scenario)
        words = _COUNTING.get(name) or [_in_words(*rule) for rule in with_symbols(entry)]
        with st.container(horizontal=True, horizontal_alignment="center", key="lesson-diagram"):
            st.image(diagram_of(entry))
        picture(share_chart(dmp, sampled(scenario)), "model-curves", "medium")
        rates = [f"{p.symbol} = {p.default:g}" for p in entry.parameters if not p.rarely_used]
        arrows = " A solid arrow needs a neighbour, and a dashed one does not." * (
            name not in _COUNTING
        )
        st.caption(f"On the karate club, with {', '.join(rates)}.{arrows}")
    with text:
        st.markdown("\n".join([plain(entry.summary), "", *(f"- {line}" for line in words)]))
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
            "The solid ones, which need a neighbour. Both models have four states, but SEIR has "
            "one such move and four-state has three in a row. Each raises the power of T by one.",
            scenario,
        )


LESSON = Lesson("The models", (_MODEL,), _show)
