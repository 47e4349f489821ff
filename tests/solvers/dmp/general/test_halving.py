"""Halving time gives the dense product's values, for far fewer multiplications."""

import math
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from cases import (
    EQUAL,
    UNEQUAL,
    assert_same,
    decorated,
    mixed_start,
    partly_one_way,
    rates,
    rule_models,
    seeds,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import dmpviz as dv
from benchmarks.measure import peak_bytes
from dmpviz.networks.contacts import Contacts
from dmpviz.solvers.dmp.general import halving, messages
from dmpviz.solvers.dmp.general import steps as kept
from dmpviz.solvers.dmp.general.layers import family_of
from dmpviz.solvers.dmp.general.scheme import GeneralScheme
from dmpviz.solvers.dmp.general.steps import Steps
from dmpviz.solvers.dmp.histories import all_terms, quiet_factor
from dmpviz.solvers.problem import pose


def in_a_row(*chances):
    """Each move needs a neighbour in the state that it leaves, but for the first."""
    states = "SABCDE"[: len(chances) + 1]
    return dv.RuleModel(
        list(states),
        [dv.Rule(*states[n : n + 2], p, states[max(n, 1)]) for n, p in enumerate(chances)],
    )


def by_dense_products(problem, most_histories):
    """The marginals by the definition: every history is kept, and C is written out for each arc.
    They end at the time when there would be too many histories."""
    network, every = problem.network, slice(None)
    arcs, nodes, states = network.arc_count, len(network.nodes), np.arange(len(problem.states))
    terms = all_terms(problem.rules, len(states))
    into = network.receiver == np.arange(nodes)[:, None]
    others = into[network.sender] & (np.arange(arcs) != network.reverse[:, None])
    ends, own, marginals = states, problem.initial.T, [problem.initial]
    chi, coupling = np.ones((len(ends), arcs)), np.ones((len(ends), len(ends), arcs))
    for rules in problem.rules_by_step():
        grown = [(h, term) for h, end in enumerate(ends) for term in terms if term.source == end]
        if len(grown) > most_histories:
            break
        old = [h for h, _ in grown]
        q = np.array(
            [
                [np.ones(arcs) * quiet_factor(rules, term.contacts, s, every) for s in states]
                for _, term in grown
            ]
        )[:, ends]
        weights = own[:, network.sender] * np.where(others, chi[:, None], 1).prod(axis=2)
        chi = np.einsum("hga,hga,ga->ha", coupling[old], q, weights)
        coupling = (
            coupling[old][:, old] * q[:, old] * q[:, old].swapaxes(0, 1)[..., network.reverse]
        )
        own = own[old] * [term.own(rules, nodes) for _, term in grown]
        ends = np.array([term.target for _, term in grown])
        mass = own * np.where(into, chi[:, None], 1).prod(axis=2)
        marginals.append(mass.T @ (ends[:, None] == states))
    return np.array(marginals)


ANY_RATE = rates(True, scheduled=False) | rates(True, scheduled=True)
MODELS = st.one_of(
    rule_models(),
    rule_models(scheduled=True),
    st.lists(ANY_RATE, min_size=2, max_size=4).map(lambda chances: in_a_row(*chances)),
    st.builds(dv.Rumor, ANY_RATE, ANY_RATE, st.just("c")),
    st.builds(dv.SI, ANY_RATE, ANY_RATE, st.just("own")),
)


@settings(max_examples=120)
@given(
    model=MODELS,
    steps=st.integers(1, 12),
    entries=st.sampled_from([0, 12, halving.DENSE_ENTRIES]),
    directed=st.booleans(),
    seed=seeds,
)
def test_halving_equals_the_dense_product_on_loops(model, steps, entries, directed, seed):
    graph = nx.diamond_graph()  # ten arcs: a whole bundle and part of one
    graph = decorated(partly_one_way(graph, seed) if directed else graph, seed)
    initial = mixed_start(graph, model, seed)
    dense = by_dense_products(pose(dv.load_network(graph), model, None, initial, steps), 250)
    with patch.object(halving, "DENSE_ENTRIES", entries):
        halved = dv.solve(graph, model, initial=initial, steps=len(dense) - 1)
    np.testing.assert_allclose(halved.probabilities, dense, rtol=0, atol=1e-11)


@settings(max_examples=25)
@given(model=MODELS, steps=st.integers(6, 11), seed=seeds)
def test_halving_changes_only_rounding_in_longer_runs(model, steps, seed):
    graph = decorated(nx.complete_graph(4), seed)
    problem = pose(dv.load_network(graph), model, None, mixed_start(graph, model, seed), steps)
    if GeneralScheme(problem).family.sizes(steps).tracked > 800:
        problem = pose(dv.load_network(graph), model, None, problem.initial, 6)
    halved, whole = problem.new_result(), problem.new_result()
    GeneralScheme(problem).run(halved, lambda _: None)
    GeneralScheme(problem, halve=False).run(whole, lambda _: None)
    np.testing.assert_allclose(halved, whole, rtol=0, atol=1e-12)


@pytest.mark.parametrize(("moves", "steps"), [(3, 100), (4, 30)])
@pytest.mark.parametrize("kind", ["shared", "ones", "by arc", "scheduled"])
def test_long_runs_are_exact_on_trees(moves, steps, kind):
    tree = nx.DiGraph(nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4)]))
    slow = 4 / steps  # so that much still happens at the end
    for n, (*_, data) in enumerate(tree.edges(data=True)):
        data.update(a=[slow, 1, 2 * slow, 0, slow][n % 5], b=[0, slow, 1, slow, slow / 2][n % 5])
    pause = dv.Schedule({0: slow, steps // 3: 0, steps // 2: "a", steps - 3: 1})
    chances = {
        "shared": [slow, slow, 2 * slow, slow],
        "ones": [slow, 1, slow, 0],
        "by arc": ["a", "b", "a", "b"],
        "scheduled": [slow, pause, "b", pause],
    }[kind]
    model = in_a_row(*chances[:moves])
    question = {"initial": mixed_start(tree, model, 1), "steps": steps}
    truth = dv.exact(tree, model, **question)
    assert np.ptp(truth.probabilities[-2:], axis=0).max() > 1e-5
    assert_same(dv.solve(tree, model, **question), truth, 1e-11)


@pytest.mark.parametrize("name", ["seir", "rumor-stiflers", "four-state"])
def test_steps_kept_from_other_runs_or_dropped_midway_change_no_digit(name):
    def solve(steps, **options):
        return dv.solve("karate", EQUAL[name], [0], steps, **options)

    fresh = solve(9, progress=lambda _: (kept._STEPS.clear(), kept._PLANS.clear()))
    solve(4)
    solve(12)
    assert_same(solve(9), fresh, 0)


@pytest.mark.parametrize("name", ["si", "seir", "rumor-stiflers", "four-state"])
def test_a_long_run_on_a_changing_tree_is_exact(name):
    edges, model = np.array([(0, 1), (1, 2), (1, 3), (3, 4), (3, 5)]), EQUAL[name]
    time, edge = np.nonzero(np.random.default_rng(1).random((25, len(edges))) < 0.3)
    tree = dv.Network(range(6), edges, False, contacts=Contacts.cut(edge, time * 1.0, 1, False))
    question = {"initial": mixed_start(tree.nodes, model, 1), "steps": 28}
    assert_same(dv.solve(tree, model, **question), dv.exact(tree, model, **question), 1e-12)


def multiplications(model, steps, entries):
    """In the contraction of the last step, counted from its plan."""
    problem = pose(dv.load_network("karate"), model, [0], None, steps)
    run = Steps(family_of(problem.rules, problem.initial), entries)
    for _ in range(steps - 1):
        run.layer = run.family.extended(run.layer)
    plan, counts = run.take((0,) * steps, True).plan, []
    for rows, columns, address, first, end in plan.blocks:
        by_calls = sum(counts[call[0]] * call[4] * call[5] for call in plan.calls[first:end])
        counts.append(by_calls if address == halving.SPLIT else rows * columns)
    return counts[-1]


@pytest.mark.parametrize("moves", [2, 3, 4])
def test_the_work_follows_the_stated_law(moves):
    model = in_a_row(*[0.3] * moves)

    def power(entries):
        last_step = multiplications(model, 64, entries) / multiplications(model, 32, entries)
        return 1 + math.log2(last_step)

    problem = pose(dv.load_network("karate"), model, [0], None, 1)
    assert GeneralScheme(problem).exponent == moves
    assert GeneralScheme(problem, halve=False).exponent == 2 * moves - 1
    assert moves < power(halving.DENSE_ENTRIES) < moves + 0.5
    assert power(math.inf) == pytest.approx(2 * moves - 1, abs=0.3)


@pytest.mark.parametrize(
    ("model", "nodes", "edges", "steps"),
    [
        (EQUAL["four-state"], 34, 78, 40),
        (UNEQUAL["four-state"], 500, 2000, 8),
        (in_a_row(0.3, 0.2, 0.2, 0.2), 10, 9, 20),
        (dv.Rumor("a", dv.Schedule(dict.fromkeys(range(30), "b")), 0.1), 200, 500, 30),
        (UNEQUAL["seir"], 2000, 10_000, 5),
        (EQUAL["si"], 2000, 10_000, 5),
    ],
)
def test_the_memory_estimate_is_safe_and_within_a_factor_of_two(model, nodes, edges, steps):
    network = dv.load_network(decorated(nx.gnm_random_graph(nodes, edges, seed=1), 1))
    dv.solve(network, model, [0], 2)  # compiling is not part of the job
    estimate = GeneralScheme(pose(network, model, [0], None, steps)).total_cost(steps).memory
    assert estimate / 2 < peak_bytes(lambda: dv.solve(network, model, [0], steps)) < estimate


def test_a_long_step_reports_on_the_way_and_changes_no_digit():
    question, seen = ("karate", EQUAL["four-state"], [0], 6), []
    with patch.object(messages, "_VALUES_A_REPORT", 1000):
        in_pieces = dv.solve(*question, progress=seen.append)
    assert len(seen) > 30 and seen == sorted(set(seen)) and seen[-1] == 1
    assert_same(in_pieces, dv.solve(*question), 0)
