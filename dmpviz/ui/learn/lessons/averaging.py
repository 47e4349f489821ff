"""Single runs average into marginals."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.studies.lessons.experiments import AVERAGING, RUN_COUNTS, noise_by_runs, sampled
from dmpviz.ui.learn.panels import Dial, Lesson, close, controls, formula, player_above_plot
from dmpviz.ui.parts.sliders.following import Frame, Moved, unmoved
from dmpviz.views.charts.lessons import noise_chart
from dmpviz.views.player import player_data

_RUNS = Dial.over("runs", "Runs to average", RUN_COUNTS, 16)
_SEED = Dial.over("draw", "Outbreak number", range(1, 21), 1)


def _frame(moved: Moved) -> Frame:
    runs, named = _RUNS.at(moved), AVERAGING.load()
    scenario = replace(AVERAGING, runs=runs, seed=_SEED.at(moved))
    results = sampled(replace(scenario, runs=1)), sampled(scenario)
    data = player_data(
        named.network, named.positions, *results, scenario.source_indices(), scenario.entry.meanings
    )
    data |= {"show": "both", "names": ["One outbreak", f"The average of {runs:,}"]}
    return Frame({"averaging": data}, {"noise": noise_chart(RUN_COUNTS, noise_by_runs(), runs)})


def _show(text: DeltaGenerator, stage: DeltaGenerator) -> None:
    with stage:
        with controls():
            scenario = replace(AVERAGING, seed=_SEED.slider(), runs=_RUNS.slider())
        player_above_plot(_frame(unmoved()))
    with text:
        st.markdown(
            "An infected node passes the infection to each neighbour with chance λ a step, until "
            "it recovers. Press play: on the left, every node is in one state at a time. Move the "
            "outbreak number, and it goes differently.\n\n"
            "So we ask for a node's **marginal**: its probability of each state at each time. "
            "Counting over many runs estimates it. That is **Monte Carlo**, drawn as pies on the "
            "right."
        )
        formula(
            r"P_S^i(t) &\approx \text{share of runs with $i$ in $S$ at $t$}",
            r"\text{noise} &\propto 1 / \sqrt{\text{runs}}",
        )
        st.markdown("The chart measures that noise, as the mean distance from the true marginals.")
        close(
            "How many times more runs does it take to cut the noise to a quarter?",
            "Sixteen. The noise falls as the square root of the runs, so each further digit takes "
            "a hundred times as many.",
            scenario,
        )


LESSON = Lesson("One outbreak, then many", (_SEED, _RUNS), _show, _frame)
