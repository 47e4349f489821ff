import networkx as nx
import numpy as np
import pytest
from cases import assert_same, decorated, mixed_start
from scipy.stats import binom

import dmpviz as dv
from dmpviz.solvers.dmp import rfim

SOLVERS = [dv.solve, dv.exact, dv.simulate]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("h", "flips"), [(0, False), (1e-6, True)])
def test_a_tie_does_not_flip(solver, h, flips):
    star = nx.star_graph(3)
    # 0.1 + 0.2 is a little more than 0.3 in floating point.
    nx.set_edge_attributes(star, {(0, 1): 0.1, (0, 2): 0.2, (0, 3): 0.3}, "J")
    assert solver(star, dv.RFIM("J", h), [1, 2], 1)["up"][1, 0] == flips


@pytest.mark.parametrize("solver", SOLVERS)
def test_spins_that_start_up_stay_up(solver):
    result = solver(nx.path_graph(3), dv.RFIM(h=-5, tau=3), [1], 4)
    assert result["up"][-1].tolist() == pytest.approx([0, 1, 0], abs=1e-15)


def test_a_hub_follows_the_binomial_tail():
    leaves = 400
    initial = [[1, 0]] + [[0.52, 0.48]] * leaves
    result = dv.solve(nx.star_graph(leaves), dv.RFIM(), initial=initial, steps=1)
    assert result["up"][1, 0] == pytest.approx(binom.sf(200, leaves, 0.48), abs=1e-12)
    assert result.error_bound == 0


@pytest.mark.parametrize("seed", range(8))
def test_the_grid_reports_a_true_error_bound(monkeypatch, seed):
    star, model = decorated(nx.star_graph(40), seed), dv.RFIM("J", 0.3, "field", 1.5)
    # Couplings in hundredths have few enough sums to be solved without a grid.
    for *_, data in star.edges(data=True):
        data["J"] = round(data["a"], 2)
    question = {"initial": np.full((41, 2), 0.5), "steps": 4}
    unrounded = dv.solve(star, model, **question)
    monkeypatch.setattr(rfim, "MAX_SUMS", 128)
    rounded = dv.solve(star, model, **question)
    error = np.abs(rounded.probabilities - unrounded.probabilities).max()
    assert unrounded.error_bound == 0
    assert 0 < error <= rounded.error_bound < 0.2


def test_unequal_couplings_are_exact_while_their_sums_can_be_listed():
    star, model = decorated(nx.star_graph(11), 0), dv.RFIM("a", 0.1, "field", 2)
    question = {"initial": mixed_start(star, model, 0), "steps": 3}
    result = dv.solve(star, model, **question)
    assert result.error_bound == 0
    assert_same(result, dv.exact(star, model, **question), 1e-12)


@pytest.mark.parametrize("rng", [None, np.random.default_rng(1), 5])
def test_all_solvers_see_the_same_random_fields(rng):
    # With tau = 1 nothing else is random, so the solvers agree even on a graph with loops.
    graph, model = nx.petersen_graph(), dv.RFIM(1, 1.5, dv.Gaussian(2, rng))
    dmp, *others = (solver(graph, model, steps=5) for solver in SOLVERS)
    for other in others:
        assert_same(dmp, other, 1e-15)
