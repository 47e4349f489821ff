"""θ and φ on a small tree, with the numbers put in."""

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.networks.network import Network
from dmpviz.studies.lessons.experiments import MESSAGES, messages
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, picture
from dmpviz.ui.parts.sliders.following import Frame, Moved, unmoved
from dmpviz.views.charts.small_networks import message_sketch

_NETWORK = MESSAGES.load().network
_ARCS = {
    f"{k}-{i}": arc
    for arc, (k, i) in enumerate(zip(_NETWORK.sender, _NETWORK.receiver, strict=True))
}
_STEP = Dial.over("t", "Step t", range(1, MESSAGES.steps + 1), 3)
_ARC = Dial(
    "arc", "Message k → i", {name: name.replace("-", " → ") for name in sorted(_ARCS)}, "1-4"
)


def _into(network: Network, node: int) -> list[int]:
    return list(range(network.first_arc[node], network.first_arc[node + 1]))


def _feeding(arc: int) -> list[int]:
    k, i = _NETWORK.sender[arc], _NETWORK.receiver[arc]
    return [other for other in _into(_NETWORK, k) if _NETWORK.sender[other] != i]


def _frame(moved: Moved) -> Frame:
    found, t, arc = messages(), _STEP.at(moved), _ARCS[_ARC.at(moved)]
    theta, phi = found.theta[t].clip(min=0), found.phi[t].clip(min=0)
    labels = {arc: [f"θ {theta[arc]:.3f}", f"φ {phi[arc]:.3f}"]}
    labels |= {other: [f"θ {theta[other]:.3f}"] for other in _feeding(arc)}
    positions, sources = MESSAGES.load().positions, MESSAGES.source_indices()
    sketch = message_sketch(_NETWORK, positions, found.susceptible[t], sources, labels)
    return Frame(charts={"messages": sketch}, stale=["worked"])


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    found, network, (lam, mu) = messages(), _NETWORK, MESSAGES.rates.values()
    with stage:
        with controls():
            t, arc = _STEP.slider(), _ARCS[_ARC.menu()]
        picture(_frame(unmoved()).charts["messages"], "messages", "medium")
    with stage.container(key="worked", gap="xsmall"):
        k, i = network.sender[arc], network.receiver[arc]
        theta, phi, spared = (
            values[:, arc].clip(min=0) for values in (found.theta, found.phi, found.spared)
        )

        def product(node: int, arcs: list[int]) -> str:
            factors = [
                f"{found.susceptible[0, node]:.0f}",
                *(f"{found.theta[t, a]:.4f}" for a in arcs),
            ]
            return r" \times ".join(factors)

        up, kept = rf"^{{{k}\to {i}}}({t})", rf"{1 - lam:g} \times {1 - mu:g}"
        fresh = f"{spared[t - 1]:.4f} - {spared[t]:.4f}"
        marginal = rf"\mathbf{{{found.susceptible[t, i]:.6f}}}"
        formula(
            rf"\theta{up} &= {theta[t - 1]:.4f} - {lam} \times {phi[t - 1]:.4f} = {theta[t]:.4f}",
            rf"P_S{up} &= {product(k, _feeding(arc))} = {spared[t]:.4f}",
            rf"\varphi{up} &= {kept} \times {phi[t - 1]:.4f} + {fresh} = {phi[t]:.4f}",
            rf"P_S^{{{i}}}({t}) &= {product(i, _into(network, i))} = {marginal}",
        )
        gap = np.abs(found.susceptible - found.exact).max()
        st.success(
            f"Summing over all 3¹⁰ configurations gives **{found.exact[t, i]:.6f}**. Over all "
            f"nodes and steps, the largest gap is {gap:.0e}.",
            icon=":material/verified:",
        )
    with text:
        st.markdown(
            f"Take SIR, with spreading λ = {lam} and recovery μ = {mu}. Hold i susceptible, and "
            "follow its neighbour k:\n\n"
            "- $\\theta$: the chance that k has not yet infected i\n"
            "- $\\varphi$: that it has not, and is infected now\n"
            "- $P_S^{k\\to i}$: that k is still susceptible"
        )
        formula(
            r"\theta^{k\to i}(t) &= \theta^{k\to i}(t{-}1) - \lambda\, \varphi^{k\to i}(t{-}1)",
            r"P_S^{k\to i}(t) &= P_S^k(0) \textstyle\prod_{l \ne i} \theta^{l\to k}(t)",
            r"\varphi^{k\to i}(t) &= (1{-}\lambda)(1{-}\mu)\, \varphi^{k\to i}(t{-}1)",
            r"&\quad + P_S^{k\to i}(t{-}1) - P_S^{k\to i}(t)",
            r"P_S^i(t) &= P_S^i(0) \textstyle\prod_k \theta^{k\to i}(t)",
        )
        st.markdown(
            "The ringed nodes are sources. The pink message is made from the green ones. On a "
            "tree the branches are independent, so these products are exact. This is **dynamic "
            "message passing** (DMP)."
        )
        close(
            "Find a message whose θ stays at 1. What is behind its sender?",
            "No source. Any message that points towards the sources from a branch without one "
            "stays at 1: with its receiver held susceptible, nothing can ever infect its sender.",
            MESSAGES,
        )


LESSON = Lesson("Messages", (_STEP, _ARC), _show, _frame)
