from dataclasses import replace
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from cases import (
    EQUAL,
    UNEQUAL,
    as_rules,
    assert_same,
    decorated,
    mixed_start,
    partly_one_way,
    rule_models,
    seeds,
    trees,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import dmpviz as dv
from dmpviz.solvers.dmp import threads
from dmpviz.solvers.dmp.general import halving


@pytest.mark.parametrize("name", UNEQUAL)
@settings(max_examples=25)
@given(tree=trees(), equal=st.booleans(), from_source=st.booleans(), seed=seeds)
def test_exact_on_trees(name, tree, equal, from_source, seed):
    model = (EQUAL if equal else UNEQUAL)[name]
    start = {"sources": [0]} if from_source else {"initial": mixed_start(tree, model, seed)}
    question = {"steps": 6, **start}
    assert_same(dv.solve(tree, model, **question), dv.exact(tree, model, **question), 1e-12)


@settings(max_examples=150)
@given(tree=trees(max_nodes=5), model=rule_models(), seed=seeds)
def test_any_rules_are_exact_on_trees(tree, model, seed):
    question = {"steps": 4, "initial": mixed_start(tree, model, seed)}
    assert_same(dv.solve(tree, model, **question), dv.exact(tree, model, **question), 1e-12)


@pytest.mark.parametrize("name", ["sir", "rumor"])
@settings(max_examples=20)
@given(seed=seeds, directed=st.booleans(), equal=st.booleans())
def test_fast_paths_match_the_general_solver_on_loops(name, seed, directed, equal):
    graph = nx.gnm_random_graph(15, 40, seed=seed)
    graph = decorated(partly_one_way(graph, seed) if directed else graph, seed)
    model = (EQUAL if equal else UNEQUAL)[name]
    question = {"steps": 12, "initial": mixed_start(graph, model, seed)}
    general = dv.solve(graph, as_rules(model), **question)
    assert_same(dv.solve(graph, model, **question), general, 1e-12)


@pytest.mark.parametrize("entries", [0, 20, 10**9])
@given(tree=trees(max_nodes=5), model=st.just(UNEQUAL["four-state"]) | rule_models(), seed=seeds)
def test_blocks_of_any_size_are_exact(entries, tree, model, seed):
    initial = mixed_start(tree, model, seed)
    if seed % 2:  # some states are then empty at first
        initial = np.eye(len(model.states))[np.arange(len(tree)) % 2]
    with patch.object(halving, "DENSE_ENTRIES", entries):
        result = dv.solve(tree, model, initial=initial, steps=5)
    assert_same(result, dv.exact(tree, model, initial=initial, steps=5), 1e-12)


@pytest.mark.parametrize("name", EQUAL)
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("network", ["karate", "facebook-like"])
def test_all_models_run_on_the_bundled_networks(network, directed, name):
    sources = [1, 2, 3] if name == "threshold" else [1]  # one alone passes no threshold
    result = dv.solve(dv.load_network(network, directed), EQUAL[name], sources, steps=6)
    np.testing.assert_allclose(result.probabilities.sum(axis=2), 1, rtol=0, atol=1e-10)
    untouched = result.probabilities[:, :, 0]
    assert (np.diff(untouched, axis=0) <= 1e-12).all()
    assert untouched[-1].sum() < untouched[0].sum() - 1


def test_long_runs_stay_accurate():
    tree, model = nx.star_graph(3), dv.Rumor(0.05, 0.02)
    assert_same(dv.solve(tree, model, [1], 400), dv.exact(tree, model, [1], 400), 1e-12)


def test_loops_make_dmp_overstate_an_epidemic():
    # The tail's one contact decides everything, and the square counts it twice.
    graph = nx.Graph([(0, 1), (1, 2), (1, 3), (2, 4), (3, 4)])
    model = dv.SIR(0.5, 1)
    assert dv.exact(graph, model, [0], 3)["I"][3, 4] == pytest.approx(0.5 * (1 - 0.75**2))
    assert dv.solve(graph, model, [0], 3)["I"][3, 4] == pytest.approx(1 - 0.875**2)


@pytest.mark.parametrize(("name", "steps"), [("sir", 100), ("rumor", 40)])
def test_rounding_errors_do_not_grow_on_a_dense_graph(name, steps):
    # A slow spread keeps the cavity products near 1, where an error would gain a degree a step.
    graph, model = nx.complete_graph(20), replace(EQUAL[name], lam=0.002)
    general = dv.solve(graph, as_rules(model), [0], steps)
    assert_same(dv.solve(graph, model, [0], steps), general, 1e-12)


@given(model=rule_models(), seed=seeds)
def test_the_order_of_the_nodes_changes_nothing_but_rounding(model, seed):
    graph = decorated(nx.complete_graph(8), seed)
    reordered = nx.empty_graph(reversed(range(8)))
    reordered.update(graph)
    initial = mixed_start(graph, model, seed)
    forward = dv.solve(graph, model, initial=initial, steps=7)
    backward = dv.solve(reordered, model, initial=initial[::-1], steps=7)
    assert dv.compare(forward, backward).max_error.max() < 1e-12


@pytest.mark.parametrize("name", ["sir", "rumor", "rumor-stiflers", "four-state"])
def test_rounding_errors_start_no_outbreak(name):
    model = replace(EQUAL[name], lam=0.9)
    initial = np.zeros((20, len(model.states)))
    initial[:, 0], initial[:, -1] = 0.7, 0.3
    result = dv.solve(nx.complete_graph(20), model, initial=initial, steps=25)
    np.testing.assert_allclose(result["S"], 0.7, rtol=0, atol=1e-14)


def test_competing_rules_start_no_outbreak_in_a_component_without_sources():
    rules = [
        dv.Rule("B", "C", 0.03, "B"),
        dv.Rule("A", "B", 0.3, "B"),
        dv.Rule("A", "C", 0.003, "B"),
    ]
    graph = nx.disjoint_union(nx.path_graph(2), nx.complete_graph(14))
    untouched = np.random.default_rng(1).uniform(0.8, 1, 16)
    initial = np.column_stack([untouched, np.zeros(16), 1 - untouched])
    initial[0] = 0, 1, 0
    result = dv.solve(graph, dv.RuleModel(["A", "B", "C"], rules), initial=initial, steps=60)
    np.testing.assert_allclose(result["A"][-1, 2:], untouched[2:], rtol=0, atol=1e-14)


@pytest.mark.parametrize("name", ["sir", "rumor", "seir", "rumor-stiflers", "four-state"])
@pytest.mark.parametrize("models", [EQUAL, UNEQUAL], ids=["equal", "unequal"])
def test_threads_change_no_digit(name, models):
    graph = decorated(nx.gnm_random_graph(150, 203, seed=1), 1)  # some nodes have no edge
    graph.add_node("last", own=0.5)
    initial = mixed_start(graph, models[name], 1)

    def solve(cores):
        with patch.multiple(threads, _VALUES_A_THREAD=1, core_count=lambda: cores):
            return dv.solve(graph, models[name], initial=initial, steps=6)

    assert_same(solve(1), solve(5), 0)
