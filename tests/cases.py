"""Questions to put to the solvers."""

import networkx as nx
import numpy as np
from hypothesis import strategies as st
from scipy.stats import binom

import dmpviz as dv

# Rates name the attributes that `decorated` puts on a graph.
UNEQUAL = {
    "si": dv.SI("a", "b", "own"),
    "sir": dv.SIR("a", "own"),
    "rumor": dv.Rumor("a", "b"),
    "rumor-stiflers": dv.Rumor("a", "b", "c"),
    "four-state": dv.FourState("a", "b", "c"),
    "seir": dv.SEIR("a", "own", 0.3),
    "threshold": dv.Threshold("a", "own", 2),
    "rfim": dv.RFIM("a", 0.3, "field", 1.7),
}
EQUAL = {
    "si": dv.SI(0.3, 0.05, 0.02),
    "sir": dv.SIR(0.4, 0.3),
    "rumor": dv.Rumor(0.4, 0.3),
    "rumor-stiflers": dv.Rumor(0.4, 0.3, 0.2),
    "four-state": dv.FourState(0.5, 0.3, 0.4),
    "seir": dv.SEIR(0.5, 0.6, 0.3),
    "threshold": dv.Threshold(0.6, 0.2, 2),
    "rfim": dv.RFIM(0.5, 0.6, dv.Gaussian(0.7, 3), 2),
}


def decorated(graph, seed):
    """A copy with random rates, of which about a quarter are exactly 0 or 1."""
    rng, graph = np.random.default_rng(seed), graph.copy()

    def rate():
        return float(np.clip(rng.uniform(-0.15, 1.15), 0, 1))

    for *_, data in graph.edges(data=True):
        data.update(a=rate(), b=rate(), c=rate())
    for _, data in graph.nodes(data=True):
        data.update(own=rate(), field=rng.normal())
    return graph


def mixed_start(graph, model, seed):
    weights = [2.0] + [0.5] * (len(model.states) - 1)
    return np.random.default_rng(seed).dirichlet(weights, len(graph))


def partly_one_way(graph, seed):
    rng, directed = np.random.default_rng(seed), nx.DiGraph()
    directed.add_nodes_from(graph)
    for u, v in graph.edges:
        directed.add_edges_from([[(u, v)], [(v, u)], [(u, v), (v, u)]][rng.integers(3)])
    return directed


def as_rules(model):
    """The same model, in the form that always takes the general solver."""
    return dv.RuleModel(model.states, model.rules)


def assert_same(first, second, tolerance):
    np.testing.assert_allclose(first.probabilities, second.probabilities, rtol=0, atol=tolerance)


seeds = st.integers(0, 2**32)


@st.composite
def trees(draw, max_nodes=6):
    seed = draw(seeds)
    tree = nx.random_labeled_tree(draw(st.integers(2, max_nodes)), seed=seed)
    if draw(st.booleans()):
        tree = partly_one_way(tree, seed)
    return decorated(tree, seed)


def rates(on_edges, scheduled):
    steady = st.sampled_from([0.35, 1, 0, *(["a", "b"] if on_edges else ["own"])])
    if not scheduled:
        return steady
    later = st.dictionaries(st.integers(1, 4), steady, max_size=3)
    return st.builds(lambda first, rest: dv.Schedule({0: first, **rest}), steady, later)


@st.composite
def rule_models(draw, scheduled=False, reversible=False, ties="first"):
    states = "ABCD"[: draw(st.integers(2, 3 if reversible else 4))]
    rules = []
    for _ in range(draw(st.integers(int(scheduled or reversible), 4))):
        source = draw(st.integers(0, len(states) - 2))
        target = draw(st.integers(source + 1, len(states) - 1))
        if reversible and draw(st.booleans()):
            source, target = target, source
        contact = draw(st.sampled_from([None, *states]))
        rate = draw(rates(bool(contact), scheduled))
        rules.append(dv.Rule(states[source], states[target], rate, contact))
    return dv.RuleModel(list(states), rules, reversible, ties)


def assert_within_sampling_error(sampled, truth):
    """Each count must lie in the central 1 − 2e-8 of its binomial distribution."""
    counts, p = np.rint(sampled.probabilities * sampled.runs), truth.probabilities
    assert binom.cdf(counts, sampled.runs, p).min() > 1e-8
    assert binom.sf(counts - 1, sampled.runs, p).min() > 1e-8


def frequencies(moves, like, runs):
    """The table of `outbreaks`, as marginals of the same shape as ``like``."""
    state = np.zeros((like.steps + 1, runs, len(like.nodes)), dtype=int)
    for t, rows in moves.groupby("t"):
        nodes, states = rows.node.map(like.nodes.index), rows.state.map(like.states.index)
        state[t:, rows.run, nodes.astype(int)] = states.to_numpy(int)
    shares = np.stack([(state == a).mean(axis=1) for a in range(len(like.states))], axis=2)
    return dv.Marginals(shares, like.nodes, like.states, runs)


def assert_every_solver_finds(truth, network, model, initial, is_tree=True):
    """On a graph with loops, branched DMP gets all the branches that it can use."""
    question, start = (network, model, None, truth.steps), {"initial": initial}
    assert_same(dv.exact(*question, **start), truth, 1e-12)
    if is_tree:
        assert_same(dv.solve(*question, **start), truth, 1e-12)
    if not isinstance(model, dv.Threshold):
        branches = 8 if is_tree else 20_000
        assert_same(
            dv.solve(*question, **start, method="branched", branches=branches), truth, 1e-12
        )
    assert_within_sampling_error(dv.simulate(*question, **start, runs=20_000, rng=1), truth)
    moves = dv.outbreaks(*question, **start, runs=3000, rng=1)
    assert_within_sampling_error(frequencies(moves, truth, 3000), truth)
