from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dmpviz as dv
from dmpviz.base.progress import ignore_progress
from dmpviz.networks.non_backtracking import leading_eigenvalue
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import Budget
from dmpviz.studies.sweep.axis import Axis
from dmpviz.studies.sweep.plan import Plan
from dmpviz.studies.sweep.scale import coarse_first, crossing, opened, zoomed
from dmpviz.studies.sweep.threshold import threshold_points
from dmpviz.studies.sweep.view import SweepSpace, SweepView

BUDGET = Budget.of(None)


def view_of(scenario, *vary):
    view = SweepView.default(SweepSpace.of(scenario))
    return replace(view, axes=tuple(map(Axis.parse, vary)), unset=frozenset()) if vary else view


@pytest.mark.parametrize("method", ["dmp", "branched"])  # the second is too slow for a quick pass
def test_a_new_sweep_spreads_the_transition_over_its_columns(method):
    scenario = Scenario("facebook-like", model="sir", method=method, branches=512)
    axis = opened(view_of(scenario), scenario, BUDGET).axes[0]

    def columns_in_it(values):
        question = "facebook-like", scenario.build_model(), {"lam": values}, scenario.source_nodes()
        sizes = dv.sweep(*question, runs=200, rng=5, measure="large-size", large=0).mc
        return sizes.between(0.05, 0.8).sum()

    assert axis.is_log
    assert columns_in_it(axis.values) >= 7
    assert columns_in_it(np.linspace(0, 1, 21)) <= 4


def test_a_gentle_transition_keeps_the_whole_range_and_a_set_range_stays():
    scenario = Scenario("tree", model="sir")
    assert str(opened(view_of(scenario), scenario, BUDGET).axes[0]) == "lam=0:1:21"
    scenario = Scenario("facebook-like", model="sir")
    assert str(opened(view_of(scenario, "lam=0:1:5"), scenario, BUDGET).axes[0]) == "lam=0:1:5"


@given(st.lists(st.floats(-0.5, 1.5), min_size=2, max_size=2), st.sampled_from(["", ":log"]))
def test_a_zoom_stays_inside_the_range_and_near_the_box(box, scale):
    view = view_of(Scenario(), f"lam=0.001:1:9{scale}")
    axis = zoomed(view, {"lam": box}).axes[0]
    assert 0.001 <= axis.low < axis.high <= 1
    assert (axis.count, axis.is_log) == (9, bool(scale))
    low, high = np.clip(sorted(box), 0.001, 1)
    if high - low > 1e-6:
        assert [axis.low, axis.high] == pytest.approx([low, high], abs=0.051 * (high - low))


def test_the_first_cells_cover_the_whole_grid():
    order = coarse_first(view_of(Scenario(), "lam=0:1:21", "alpha=0:1:21"))
    assert sorted(order) == list(range(441))
    assert {divmod(cell, 21) for cell in order[:36]} == {
        (x, y) for x in range(0, 21, 4) for y in range(0, 21, 4)
    }


def test_a_level_is_passed_where_the_drawn_curve_passes_it():
    heights = np.array([0, 0.2, 0.6])
    assert crossing(Axis("lam", 0, 1, 3), heights, 0.3) == pytest.approx(0.625)
    assert crossing(Axis("lam", 0.01, 1, 3, is_log=True), heights, 0.1) == pytest.approx(0.001**0.5)
    assert crossing(Axis("lam", 0, 1, 3), heights, 0.7) is None


def threshold(scenario, *vary):
    view = view_of(scenario, *vary)
    return threshold_points(view, Plan.of_scenario(scenario, view.grid, BUDGET), ignore_progress)


@pytest.mark.parametrize("model", ["sir", "seir"])
def test_the_threshold_of_a_regular_network_in_closed_form(model):
    lam, mu = np.transpose(threshold(Scenario("regular", model=model), "lam=0:1:9", "mu=0:1:9"))
    assert len(lam) >= 8
    np.testing.assert_allclose(2 * lam / (lam + mu - lam * mu), 1, rtol=1e-6)


def test_there_is_none_where_r_is_not_defined():
    assert threshold(Scenario(), "lam=0:1:5") == []


def test_an_outbreak_takes_off_only_above_the_threshold():
    scenario = Scenario("barabasi-albert", {"nodes": 300}, model="sir", rates={"mu": 0.4})
    [(critical,)] = threshold(scenario, "lam=0:1:3")
    start = {"initial": [1 - 1e-7, 1e-7, 0], "steps": 2000}
    below, above = (
        dv.solve(scenario.load().network, dv.SIR(factor * critical, 0.4), **start)["R"][-1].mean()
        for factor in (0.95, 1.05)
    )
    assert below < 1e-5
    assert above > 1e-2


@pytest.mark.parametrize(
    ("graph", "rho"),
    [
        (nx.path_graph(50), 0),
        (nx.empty_graph(3), 0),
        (nx.tadpole_graph(500, 9), 1),
        (nx.petersen_graph(), 2),
    ],
)
def test_leading_eigenvalue_in_closed_form(graph, rho):
    assert leading_eigenvalue(dv.load_network(graph)) == pytest.approx(rho, abs=1e-12)
