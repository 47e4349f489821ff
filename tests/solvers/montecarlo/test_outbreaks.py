"""Single runs, and the distribution of their sizes."""

from collections import Counter
from itertools import product
from math import prod

import networkx as nx
import numpy as np
import pytest
from cases import EQUAL, UNEQUAL, assert_within_sampling_error, decorated, mixed_start
from scipy.stats import binom

import dmpviz as dv

KITE = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)])
RUNS = 20_000
SIS = dv.RuleModel.parse("S + I -> I : 0.4; I -> S : 0.3", reversible=True)
MODELS = EQUAL | {f"unequal {name}": model for name, model in UNEQUAL.items()}
MODELS |= {"sis": SIS, "lockdown": dv.SIR(dv.Schedule({0: 0.2, 2: 0.9}), 0.3)}


@pytest.mark.parametrize("name", MODELS)
def test_the_moves_add_up_to_the_exact_marginals(name):
    graph, model = decorated(KITE, 2), MODELS[name]
    question, start = (graph, model, None, 4), mixed_start(graph, model, 1)
    moves = dv.outbreaks(*question, initial=start, runs=RUNS, rng=1)
    state = np.zeros((5, RUNS, 4), dtype=int)
    for t, rows in moves.groupby("t"):
        state[t:, rows.run, rows.node] = rows.state.map(model.states.index).to_numpy(int)
    shares = np.eye(len(model.states))[state].mean(axis=1)
    sampled = dv.Marginals(shares, tuple(graph), tuple(model.states), RUNS)
    assert_within_sampling_error(sampled, dv.exact(*question, initial=start))
    causes = moves.dropna()
    assert all(graph.has_edge(*pair) for pair in set(zip(causes.by, causes.node, strict=True)))


def enumerated_sizes(lam, mu, recovered, steps):
    """Over every history on the kite. A node's state is paired with whether it was ever ill."""

    def options(states, node):
        state, ever = states[node]
        spared = (1 - lam) ** sum(states[other][0] == "I" for other in KITE[node])
        return {
            "S": [(("S", ever), spared), (("I", True), 1 - spared)],
            "I": [(("I", True), 1 - mu), ((recovered, True), mu)],
            "R": [(("R", True), 1)],
        }[state]

    chances = {(("I", True), *[("S", False)] * 3): 1}
    for _ in range(steps):
        before, chances = chances, Counter()
        for states, chance in before.items():
            for picked in product(*(options(states, node) for node in KITE)):
                chances[tuple(s for s, _ in picked)] += chance * prod(p for _, p in picked)
    return np.bincount([sum(ever for _, ever in s) for s in chances], list(chances.values()))


@pytest.mark.parametrize(("model", "recovered"), [(dv.SIR(0.4, 0.3), "R"), (SIS, "S")])
def test_sizes_agree_with_enumeration(model, recovered):
    question, truth = (KITE, model, [0], 4), enumerated_sizes(0.4, 0.3, recovered, 4)
    moves = dv.outbreaks(*question, runs=RUNS, rng=1)
    from_moves = np.bincount(moves.groupby("run").node.nunique())
    for sizes in (dv.simulate(*question, runs=RUNS, rng=1).sizes, from_moves):
        assert sizes.sum() == RUNS
        assert binom.cdf(sizes, RUNS, truth).min() > 1e-6
        assert binom.sf(sizes - 1, RUNS, truth).min() > 1e-6


@pytest.mark.parametrize("name", EQUAL)
def test_sizes_have_the_mean_of_the_marginals_on_any_threads(name):
    question = nx.cycle_graph(300), EQUAL[name], [0, 2], 6
    one, two = (dv.simulate(*question, runs=40_001, rng=1, threads=n) for n in (1, 2))
    assert one.sizes.tolist() == two.sizes.tolist()
    assert one.sizes @ np.arange(301) / one.runs == pytest.approx(
        300 - one.probabilities[-1, :, 0].sum()
    )


def test_the_vaccinated_are_not_reached():
    model = dv.RuleModel.parse("S + I -> I : 0; S -> V : 1")
    assert dv.simulate(KITE, model, [0], runs=5).sizes.tolist() == [0, 5, 0, 0, 0]


def test_the_cause_is_drawn_evenly_from_the_chances_that_fired():
    """Ann alone fires with 0.9 × 0.7, Bob alone with 0.1 × 0.3, and both with 0.9 × 0.3."""
    graph = nx.Graph([("Ann", "Cy", {"p": 0.9}), ("Bob", "Cy", {"p": 0.3})])
    moves = dv.outbreaks(graph, dv.SI("p"), ["Ann", "Bob"], 1, runs=RUNS, rng=1)
    shares = moves.by.value_counts() / RUNS
    assert shares.to_dict() == pytest.approx({"Ann": 0.63 + 0.135, "Bob": 0.03 + 0.135}, abs=0.01)
    assert moves[moves.t == 0].by.isna().all()


@pytest.mark.parametrize(
    ("model", "has_cause"),
    [
        (dv.Threshold(1, 0, 1), True),
        (dv.Threshold(1, 0, 2), False),
        (dv.RFIM(1, 1), False),
        (dv.SI(0, 0, 1), False),
    ],
)
def test_a_move_with_no_single_cause_has_none(model, has_cause):
    moves = dv.outbreaks(nx.path_graph(3), model, [0, 2], 1, rng=1)
    assert moves[moves.t == 1].by.notna().tolist() == [has_cause]


def test_a_seed_keeps_its_runs_however_many_follow():
    few, more = (dv.outbreaks("karate", SIS, [0], runs=runs, rng=4) for runs in (2, 5))
    assert few.equals(more[more.run < 2])
    with pytest.raises(dv.LimitError, match="runs"):
        dv.outbreaks("facebook-like", SIS, [1], runs=10**9)


@pytest.mark.parametrize("first", [0, -1, 2**70])
def test_huge_labels_are_not_rounded(first):
    labels = [first, 2**63 + 1, 2**63 + 2, 2**63 + 3]
    moves = dv.outbreaks(nx.path_graph(labels), dv.SI(1), [first])
    assert moves.node.tolist() == labels
    assert moves.by.tolist()[1:] == labels[:-1]
