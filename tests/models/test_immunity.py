import networkx as nx
import numpy as np
import pytest
from brute_force import brute_force
from cases import EQUAL, assert_every_solver_finds, assert_same, mixed_start

import dmpviz as dv

TREE = nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4)])
KARATE = dv.load_network("karate").with_immune([2, 33])


@pytest.mark.parametrize(
    "model", [EQUAL["si"], EQUAL["rumor"], EQUAL["seir"], dv.Threshold(0.8, 0.1, dv.Share(0.5))]
)
def test_every_solver_spares_the_immune(model):
    start = mixed_start(TREE, model, 1)
    truth = brute_force(TREE, model, start, 3, immune=[3])
    assert_every_solver_finds(truth, dv.load_network(TREE).with_immune([3]), model, start)


@pytest.mark.parametrize("solver", [dv.solve, dv.exact])
def test_an_immune_spin_is_one_that_its_field_holds_down(solver):
    graph = TREE.copy()
    nx.set_node_attributes(graph, {0: 0.3, 1: 0.6, 2: 2, 3: 5, 4: 0.4}, "field")
    found = solver(dv.load_network(graph).with_immune([3]), dv.RFIM(0.5, 0, "field", 2))
    graph.nodes[3]["field"] = -9
    assert_same(found, solver(graph, dv.RFIM(0.5, 0, "field", 2)), 1e-14)


@pytest.mark.parametrize("method", ["pair", "mean-field", "degree-mean-field", "well-mixed"])
def test_to_the_baselines_they_are_not_there(method):
    rest = KARATE.to_networkx().subgraph(set(range(34)) - {2, 33})
    found, without = (dv.solve(g, EQUAL["si"], [0], 5, method=method) for g in (KARATE, rest))
    assert (found["S"][:, [2, 33]] == 1).all()
    np.testing.assert_allclose(found["I"][:, list(rest)], without["I"], rtol=0, atol=1e-13)


def test_they_do_not_count_as_reached():
    assert dv.simulate(KARATE, dv.SI(1, nu=1), [0], 2, runs=5).sizes[32] == 5


def test_the_searches_pass_them_over():
    path, model = dv.load_network(nx.path_graph(6)).with_immune([0, 2]), dv.SI(0.5, nu=0.1)
    assert set(dv.choose_sources(path, model, 4)) == {1, 3, 4, 5}
    assert set(dv.choose_vaccinees(path, model, 3, [3])) == {1, 4, 5}
    assert set(dv.find_source(path, model, {4: "I"}, 3).node) == {1, 3, 4, 5}
    with pytest.raises(dv.InputError, match="node 2 is immune, so it stays in S"):
        dv.find_source(path, model, {2: "I"}, 3)


def test_a_source_cannot_be_immune():
    with pytest.raises(dv.InputError, match="Node 33 is immune, so it cannot start in I"):
        dv.solve(KARATE, EQUAL["sir"], [0, 33])
