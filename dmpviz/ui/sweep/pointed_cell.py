"""The network and curves of the cell under the pointer, beside the map."""

import hashlib
from pathlib import Path

import numpy as np
import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import ignore_progress
from dmpviz.scenario.value import Scenario
from dmpviz.studies.sweep.plan import Plan
from dmpviz.studies.sweep.view import SweepView
from dmpviz.ui.parts.chart import show_plot
from dmpviz.ui.parts.player import positions_of, show_player
from dmpviz.ui.server.cached_solves import run_dmp, run_monte_carlo
from dmpviz.ui.session.messages import plain, show_error
from dmpviz.ui.sweep.panels import follow_click, open_cell
from dmpviz.ui.sweep.results import SweepRun
from dmpviz.views import plotly_internals
from dmpviz.views.charts.result import share_chart
from dmpviz.views.player import check_drawable, player_data

_POINTER, _CELL = "pointer", "pointed cell"
_SCRIPT = Path(__file__).with_name("pointing.js").read_text(encoding="utf-8")
_LONGEST_SECONDS = 1.0  # estimated, of a solve that follows the pointer


def _pointed(scenario: Scenario, view: SweepView, run: SweepRun) -> int:
    """At first, the cell nearest to the scenario's own rates."""
    key, index = st.session_state.get(_CELL, (None, None))
    if key == run.key and type(index) is int and 0 <= index < run.size:
        return index
    place = [np.abs(np.subtract(a.values, scenario.numbers[a.name])).argmin() for a in view.axes]
    return int(np.ravel_multi_index(place, run.plans[0].shape))


@st.fragment
def cell_panel(scenario: Scenario, view: SweepView, run: SweepRun) -> None:
    def point() -> None:
        if isinstance(cell := st.session_state[_POINTER].get("cell"), dict):
            st.session_state[_CELL] = run.key, cell.get("index")
            if cell.get("opens"):
                open_cell(run, cell.get("index"))

    follow_click()
    plan, index = run.plans[0], _pointed(scenario, view, run)
    pointed = scenario.with_numbers(plan.values(index))
    is_sampled = run.plans[-1].runs > 0 and _is_quick(run.plans[-1])
    st.markdown(f"**{plain(view.describe(plan.values(index)))}**" + " by Monte Carlo" * is_sampled)
    if not _is_quick(plan):
        st.info("A cell takes too long to follow the pointer. Click one to open it in Explore.")
    else:
        try:
            _show(pointed, is_sampled)
        except InputError as error:  # some of a generator's settings do not go together
            show_error(error)
    component = st.components.v2.component("dmpviz_pointer", js=plotly_internals.SCRIPT + _SCRIPT)
    sweep = hashlib.sha256(run.key.encode()).hexdigest()[:12]
    with st.container(key="unseen-pointer"):
        data = {"cell": index, "sweep": sweep, "shape": plan.shape}
        component(key=_POINTER, data=data, on_cell_change=point)


def _is_quick(plan: Plan) -> bool:
    return plan.cell_cost.seconds <= _LONGEST_SECONDS


def _show(pointed: Scenario, with_monte_carlo: bool) -> None:
    result, named = run_dmp(pointed, ignore_progress).marginals, pointed.load()
    sampled = run_monte_carlo(pointed, ignore_progress).marginals if with_monte_carlo else None
    try:
        check_drawable(named.network, result.steps, len(result.states))
    except LimitError as error:
        st.caption(plain(error))
    else:
        positions, sources = positions_of(named, st.container()), pointed.source_indices()
        data = player_data(named.network, positions, sampled or result, None, sources)
        with st.container(key="cell-player"):
            show_player(data | {"show": "dmp"}, "cell")
    with st.container(key="cell-chart"):
        show_plot(share_chart(result, sampled), "cell-shares")
