"""The panels of the Sweep page."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from dmpviz.base.checks import capitalised, counted
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import duration
from dmpviz.solvers.methods import methods_for
from dmpviz.solvers.problem import BRANCHED
from dmpviz.studies.accuracy.verdict import WHY_NO_DMP
from dmpviz.studies.sweep.measures import Readings
from dmpviz.studies.sweep.spot_check import sweep_verdict
from dmpviz.studies.sweep.table import measure_table, missing_note
from dmpviz.studies.sweep.view import SweepView
from dmpviz.ui.parts.chart import download_menu, show_chart
from dmpviz.ui.parts.explorable_button import explorable_button
from dmpviz.ui.session import jobs
from dmpviz.ui.session.address import Setting
from dmpviz.ui.session.messages import banner, plain
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.ui.sweep.pointed_cell import pointed_index
from dmpviz.ui.sweep.results import ASKED, GOING, SweepRun
from dmpviz.ui.sweep.settings import is_zoomed, view_setting, zoom_out
from dmpviz.views.charts.sweep import Marks, sweep_chart
from dmpviz.views.palette import ERROR_BAR_SIGMAS

_AVALANCHE_NODES = 500
_CHART = "sweep"


def verdict_panel(scenario: Scenario, view: SweepView, run: SweepRun, answer: str = "") -> None:
    if run.is_of_runs_alone:
        where = "Point at a cell for its" if view.drawn_as == "map" else "Each bar shows"
        reason = (
            "it is a fact about single runs, which DMP does not have. "
            f"{where} {ERROR_BAR_SIGMAS} standard errors, from {counted(scenario.runs, 'run')}."
        )
        banner("close", "This measure needs Monte Carlo", reason, answer)
        return
    if not run.spots:
        waiting = "a few cells are checked against Monte Carlo once the grid is full."
        reason = waiting if run.spots is None else run.unchecked_because
        banner("unknown", f"{capitalised(scenario.method_name)} is not checked yet", reason, answer)
        return
    word = "checked" if run.is_sampled else "ringed"
    verdict = sweep_verdict(run.spots, run.plan, view.describe, word)
    advice = " Go by Monte Carlo's values beside it." * (verdict.is_bad and run.is_sampled)
    advice += f" {WHY_NO_DMP}" * (not view.space.is_one_way)
    with st.container(
        key="beside-verdict", horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False
    ):
        with st.container():
            banner(verdict.level, verdict.headline, verdict.reason + advice, answer)
        if not verdict.is_bad or run.is_sampled:
            return
        is_open = scenario.method != BRANCHED and "method" not in view.grid
        if is_open and BRANCHED in methods_for(scenario.build_model()):
            branched = partial(replace, method=BRANCHED)
            st.button("Redo with branched DMP", on_click=_redo, args=(SCENARIO, branched))
        sampled = partial(replace, check=True)
        st.button("Redo with Monte Carlo", on_click=_redo, args=(view_setting(view.space), sampled))


def _redo(setting: Setting[Any], change: Callable[[Any], Any]) -> None:
    setting.update(change)
    st.session_state[ASKED] = True


def chart_panel(scenario: Scenario, view: SweepView, run: SweepRun, found: Readings) -> None:
    def table() -> pd.DataFrame:
        return measure_table(view.grid, found).assign(measure=view.label(scenario.steps))

    with st.container(horizontal=True, vertical_alignment="center", gap="small", wrap=False):
        prompt = "Point to see a cell, click to open it" + ", drag to zoom" * (
            view.drawn_as != "bars"
        )
        st.caption(prompt if run.best_cells() else "No cell is computed yet", width="stretch")
        if is_zoomed(view):
            back: dict[str, Any] = {
                "on_click": view_setting(view.space).update,
                "args": (zoom_out,),
            }
            st.button(
                "Zoom back", icon=":material/undo:", type="tertiary", key="download-back", **back
            )
        name = f"sweep-{view.measure}" + f"-{view.state}" * view.gauge.measure.needs_state
        download_menu(_CHART, name, table)
    marks = Marks(run.spots or [], run.threshold or [], pointed_index(scenario, view, run, found))
    with st.container(key="sweep-chart"):
        figure = sweep_chart(
            view, found, scenario.steps, scenario.method_title, marks, run.is_sampled
        )
        show_chart(figure, _CHART)


def notes(scenario: Scenario, view: SweepView, found: Readings) -> None:
    if note := missing_note(found.reasons, found.first.size):
        st.caption(plain(note))
    if view.measure in ("peak", "peak-time"):
        st.caption("A peak at the last step may only be where the run ends.")
    if view.measure == "magnetisation" and len(scenario.load().labels) < _AVALANCHE_NODES:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("In a small network single spins show as stairs, and blur the avalanche.")
            st.button("Use a large one", on_click=SCENARIO.update, args=(_large_network,))


def export_menu(scenario: Scenario, view: SweepView) -> None:
    menu = st.popover("Export", key="sweep export", on_change="rerun")
    if menu.open:
        with menu, st.container(width=320, gap=None):
            explorable_button(scenario, [view.grid])


def _large_network(scenario: Scenario) -> Scenario:
    large = Scenario("regular", {"nodes": 1000, "degree": 4}, model="rfim", sources=(), steps=30)
    return replace(large, rates=scenario.rates, runs=scenario.runs, seed=scenario.seed)


def status_panel(run: SweepRun, job: jobs.Job[None] | None) -> None:
    """Call last: while the job is going, this draws the page again and again."""
    if run.complete and job is None:
        st.markdown(f"{run.size:,} cells done.", width="stretch")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        label = "Stop" if job else "Resume" if run.best_cells() else "Start"
        going = {GOING: job is None}
        st.button(
            label,
            type="secondary" if job else "primary",
            key="sweep button",
            on_click=st.session_state.update,
            args=(going,),
        )
        fraction, words = run.state()
        if job is None:
            words += f". The rest takes up to about {duration(run.seconds_left)}."
        st.progress(fraction, words)
    if job:
        job.redraw_soon()
