import networkx as nx
import numpy as np
import pytest
from brute_force import brute_force
from cases import assert_every_solver_finds, assert_same, decorated, mixed_start, partly_one_way

import dmpviz as dv
from dmpviz.models.vary import numbers_of, varied

CLOSING = dv.ByLayer({"home": "a", "school": dv.Schedule({0: 0.4, 2: 0})})
RATES = {
    "layers": CLOSING,
    "people": dv.Scaled(0.4, susceptibility="frailty", infectiousness="own"),
    "receivers": dv.Scaled(dv.Schedule({0: 0.1, 2: 0.45}), susceptibility="frailty"),
    "people in layers": dv.ByLayer({"home": dv.Scaled("b", None, "own"), "school": 0.3}),
    "layers of people": dv.Scaled(CLOSING, infectiousness="own"),
    "layers later": dv.Schedule(
        {0: 0.2, 1: dv.ByLayer({"home": 1, "school": dv.PerContact(0.3, "c")})}
    ),
}


def layered(graph):
    """Every third edge lies in both layers."""
    graph = decorated(graph, 3)
    for at, (*_, data) in enumerate(graph.edges(data=True)):
        data.update(
            {f"layer:{name}": True for name in (["home", "school"], ["home"], ["school"])[at % 3]}
        )
    nx.set_node_attributes(graph, {node: 2 - node / 3 for node in graph}, "frailty")
    return graph


@pytest.mark.parametrize("name", RATES)
@pytest.mark.parametrize("one_way", [False, True])
def test_every_solver_takes_the_rate(name, one_way):
    tree = nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4)])
    graph = layered(partly_one_way(tree, 1) if one_way else tree)
    model = (dv.Rumor if one_way else dv.SIR)(RATES[name], 0.3)
    start = np.eye(3)[[0, 1, 0, 0, 0]] * 0.8 + [0, 0.2, 0]
    assert_every_solver_finds(brute_force(graph, model, start, 4), graph, model, start)


@pytest.mark.parametrize("method", ["pair", "mean-field", "well-mixed", "trajectories"])
def test_the_baselines_see_only_the_rate_on_each_edge(method):
    graph = layered(nx.wheel_graph(5))
    for *_, data in graph.edges(data=True):
        data["both"] = 1 - 0.5 ** ("layer:home" in data) * 0.8 ** ("layer:school" in data)
    models = dv.SIR(dv.ByLayer({"home": 0.5, "school": 0.2}), 0.3), dv.SIR("both", 0.3)
    start = mixed_start(graph, models[0], 1)
    assert_same(*(dv.solve(graph, m, None, 3, initial=start, method=method) for m in models), 1e-14)


def test_a_layer_needs_an_attribute_on_its_own_edges_only():
    graph = layered(nx.path_graph(4))
    del graph.edges[2, 3]["a"]  # at school only
    assert dv.solve(graph, dv.SI(CLOSING), [3], 1)["I"][1, 2] == pytest.approx(0.4)
    del graph.edges[1, 2]["a"]
    with pytest.raises(dv.InputError, match=r"edge \(1, 2\) is missing.*of the layer 'home'"):
        dv.solve(graph, dv.SI(CLOSING), [3], 1)


@pytest.mark.parametrize(
    ("rate", "words"),
    [
        (dv.ByLayer({"home": 0.1}), "no rate for the layer 'school'.*are: 'home', 'school'"),
        (dv.ByLayer({"home": 0.1, "shcool": 0}), "unknown layer 'shcool'.*are: 'home', 'school'"),
        (dv.Scaled(0.6, "frailty"), "from node 1 to node 0 is 0.6 × 2 = 1.2"),
        (dv.Schedule({0: 0.1, 50: dv.Scaled(0.6, "frailty")}), "from node 1 to node 0"),
        (dv.Scaled(0.1, "a"), "Unknown node attribute 'a'"),
        (dv.Scaled(0.1, None, "field"), "'field' of node .* at least 0"),
        ("frailty", r"Scaled\(rate, susceptibility='frailty'\)"),
    ],
)
def test_a_rate_that_does_not_fit_the_network_is_explained(rate, words):
    with pytest.raises(dv.InputError, match=words):
        dv.solve(layered(nx.path_graph(5)), dv.SI(rate), [0])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: dv.solve("karate", dv.SI(CLOSING), [0]), "this one has none"),
        (lambda: dv.ByLayer({}), "maps layers to rates"),
        (lambda: dv.ByLayer({"home": 2}), "layer 'home' must be a number from 0 to 1"),
        (lambda: dv.ByLayer({"home": dv.Scaled(CLOSING)}), "cannot be ByLayer again"),
        (lambda: dv.Scaled(0.1, 2), "susceptibility must name a node attribute"),
        (lambda: dv.SIR(0.1, CLOSING), "I -> R cannot be ByLayer, which is for a move on contact"),
        (lambda: dv.SIR(0.1, dv.Schedule({0: dv.Scaled(0.1)})), "cannot be Scaled"),
        (lambda: varied(dv.SI(CLOSING), {"lam": 0.1}), "Choose from: lam.home, lam.school"),
    ],
)
def test_bad_values_are_explained(make, words):
    with pytest.raises(dv.InputError, match=words):
        make()


def test_each_number_inside_a_rate_has_a_name():
    model = dv.SIR(dv.Scaled(CLOSING, "frailty"), 0.2)
    assert numbers_of(model) == {"lam.school": 0.4, "lam.school@2": 0, "mu": 0.2}
    rates = {"home": 0.7, "school": dv.Schedule({0: 0.4, 2: 0.1})}
    expected = dv.SIR(dv.Scaled(dv.ByLayer(rates), "frailty"), 0.2)
    assert {varied(model, {"lam.home": 0.7, "lam.school@2": 0.1})} == {expected}
