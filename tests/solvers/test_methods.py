"""The methods that DMP is compared against."""

import networkx as nx
import numpy as np
import pytest
from cases import (
    EQUAL,
    assert_same,
    assert_within_sampling_error,
    decorated,
    mixed_start,
    rule_models,
    seeds,
    trees,
)
from hypothesis import given
from hypothesis import strategies as st

import dmpviz as dv
from dmpviz.studies.lessons import static_bp

SIS = dv.RuleModel.parse("S + I -> I : 0.4; I -> S : 0.3", reversible=True)
APPROXIMATIONS = ["mean-field", "degree-mean-field", "well-mixed"]


@given(trees(5), rule_models(scheduled=True, reversible=True) | rule_models(), seeds)
def test_trajectories_are_exact_on_trees_for_any_rules(tree, model, seed):
    question = {"initial": mixed_start(tree, model, seed), "steps": 3}
    found = dv.solve(tree, model, method="trajectories", **question)
    assert_same(found, dv.exact(tree, model, **question), 1e-12)


def test_sis():
    question = nx.balanced_tree(2, 2), SIS, [1], 8
    truth = dv.exact(*question)
    assert (np.diff(truth["S"][:, 1]) > 0).any()
    assert_same(dv.solve(*question, method="trajectories"), truth, 1e-12)
    assert_within_sampling_error(dv.simulate(*question, runs=100_000, rng=1), truth)


@pytest.mark.parametrize("name", ["si", "sir", "rumor-stiflers", "four-state"])
def test_with_loops_trajectories_equal_dmp(name):
    question = nx.wheel_graph(5), EQUAL[name], [1], 4
    assert_same(dv.solve(*question, method="trajectories"), dv.solve(*question), 1e-11)


def test_refusals():
    with pytest.raises(dv.InputError, match=r"one-way.*trajectories"):
        dv.solve("karate", SIS, [0])
    with pytest.raises(dv.InputError, match="reversible=True"):
        dv.RuleModel(SIS.states, SIS.rules)
    with pytest.raises(dv.InputError, match="for rule models"):
        dv.solve("karate", dv.Threshold(0.3, 0.2, 2), [0], method="mean-field")
    with pytest.raises(dv.InputError, match="Unknown method"):
        dv.solve("karate", SIS, [0], method="guess")
    with pytest.raises(dv.LimitError) as refusal:
        dv.solve("karate", SIS, [0], 500, method="trajectories", max_memory=1e8)
    assert 5 <= refusal.value.fits["steps"] <= 10


@pytest.mark.parametrize("method", APPROXIMATIONS)
def test_on_a_ring_of_one_way_edges_they_are_the_logistic_map(method):
    """With λ = 1, p(t + 1) = 1 − (1 − p)², so 1 − p(t) = (1 − p(0))^(2^t)."""
    ring = nx.cycle_graph(5, nx.DiGraph)
    result = dv.solve(ring, dv.SI(1), initial=[[0.9, 0.1]] * 5, steps=6, method=method)
    np.testing.assert_allclose(result["S"].T, [0.9 ** (2 ** np.arange(7))] * 5, rtol=1e-12)


@pytest.mark.parametrize("method", APPROXIMATIONS)
def test_sis_settles_at_its_fixed_point(method):
    """With one neighbour, μ p = (1 − p) λ p, so p = 1 − μ / λ."""
    result = dv.solve(nx.path_graph(2), SIS, [0], 400, method=method)
    np.testing.assert_allclose(result["I"][-1], 1 - 0.3 / 0.4, atol=1e-12)


@pytest.mark.parametrize(
    ("method", "hub", "leaf"),
    [
        ("mean-field", 0.6, 1),
        # Half of all arcs start at a leaf, and a quarter of the leaves are infected.
        ("degree-mean-field", (1 - 0.4 / 8) ** 4, 0.75 * (1 - 0.4 / 8)),
        ("well-mixed", 0.8 * (1 - 0.4 / 5) ** 1.6, 0.8 * (1 - 0.4 / 5) ** 1.6),
    ],
)
def test_one_step_on_a_star(method, hub, leaf):
    susceptible = dv.solve(nx.star_graph(4), dv.SIR(0.4, 0.3), [1], 1, method=method)["S"][1]
    assert susceptible[[0, 2]].tolist() == pytest.approx([hub, leaf], abs=1e-14)


@given(rule_models(), seeds)
def test_mean_field_is_exact_for_one_step_even_with_loops(model, seed):
    graph = decorated(nx.complete_graph(4), seed)
    question = {"initial": mixed_start(graph, model, seed), "steps": 1}
    found = dv.solve(graph, model, method="mean-field", **question)
    assert_same(found, dv.exact(graph, model, **question), 1e-13)


@pytest.mark.parametrize("method", APPROXIMATIONS)
@pytest.mark.parametrize("model", [dv.SIR(0.9, 0.1), dv.FourState(1, 1, 1), dv.Rumor(0.1, 0.9, 1)])
def test_long_runs_stay_probabilities(method, model):
    result = dv.solve("karate", model, [0], 200, method=method)
    np.testing.assert_allclose(result.probabilities.sum(axis=2), 1, atol=1e-9)


@given(st.integers(2, 6), st.integers(2, 3), seeds)
def test_static_belief_propagation_is_exact_on_trees(size, states, seed):
    network, rng = (
        dv.load_network(nx.random_labeled_tree(size, seed=seed)),
        np.random.default_rng(seed),
    )
    factors = rng.lognormal(size=(size, states)), rng.lognormal(size=(size - 1, states, states))
    found = static_bp.belief_propagation(network, *factors)
    np.testing.assert_allclose(found, static_bp.enumeration(network, *factors), atol=1e-12, rtol=0)


def test_two_spins_in_closed_form():
    network, spin = dv.load_network(nx.path_graph(2)), np.array([-1, 1])
    factors = np.exp(np.outer([0.2, 0], spin)), np.exp(1.3 * np.outer(spin, spin))[None]
    exact = static_bp.enumeration(network, *factors) @ spin
    assert exact.tolist() == pytest.approx([np.tanh(0.2), np.tanh(0.2) * np.tanh(1.3)])
    naive = static_bp.mean_field(network, *factors) @ spin
    assert naive.tolist() == pytest.approx(np.tanh([0.2, 0] + 1.3 * naive[::-1]))


def test_a_refusal_says_when_monte_carlo_would_do():
    question = "facebook-like", dv.FourState(0.3, 0.2, 0.2), [1], 200
    with pytest.raises(dv.LimitError, match=r"at most \d+ steps. Monte Carlo would do"):
        dv.solve(*question, max_memory=1e9)
    assert dv.simulate(*question, runs=1, max_memory=1e9).steps == 200
    with pytest.raises(dv.LimitError) as refusal:
        dv.solve(*question, max_memory=1e6)
    assert "Monte Carlo" not in str(refusal.value)
