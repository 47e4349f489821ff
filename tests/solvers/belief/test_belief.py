import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dmpviz as dv
from dmpviz.base.errors import MethodError
from dmpviz.base.progress import ignore_progress
from dmpviz.solvers.belief.histories import Histories
from dmpviz.solvers.belief.posterior import Posterior
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.posterior.evidence import ImpossibleError
from dmpviz.solvers.problem import pose
from dmpviz.studies.observations.observe import observe
from tests.brute_posterior import brute_posterior, by_tests, each_as_source
from tests.cases import EQUAL, UNEQUAL, decorated, mixed_start, rule_models, seeds, trees

RULE_MODELS = [name for name in UNEQUAL if name not in ("threshold", "rfim")]


def believe(graph, model, rows, steps, **others):
    tests, budget = pd.DataFrame(rows, columns=["node", "t", "state"]), Budget.of(None)
    network = dv.load_network(graph)
    evidence = observe(
        network, model, budget=budget, tests=tests, steps=steps, seeks_source=True, **others
    )
    return Posterior(evidence).solve(budget, ignore_progress)


def assert_exact(found, truth, likelihood):
    assert found.converged
    np.testing.assert_allclose(found.probabilities, truth, rtol=0, atol=1e-12)
    assert found.log_likelihood == pytest.approx(math.log(likelihood), abs=1e-10)


def some_tests(graph, model, steps, seed, count=3):
    rng = np.random.default_rng(seed)
    ranges = len(graph), steps + 1, len(model.states)
    return [
        (list(graph)[n], t, model.states[s]) for n, t, s in rng.integers(ranges, size=(count, 3))
    ]


@settings(max_examples=60)
@given(
    trees(4),
    st.sampled_from(["first", "random"]).flatmap(lambda ties: rule_models(True, ties=ties)),
    st.integers(0, 4),
    st.sampled_from([0, 0.1]),
    seeds,
)
def test_any_rules_are_exact_on_trees_or_proven_impossible(tree, model, steps, error, seed):
    start, rows = mixed_start(tree, model, seed), some_tests(tree, model, steps, seed, 2)
    weigh = by_tests(rows, model.states, error)
    truth, likelihood = brute_posterior(tree, model, [start], steps, weigh)
    try:
        found = believe(tree, model, rows, steps, initial=start, error=error)
    except ImpossibleError:
        found = None
    if truth is None:
        assert found is None
    else:
        assert_exact(found, truth, likelihood)


@pytest.mark.parametrize("name", RULE_MODELS)
@pytest.mark.parametrize("models", [EQUAL, UNEQUAL], ids=["equal", "unequal"])
def test_long_histories_are_exact(models, name):
    """Long enough for C to be split."""
    tree, model = decorated(nx.Graph([(0, 1), (1, 2), (1, 3)]), 5), models[name]
    start, rows = mixed_start(tree, model, 1), some_tests(tree, model, 7, 2)
    truth = brute_posterior(tree, model, [start], 7, by_tests(rows, model.states, 0.05))
    assert_exact(believe(tree, model, rows, 7, initial=start, error=0.05), *truth)


@pytest.mark.parametrize("error", [0, 0.1])
@pytest.mark.parametrize("name", ["sir", "rumor", "seir"])
def test_one_unknown_source_is_exact_on_a_forest(name, error):
    forest, model = nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4)]), EQUAL[name]
    forest.add_node(5)
    rows = [(3, 2, "I"), (0, 3, "S")]
    weigh = by_tests(rows, model.states, error)
    truth = brute_posterior(forest, model, each_as_source(forest, model), 4, weigh)
    assert_exact(believe(forest, model, rows, 4, error=error), *truth)


@pytest.mark.parametrize(
    "model",
    [
        dv.SIR(0.5, dv.Duration(2)),
        dv.SEIR(0.6, dv.Duration({1: 0.3, 3: 0.7}), dv.Duration(2.5, sd=1)),
        dv.RuleModel.parse("S + I -> I : 0.5; I + I -> Q : 0.3; I -> R : after 3", ties="random"),
    ],
    ids=["sir", "seir", "rival"],
)
def test_durations_are_exact(model):
    tree, rows = nx.path_graph(4), [(2, 4, "I"), (1, 5, "R")]
    weigh = by_tests(rows, model.states, 0.05)
    truth = brute_posterior(tree, model, each_as_source(tree, model), 6, weigh)
    assert_exact(believe(tree, model, rows, 6, error=0.05), *truth)


def test_an_immune_node_is_no_suspect_and_passes_nothing_on():
    network = dv.load_network(nx.path_graph(4)).with_immune([1])
    found = believe(network, dv.SI(0.5), [(2, 1, "I")], 2)
    assert found.probabilities[0, :, 1] == pytest.approx([0, 0, 2 / 3, 1 / 3])


def test_a_changing_network_is_exact():
    met = [(0, 0, 1), (1, 1, 2), (1, 0, 1), (2, 1, 3), (3, 1, 2), (3, 1, 3)]
    network = dv.load_network(pd.DataFrame(met, columns=["t", "i", "j"]), step_length=1)
    graph, model = nx.Graph([row[1:] for row in met]), dv.Rumor(0.6, 0.4)
    assert list(graph) == list(network.nodes)
    rows = [(3, 4, "I"), (0, 3, "I")]

    def is_active(t, u, v):
        return (t, u, v) in met or (t, v, u) in met

    weigh = by_tests(rows, model.states)
    truth = brute_posterior(graph, model, each_as_source(graph, model), 5, weigh, is_active)
    assert_exact(believe(network, model, rows, 5), *truth)


def test_without_observations_it_is_dmp_with_loops_too():
    found = believe("karate", dv.SIR(0.3, 0.2), [], 6, sources=[0])
    expected = dv.solve("karate", dv.SIR(0.3, 0.2), [0], 6).probabilities
    assert found.converged
    np.testing.assert_allclose(found.probabilities, expected, atol=1e-3)


def test_a_chance_far_below_rounding_error_keeps_its_digits():
    found = believe(nx.path_graph(13), dv.SI(0.001), [(12, 13, "I")], 13, sources=[0])
    # Twelve hops in thirteen steps: at once, or with one wait before any of the hops.
    assert found.log_likelihood == pytest.approx(math.log(1e-36 * (1 + 12 * 0.999)), rel=1e-12)
    assert found.probabilities[12, 12, 1] == pytest.approx(1 / (1 + 12 * 0.999), rel=1e-12)


def test_a_hub_with_a_thousand_tested_neighbours_does_not_underflow():
    rows = [(leaf, 3, "IS"[leaf % 2]) for leaf in range(2, 1002)]
    found = believe(nx.star_graph(1001), dv.SI(0.5), rows, 3, sources=[1])
    early, late = 500 * math.log(0.75 * 0.25) + math.log(0.5), 1000 * math.log(0.5) + math.log(0.25)
    assert found.converged
    assert found.log_likelihood == pytest.approx(np.logaddexp(early, late), rel=1e-12)


def test_lost_digits_are_reported():
    found = believe(nx.path_graph(41), dv.SI(1e-5), [(40, 40, "I")], 40, sources=[0])
    assert not found.converged


def test_a_zero_proves_a_contradiction_with_loops_too():
    rows = [(1, 3, "S"), (5, 3, "S"), (3, 3, "I")]
    assert believe(nx.cycle_graph(6), dv.SI(0.5), rows, 3, sources=[0]) is None
    assert believe(nx.cycle_graph(6), dv.SI(0.5), rows[1:], 3, sources=[0]) is not None


@pytest.mark.parametrize("name", RULE_MODELS)
def test_histories_are_counted_before_they_are_made(name):
    problem = pose(dv.load_network("karate"), EQUAL[name], [0], None, 6)
    histories = Histories(problem.rules, problem.initial)
    assert histories.counts(6) == (len(histories.chains(6)), len(histories.joins(6)))


def test_what_it_cannot_take_is_refused():
    sis = dv.RuleModel.parse("S + I -> I : 0.3; I -> S : 0.2", reversible=True)
    with pytest.raises(MethodError, match="one-way"):
        believe("karate", sis, [], 3, sources=[0])
    with pytest.raises(dv.LimitError, match=r"at most \d+ steps"):
        believe("karate", EQUAL["four-state"], [], 3000, sources=[0])
