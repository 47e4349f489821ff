"""The panels of the Sweep page."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dmpviz.base.checks import capitalised
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import duration
from dmpviz.solvers.methods import methods_for
from dmpviz.solvers.problem import BRANCHED
from dmpviz.studies.accuracy.verdict import WHY_NO_DMP
from dmpviz.studies.sweep.epidemic_threshold import leading_eigenvalue
from dmpviz.studies.sweep.spot_check import sweep_verdict
from dmpviz.studies.sweep.view import MEASURES, SweepView
from dmpviz.ui.parts.chart import download_menu, show_chart
from dmpviz.ui.parts.explorable_button import explorable_button
from dmpviz.ui.session import jobs
from dmpviz.ui.session.address import Setting
from dmpviz.ui.session.messages import banner
from dmpviz.ui.session.navigation import EXPLORE
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.ui.sweep.results import ASKED, GOING, SweepRun
from dmpviz.ui.sweep.settings import view_setting
from dmpviz.views.charts.sweep import mark_spots, sweep_chart, sweep_table

_AVALANCHE_NODES, _THRESHOLD_ARCS = 500, 200_000
_LEAVING, _CHART = "open in explore", "sweep"


def follow_click() -> None:
    if st.session_state.pop(_LEAVING, False):
        st.switch_page(EXPLORE)


def _rho(scenario: Scenario, view: SweepView) -> float | None:
    """Where the threshold's formula holds: for SIR with even rates on a fixed network."""
    network = scenario.load().network
    is_even = not (
        scenario.columns
        or scenario.contacts
        or scenario.changes
        or scenario.step_length
        or view.varies_network
    )
    if scenario.model != "sir" or not is_even or network.arc_count > _THRESHOLD_ARCS:
        return None
    return leading_eigenvalue(network)


def verdict_panel(scenario: Scenario, view: SweepView, run: SweepRun) -> None:
    name = scenario.method_name
    if not run.spots:
        waiting = "a few cells are checked against Monte Carlo once the grid is full."
        reason = waiting if run.spots is None else run.unchecked_because
        banner("unknown", f"{capitalised(name)} is not checked yet", reason)
        return
    place = view.describe(run.plans[0].values(run.spots[0].index))
    verdict = sweep_verdict(run.spots, name, place, run.size)
    advice = " Go by Monte Carlo's values." * (verdict.is_bad and view.check)
    advice += f" {WHY_NO_DMP}" * (not view.space.is_one_way)
    with st.container(
        key="beside-verdict", horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False
    ):
        with st.container():
            banner(verdict.level, verdict.headline, verdict.reason + advice)
        if not verdict.is_bad or view.needs_monte_carlo:
            return
        if scenario.method != BRANCHED and BRANCHED in methods_for(scenario.build_model()):
            branched = partial(replace, method=BRANCHED)
            st.button("Redo with branched DMP", on_click=_redo, args=(SCENARIO, branched))
        sampled = partial(replace, check=True)
        st.button("Redo with Monte Carlo", on_click=_redo, args=(view_setting(view.space), sampled))


def _redo(setting: Setting[Any], change: Callable[[Any], Any]) -> None:
    setting.update(change)
    st.session_state[ASKED] = True


def chart_panel(scenario: Scenario, view: SweepView, run: SweepRun) -> None:
    found = view.read(run.best_cells())
    rho = _rho(scenario, view)
    with st.container(horizontal=True, vertical_alignment="center"):
        prompt = (
            "Point at a cell to see it. Click to open it in Explore" if run.best_cells() else ""
        )
        st.markdown(f"**{prompt or 'No cell is computed yet'}**", width="stretch")
        name = f"sweep-{view.measure}" + f"-{view.state}" * MEASURES[view.measure].needs_state
        download_menu(_CHART, name, partial(sweep_table, view, found, scenario.steps))
    with st.container(key="sweep-chart"):
        figure = sweep_chart(
            view, found, scenario.steps, scenario.rates, rho or 0, scenario.method_title
        )
        mark_spots(figure, view, found, run.spots or [])
        show_chart(figure, _CHART, on_click=partial(_open_clicked, run))


def notes(scenario: Scenario, view: SweepView) -> None:
    if (rho := _rho(scenario, view)) is not None:
        st.caption(_threshold_note(rho))
    if MEASURES[view.measure].at_peak:
        st.caption(
            f"A peak at the last step, t = {scenario.steps}, may only be where the run ends."
        )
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


def _threshold_note(rho: float) -> str:
    note = f"The non-backtracking matrix has the leading eigenvalue ρ = {rho:.4g}"
    if rho <= 1:
        return f"{note}, so this network has no epidemic threshold."
    return (
        f"{note}, so the threshold is λ = μ / (ρ − 1 + μ). "
        "It holds for large networks and long times; here the change is gradual."
    )


def open_cell(run: SweepRun, cell: object) -> None:
    """For a callback. `follow_click` then leaves the page."""
    if type(cell) is int and 0 <= cell < run.size:
        SCENARIO.update(partial(Scenario.with_numbers, values=run.plans[0].values(cell)))
        st.session_state[_LEAVING] = True


def _open_clicked(run: SweepRun) -> None:
    for point in st.session_state[_CHART]["selection"]["points"][:1]:
        match point.get("customdata"):
            case [cell] | {"0": cell}:
                open_cell(run, cell)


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
