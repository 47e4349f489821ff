import networkx as nx
import numpy as np
import pytest
from cases import assert_same, decorated, mixed_start, partly_one_way, rule_models, seeds
from hypothesis import given

import dmpviz as dv

SIS = dv.RuleModel.parse("S + I -> I : 0.2; I -> S : 0.3", reversible=True)


@given(seeds)
def test_for_sir_it_is_dmp_on_any_graph(seed):
    graph = decorated(partly_one_way(nx.gnm_random_graph(9, 18, seed), seed), seed)
    model = dv.SIR(dv.Schedule({0: "a", 3: "b"}), "own")
    question, start = (graph, model, None, 8), mixed_start(graph, model, seed)
    found = dv.solve(*question, initial=start, method="pair")
    assert_same(found, dv.solve(*question, initial=start), 1e-12)


@given(rule_models(scheduled=True, reversible=True), seeds)
def test_any_rules_are_exact_on_a_single_edge(model, seed):
    graph = decorated(nx.path_graph(2), seed)
    question, start = (graph, model, None, 6), mixed_start(graph, model, seed)
    found = dv.solve(*question, initial=start, method="pair")
    assert_same(found, dv.exact(*question, initial=start), 1e-12)


def test_for_sis_it_beats_mean_field():
    question = nx.random_regular_graph(4, 300, seed=1), SIS, range(15), 30
    truth = dv.simulate(*question, runs=4000, rng=1)
    pair, mean_field = (
        dv.compare(dv.solve(*question, method=method), truth).mean_error.max()
        for method in ("pair", "mean-field")
    )
    assert pair < min(0.03, mean_field / 3)


@pytest.mark.parametrize("sources", [[0], []])
def test_long_runs_neither_drift_nor_start_by_themselves(sources):
    found = dv.solve("karate", SIS, sources, 1500, method="pair").probabilities
    np.testing.assert_allclose(found.sum(axis=2), 1, atol=1e-10)
    np.testing.assert_allclose(found[-1], found[300], atol=1e-9)
    assert found[-1, :, 1].any() == bool(sources)
