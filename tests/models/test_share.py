import networkx as nx
import numpy as np
import pytest
from brute_force import brute_force
from cases import assert_every_solver_finds, decorated, mixed_start, partly_one_way

import dmpviz as dv


@pytest.mark.parametrize("fraction", [0, 0.5, 0.7])
@pytest.mark.parametrize("one_way", [False, True])
def test_every_solver_takes_a_share(fraction, one_way):
    tree = nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4)])
    graph = partly_one_way(tree, 2) if one_way else tree
    model = dv.Threshold(0.7, 0.2, dv.Share(fraction))
    start = mixed_start(graph, model, 1)
    assert_every_solver_finds(brute_force(graph, model, start, 3), graph, model, start)


def test_watts_cascade_with_a_share_for_each_node():
    graph = decorated(nx.gnm_random_graph(60, 130, seed=1), 1)
    active = {0, 1, 2}
    found = dv.solve(graph, dv.Threshold(1, 0, dv.Share("own")), active, 6)
    for t in range(7):
        assert set(np.flatnonzero(found["I"][t] == 1)) == active
        heard = {i: len(active & set(graph[i])) for i in graph}
        active |= {i for i, n in heard.items() if n and n / len(graph[i]) >= graph.nodes[i]["own"]}
    assert 10 < len(active) < 55


def test_a_share_that_is_just_met_is_enough():
    star, model = nx.star_graph(25), dv.Threshold(1, 0, dv.Share(0.28))
    assert [dv.solve(star, model, range(1, n + 1), 1)["I"][1, 0] for n in (6, 7)] == [0, 1]
    table = dv.sweep(star, model, {"threshold": [0.24, 0.25]}, range(1, 7), 1)
    assert (table.query("t == 1 and state == 'I'").dmp * 26).tolist() == pytest.approx([7, 6])


def test_bad_shares_are_explained():
    with pytest.raises(dv.InputError, match="from 0 to 1, not 30"):
        dv.Share(30)
    with pytest.raises(dv.InputError, match=r"give Share\(0.3\)"):
        dv.Threshold(1, 0, 0.3)
    with pytest.raises(dv.InputError, match="lam must be a number"):
        dv.SI(dv.Share(0.3))
