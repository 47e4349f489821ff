"""The network and curves of the cell under the pointer, beside the map."""

import hashlib
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import is_number
from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import ignore_progress
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.studies.sweep.measures import Readings
from dmpviz.studies.sweep.variables import scenario_at, value_of
from dmpviz.studies.sweep.view import SweepView
from dmpviz.ui.parts.chart import show_plot
from dmpviz.ui.parts.player import places_of, show_player
from dmpviz.ui.server.cached_solves import run_dmp, run_monte_carlo
from dmpviz.ui.session.messages import plain, show_error
from dmpviz.ui.session.navigation import EXPLORE
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.ui.sweep.results import SweepRun
from dmpviz.ui.sweep.settings import zoom
from dmpviz.views import plotly_internals
from dmpviz.views.charts.result import share_chart
from dmpviz.views.player import check_drawable, player_data, shaded

_POINTER, _CELL, _NEXT = "pointer", "pointed cell", "after the pointer"
_SCRIPT = Path(__file__).with_name("pointing.js").read_text(encoding="utf-8")
_LONGEST_SECONDS = 1.0  # estimated, of a solve that follows the pointer


def follow_click() -> None:
    if st.session_state.pop(_NEXT, None) == "open":
        st.switch_page(EXPLORE)


def pointed_index(scenario: Scenario, view: SweepView, run: SweepRun, found: Readings) -> int:
    """At first, the cell nearest to the scenario's own settings, or the highest source."""
    key, index = st.session_state.get(_CELL, (None, None))
    if key == run.key and type(index) is int and 0 <= index < run.size:
        return index
    if view.over_sources is not None and len(view.axes) == 1 and run.complete:
        return int(np.nan_to_num(found.best, nan=-np.inf).argmax())
    place = []
    for name, values in view.grid.items():
        own = value_of(scenario, view.space.variables[name])
        place.append(np.argmin([abs(v - own) if is_number(v) else v != own for v in values]))
    return int(np.ravel_multi_index(place, view.shape))


def _heard(view: SweepView, run: SweepRun) -> None:
    """Whatever the browser sends is only used if it has the expected form."""
    match st.session_state[_POINTER].get("cell"):
        case {"box": [*sides]} if all(map(_is_span, sides)):
            zoom(view.space, dict(zip(view.grid, sides, strict=False)))
            st.session_state[_NEXT] = "redraw"
        case {"index": int(index), **more} if 0 <= index < run.size:
            st.session_state[_CELL] = run.key, index
            if more.get("opens") and not getattr(run.best_cells().get(index), "missing", ""):
                SCENARIO.update(lambda scenario: scenario_at(scenario, run.plan.values(index)))
                st.session_state[_NEXT] = "open"


def _is_span(side: Any) -> bool:
    return isinstance(side, list) and len(side) == 2 and all(map(is_number, side))


@st.fragment
def cell_panel(scenario: Scenario, view: SweepView, run: SweepRun, found: Readings) -> None:
    if st.session_state.get(_NEXT) == "redraw":
        st.rerun()
    follow_click()
    index = pointed_index(scenario, view, run, found)
    values, costs = run.plan.values(index), [stage.plan.cell_cost for stage in run.stages]
    is_sampled = run.is_sampled and costs[-1].seconds <= _LONGEST_SECONDS
    by_runs = " by Monte Carlo" * is_sampled
    st.container(key="cell-title").markdown(f"**{plain(view.describe(values))}**{by_runs}")
    if costs[0].seconds > _LONGEST_SECONDS:
        st.info("A cell takes too long to follow the pointer. Click one to open it in Explore.")
    else:
        try:
            pointed = scenario_at(scenario, values)
            sampled = run_monte_carlo(pointed, ignore_progress).marginals if is_sampled else None
            solved = None if run.is_of_runs_alone else run_dmp(pointed, ignore_progress).marginals
            results = [result for result in (solved, sampled) if result]
            _show(pointed, results, view, _by_source(view, found, index, pointed))
        except (InputError, LimitError) as error:
            show_error(error)
    component = st.components.v2.component("dmpviz_pointer", js=plotly_internals.SCRIPT + _SCRIPT)
    sweep = hashlib.sha256(run.key.encode()).hexdigest()[:12]
    with st.container(key="unseen-pointer"):
        data = {"cell": index, "sweep": sweep, "shape": view.shape}
        component(key=_POINTER, data=data, on_cell_change=lambda: _heard(view, run))


def _by_source(view: SweepView, found: Readings, index: int, pointed: Scenario) -> Floats | None:
    """For each node, the measure with that node as the source, where all of them were tried."""
    if view.over_sources is None or view.axes[view.over_sources].values != [*pointed.load().labels]:
        return None
    place: list[Any] = list(np.unravel_index(index, view.shape))
    place[view.over_sources] = slice(None)
    heights: Floats = found.best[tuple(place)]
    return None if np.isnan(heights).all() else heights


def _show(
    pointed: Scenario, results: list[Marginals], view: SweepView, heights: Floats | None
) -> None:
    """``results`` are by the method, by Monte Carlo, or both."""
    network, drawn, more = pointed.problem().network, results[-1], dict[str, Any](show="dmp")
    if heights is not None:
        low, high = np.nanmin(heights), np.nanmax(heights)
        shade = np.nan_to_num((heights - low) / (high - low or 1))
        drawn = shaded(network, shade)
        tips = [f"{view.gauge.measure.title}: {height:.3g}" for height in heights]
        ramp = [f"{view.gauge.measure.title.lower()} from each node", f"{low:.2g}", f"{high:.2g}"]
        more |= {"ramp": ramp, "tips": tips}
    try:
        check_drawable(network, drawn.steps, len(drawn.states))
    except LimitError as error:
        st.caption(plain(error))
    else:
        places, sources = places_of(pointed, st.container()), pointed.source_indices()
        with st.container(key="cell-player"):
            show_player(player_data(network, places, drawn, None, sources) | more, "cell")
    with st.container(key="cell-chart"):
        show_plot(share_chart(results[0], results[1] if results[1:] else None), "cell-shares")
