import networkx as nx
import numpy as np
import pytest
from cases import EQUAL

import dmpviz as dv
from benchmarks.uses import source_ranks
from dmpviz.studies.source.ranking import eccentricities, mid_rank

TREE = nx.balanced_tree(2, 2)


@pytest.mark.parametrize("name", ["sir", "rumor", "seir", "si", "rfim"])
@pytest.mark.parametrize("steps", [3, None])
def test_scores_are_products_of_the_exact_marginals(name, steps):
    model = EQUAL[name]
    observed = {1: model.states[-1], 3: model.states[1], 6: model.states[0]}
    expected = {}
    for node in TREE:
        truth = dv.exact(TREE, model, [node], 5)
        products = np.prod([truth[state][:, seen] for seen, state in observed.items()], axis=0)
        if products[time := steps or products.argmax()] > 0:
            expected[node] = products[time]
    table = dv.find_source(TREE, model, observed, steps, max_steps=5)
    assert list(table) == ["node", "steps", "log_likelihood"]
    assert table.log_likelihood.is_monotonic_decreasing
    found = dict(zip(table.node, np.exp(table.log_likelihood), strict=True))
    assert found == pytest.approx(expected)


def test_an_unknown_time_is_found():
    observed = dict(enumerate("SIIIIIIIS"))
    table = dv.find_source(nx.path_graph(9), dv.SI(1), observed)
    assert table.to_numpy().tolist() == [[4, 3, 0]]


@pytest.mark.parametrize(
    ("states", "steps", "message"),
    [
        ("SSSSS", None, "every node is in S"),
        ("IISIS", None, "both 0 and 3, but no path"),
        ("IIIII", 1, "no one source can give all these states together after 1 step"),
        ("SRISS", 0, "node 1 be in R after 0 step"),
        ("SXISS", 1, "Unknown state of node 1: 'X'"),
        ("", 1, "one or more nodes"),
        ("SSSSSI", 1, "Unknown observed node 5"),
    ],
)
def test_an_impossible_snapshot_is_explained(states, steps, message):
    with pytest.raises(dv.InputError, match=message):
        dv.find_source(nx.path_graph(5), dv.SIR(0.5, 0.5), dict(enumerate(states)), steps)


@pytest.mark.parametrize(
    ("graph", "model", "observed"),
    [
        (nx.path_graph(5), dv.Rumor(0.3, 0.2), {1: "S", 2: "R", 3: "S"}),
        (nx.cycle_graph(8), dv.SI(0.5), {0: "I", 1: "S", 2: "I"}),
    ],
)
def test_a_positive_product_does_not_make_a_snapshot_possible(graph, model, observed):
    with pytest.raises(dv.InputError, match="no one source"):
        dv.find_source(graph, model, observed, steps=2)


def test_the_jordan_centre_and_shared_ranks():
    found = eccentricities(dv.load_network(nx.path_graph(6)), np.array([1, 2, -1, 1, 0, 0]))
    assert found.tolist() == [3, 2, 2, 3, np.inf, np.inf]
    assert [mid_rank(-found, node) for node in (1, 0)] == [1.5, 3.5]


def test_dmp_ranks_the_true_source_near_the_top():
    network = dv.generate_network("regular", nodes=150, degree=4)
    ranks = source_ranks(network, outbreaks=25).mean()
    assert ranks["DMP"] < 4 < ranks["random guess"] / 2
