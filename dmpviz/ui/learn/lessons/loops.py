"""What loops do to DMP, and when they do little."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.arrays import Floats
from dmpviz.scenario.value import Scenario
from dmpviz.studies.lessons.experiments import (
    MOST_LOOPS,
    SIZES,
    Errors,
    errors,
    from_source,
    of_size,
    with_loops,
)
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, picture
from dmpviz.ui.parts.sliders.following import Frame, Moved, unmoved
from dmpviz.views.charts.lessons import error_curve, log_axis_over
from dmpviz.views.charts.small_networks import network_sketch
from dmpviz.views.palette import TOO_HIGH
from dmpviz.views.plot import Axis

_PART = Dial(
    "part",
    "Experiment",
    {"edges": "Add edges", "size": "Grow it", "source": "Move the source"},
    "edges",
)
_LOOPS = Dial.over("loops", "Extra edges", range(MOST_LOOPS + 1), 8)
_SIZE = Dial.over("nodes", "Nodes, each of degree 3", SIZES, 40)
_SOURCE = Dial.over("source", "Source", range(34), 16)
_SLIDERS = {"edges": _LOOPS, "size": _SIZE, "source": _SOURCE}

_WORDS = {
    "edges": (
        "Each orange edge closes a loop. With none, the error is only Monte Carlo's noise. With "
        "more, it rises far above that.",
        "How many extra edges does it take for the error to pass ten times the noise?",
    ),
    "size": (
        "Here every node has three neighbours, and one in ten is a source. As the network grows, "
        "its loops get longer: each node sees a tree around it, and the error falls steeply.",
        "By what factor does the error fall from 10 nodes to 160?",
    ),
    "source": (
        "On the karate club, a source with few edges often fails to start anything, so all nodes "
        "share one fate. DMP lets each loop try again. A hub starts an outbreak almost surely.",
        "Compare node 11, which has one neighbour, with node 33, which has seventeen.",
    ),
}


@cache
def _experiment(part: str) -> tuple[list[Scenario], list[Errors], Sequence[int], str]:
    """A scenario for each stop of its slider, their errors, and the chart's x with its title."""
    stops = list(_SLIDERS[part].titles)
    if part == "edges":
        scenarios, x, title = list(map(with_loops, stops)), stops, "extra edges"
    elif part == "size":
        scenarios, x, title = list(map(of_size, stops)), stops, "nodes"
    else:
        scenarios, title = list(map(from_source, stops)), "degree of the source"
        x = scenarios[0].load().network.degree.tolist()
    return scenarios, list(map(errors, scenarios)), x, title


def _chosen(moved: Moved) -> int:
    dial = _SLIDERS[_PART.at(moved)]
    return list(dial.titles).index(dial.at(moved))


def _curves(found: Sequence[Errors]) -> tuple[Floats, Floats]:
    means, floors = np.array([(each.by_node.mean(), each.noise_floor) for each in found]).T
    return means, floors


def _frame(moved: Moved) -> Frame:
    (scenarios, found, x, x_title), chosen = _experiment(part := _PART.at(moved)), _chosen(moved)
    named, added = scenarios[chosen].load(), None
    drawn = scenarios[0].load() if part == "edges" else named  # the tree stays where it is
    if part == "edges":
        old = set(map(tuple, drawn.network.edges.tolist()))
        added = named.network.edges[[tuple(e) not in old for e in named.network.edges.tolist()]]
    scale = "error", float(max(each.by_node.max() for each in found)), ["#E8ECF2", TOO_HIGH]
    even = Axis(x_title, min(x) - 0.6, max(x) + 0.6, whole=True)
    axis = log_axis_over(x_title, x) if part == "size" else even
    curve = error_curve(x, *_curves(found), axis, chosen, joined=part != "source")
    values, sources = found[chosen].by_node, scenarios[chosen].source_indices()
    graph = network_sketch(named.network, drawn.positions, values, scale, sources, added)
    return Frame(charts={"loopy": graph, "loop-error": curve})


def _answer(part: str, errors: Floats, floors: Floats) -> str:
    if part == "edges":
        return (
            f"{int((errors > 10 * floors).argmax())}, on this tree. It depends on where they fall."
        )
    if part == "size":
        return f"By about {errors[0] / errors[SIZES.index(160)]:.0f}. The loops have grown long."
    return (
        f"From node 11 the error is {errors[11] / errors[33]:.0f} times as large. Everything there "
        "hangs on one first contact."
    )


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            _SLIDERS[part := _PART.buttons()].slider()
        with st.spinner("Running Monte Carlo…"):
            scenarios, found, _, _ = _experiment(part)
        scenario = scenarios[chosen := _chosen(unmoved())]
        for key, chart in _frame(unmoved()).charts.items():
            picture(chart, key, "half")
    with text:
        st.markdown(
            "Multiplying messages assumes that a node's neighbours are independent while it is "
            "held fixed. A loop joins them behind its back. DMP then counts one chance twice:"
        )
        formula(r"P(\text{neither $k$ nor $l$ infects $i$}) \ge \theta^{k\to i} \theta^{l\to i}")
        st.markdown(
            f"Here DMP expects {found[chosen].expected:,.1f} nodes to be reached, and Monte Carlo "
            f"finds {found[chosen].found:,.1f}.\n\n{_WORDS[part][0]}"
        )
        rates = ", ".join(
            f"{p.symbol} = {scenario.rates[p.name]}" for p in scenario.entry.parameters
        )
        st.caption(
            f"The error is DMP's distance from {scenario.runs:,} runs, for SIR with {rates} at "
            f"t = {scenario.steps}. The noise floor is what sampling alone would give."
        )
        close(_WORDS[part][1], _answer(part, *_curves(found)), scenario)


LESSON = Lesson("Loops", (_PART, _LOOPS, _SIZE, _SOURCE), _show, _frame)
