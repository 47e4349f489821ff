"""Against values that were computed independently of this project."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from cases import as_rules

import dmpviz as dv

NAMED = {
    "si": dv.SI,
    "sir": dv.SIR,
    "rumor": dv.Rumor,
    "rumor-stiflers": dv.Rumor,
    "seir": dv.SEIR,
    "four-state": dv.FourState,
}


def load(name):
    return json.loads((Path(__file__).parent / "reference" / name).read_text())["cases"]


TREES = load("trees.json")
LOOPY = load("loopy.json")


def graph_and_model(case):
    graph = nx.DiGraph()
    graph.add_nodes_from(range(case["n"]))
    arcs = [tuple(arc) for arc in case["arcs"]]
    graph.add_edges_from(arcs)

    def attach(name, values, on_arcs):
        if np.ndim(values) == 2:
            return dv.Schedule({t: attach(f"{name}{t}", v, on_arcs) for t, v in enumerate(values)})
        if on_arcs:
            nx.set_edge_attributes(graph, dict(zip(arcs, values, strict=True)), name)
        else:
            nx.set_node_attributes(graph, dict(enumerate(values)), name)
        return name

    if spins := case.get("rfim"):
        coupling, fields = attach("J", spins["J"], True), attach("h", spins["field"], False)
        return graph, dv.RFIM(coupling, fields=fields, tau=spins["tau"])
    if counted := case.get("threshold"):
        lam, mu = attach("lam", counted["lam"], True), attach("mu", counted["mu"], False)
        return graph, dv.Threshold(lam, mu, counted["A"])
    rates = {r["name"]: attach(r["name"], r["rate"], r["contact"]) for r in case["rules"]}
    if case["model"] in NAMED:
        return graph, NAMED[case["model"]](**rates)
    rules = [dv.Rule(r["src"], r["dst"], rates[r["name"]], r["contact"]) for r in case["rules"]]
    return graph, dv.RuleModel(case["states"], rules)


def general(graph, model, **question):
    return dv.solve(
        graph, model if isinstance(model, dv.RFIM | dv.Threshold) else as_rules(model), **question
    )


def test_the_five_models_all_have_cases():
    assert {"si", "sir", "rumor", "four-state", "rfim"} <= {case["model"] for case in TREES}


@pytest.mark.parametrize("solver", [dv.solve, general, dv.exact])
@pytest.mark.parametrize("case", TREES, ids=lambda case: case["model"])
def test_trees(case, solver):
    result = solver(*graph_and_model(case), initial=case["initial"], steps=case["steps"])
    assert list(result.states) == case["states"]
    np.testing.assert_allclose(result.probabilities, case["expected"], rtol=0, atol=1e-10)


@pytest.mark.parametrize("case", LOOPY, ids=lambda case: f"{case['network']}-{case['model']}")
def test_bundled_networks(case):
    model = NAMED[case["model"]](**case["rates"])
    result = dv.solve(case["network"], model, sources=[case["source"]], steps=case["steps"])
    means = result.probabilities.mean(axis=1)
    np.testing.assert_allclose(means, case["expected_mean"], rtol=0, atol=1e-9)
