"""Against the likelihood from its definition, on a small graph with loops."""

from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize, minimize_scalar

import dmpviz as dv
from dmpviz.studies.fit import by_sampling
from tests.brute_posterior import brute_posterior, by_tests, each_as_source

LOOPS = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)])
RIVALS = "S + A -> A : a = {}; S + B -> B : 0.5; A -> B : b = {}; ties: random"
SIS = "S + I -> I : a = {}; I -> S : b = {}"
MODELS = {
    "sir": dv.SIR,
    "rumor": dv.Rumor,
    "duration": lambda a, b: dv.SEIR(a, b, dv.Duration({1: 0.5, 2: 0.5})),
    "schedule": lambda a, b: dv.SI(dv.Schedule({0: a, 2: b})),
    "fair": lambda a, b: dv.RuleModel.parse(RIVALS.format(a, b)),
    "sis": lambda a, b: dv.RuleModel.parse(SIS.format(a, b), reversible=True),
}


def table(*rows):
    return pd.DataFrame(rows, columns=["node", "t", "state"])


def likelihood(model, weigh, steps=3):
    return brute_posterior(LOOPS, model, each_as_source(LOOPS, model)[:1], steps, weigh)[1]


def following(moves, states):
    """Every node is in the state of its last row."""
    entered = {(row.node, row.t): row.state for row in moves.itertuples()}

    def weigh(t, before, now):
        return all(now[n] == entered.get((n, t), before[n] if t else states[0]) for n in LOOPS)

    return weigh


@pytest.mark.parametrize("name", MODELS)
def test_with_every_move_seen_it_finds_the_peak_and_the_profile_interval(name):
    build, model = MODELS[name], MODELS[name](0.5, 0.4)
    moves = dv.outbreaks(LOOPS, model, [0], 4, runs=4, rng=2)
    found = dv.fit(LOOPS, model, moves=moves, steps=4, recorded=model.states)
    runs = [following(run, model.states) for _, run in moves.groupby("run")]

    def depth(*rates):
        return -sum(np.log(likelihood(build(*rates), weigh, 4) + 1e-300) for weigh in runs)

    best = minimize(lambda x: depth(*x), [0.4, 0.4], bounds=[(1e-9, 1 - 1e-9)] * 2)
    assert found.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    assert found.table.estimate.tolist() == pytest.approx(best.x, abs=1e-3)
    low = found.table.low.iloc[0]
    profile = minimize_scalar(lambda other: depth(low, other), bounds=(1e-9, 1 - 1e-9))
    assert 2 * (profile.fun - best.fun) == pytest.approx(3.8415, abs=2e-3)


@pytest.mark.parametrize(("name", "error"), [("sir", 0), ("rumor", 0.1)])
def test_with_tests_it_gives_the_posteriors_quantiles(name, error):
    rows, model = [(3, 2, "I"), (1, 1, "S"), (0, 3, "R"), (2, 3, "I")], MODELS[name](0.5, 0.5)
    found = dv.fit(LOOPS, model, [0], tests=table(*rows), error=error, rng=1)
    middles, weigh = (np.arange(12) + 0.5) / 12, by_tests(rows, model.states, error)
    surface = [likelihood(MODELS[name](*rates), weigh) for rates in product(middles, middles)]
    surface = np.reshape(surface, (12, 12)) / np.sum(surface)
    for axis, (_, row) in zip((1, 0), found.table.iterrows(), strict=True):
        below = np.append(0, surface.sum(axis).cumsum())
        shares = np.interp(row.to_numpy(), np.linspace(0, 1, 13), below)
        assert shares == pytest.approx([0.5, 0.025, 0.975], abs=0.02)
    assert found.is_reliable and found.log_likelihood is None


def onsets():
    moves = dv.outbreaks("karate", dv.SIR(0.3, 0.2), [0], 6, runs=1, rng=1)
    return {"moves": moves[moves.state == "I"], "steps": 6}


def test_a_seed_gives_one_result_on_any_number_of_threads():
    one, three = (dv.fit("karate", dv.SIR(0.5, 0.5), **onsets(), rng=4, threads=n) for n in (1, 3))
    assert one.samples.equals(three.samples)


def test_populations_that_disagree_work_longer_and_then_say_so(monkeypatch):
    monkeypatch.setattr(by_sampling, "_SWEEPS", 4)
    monkeypatch.setattr(by_sampling, "_MOST_SPREAD", 0)
    with pytest.warns(RuntimeWarning, match="unreliable: its independent populations disagree"):
        found = dv.fit(LOOPS, dv.SIR(0.5, 0.5), [0], tests=table((3, 2, "I")), rng=1)
    assert not found.is_reliable
    assert len(found.samples) == 4 * (4 * 32) * (2 * 4 * 4)


def test_an_estimate_may_be_zero_and_a_rate_without_data_is_reported():
    found = dv.fit(
        LOOPS, dv.Rumor(0.5, 0.3), moves=table((0, 0, "I")), steps=5, recorded=["I", "R"]
    )
    assert found.table.loc["lam"].tolist() == pytest.approx([0, 0, -np.expm1(-1.92073 / 10)], 1e-4)
    assert found.uninformed == ("alpha",) and np.isnan(found.table.estimate["alpha"])
    assert (found.model, "nothing about alpha" in str(found)) == (dv.Rumor(0, 0.3), True)


def test_layers_and_a_changing_network_count_only_the_contacts_that_took_place():
    rows = [("a", "b", "home", day) for day in range(4)] + [
        ("a", "c", "work", day) for day in (0, 3)
    ]
    edges = pd.DataFrame(rows, columns=["source", "target", "setting", "time"])
    network = dv.load_network(edges, layers="setting", step_length=1)
    moves = table(("a", 0, "I"), ("b", 4, "I"), ("c", 4, "I"))
    found = dv.fit(
        network, dv.SI(dv.ByLayer({"home": 0.1, "work": 0.1})), moves=moves, free=["lam"]
    )
    assert found.table.estimate.to_dict() == pytest.approx({"lam.home": 1 / 4, "lam.work": 1 / 2})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"moves": table((0, 0, "I"), (3, 1, "I"))}, "Node 3 cannot be in I at step 1.*outside"),
        ({"moves": table((9, 1, "I"))}, "Unknown node 9"),
        ({"moves": table((0, 1, "X"))}, "Unknown state 'X'"),
        ({"moves": table((0, 0, "I"), (1, 1, "R"), (1, 2, "I"))}, "node 1 are out of order"),
        ({"moves": None}, "fit needs observations"),
        ({"free": ["beta"]}, "'beta' cannot be fitted. Choose from: lam"),
        ({"free": ["mu.mean"], "model": dv.SIR(0.5, dv.Duration(2))}, "given, but not fitted"),
        ({"model": dv.Threshold(1, 0, 2)}, "need a rule model"),
    ],
)
def test_refusals(change, words):
    with pytest.raises(dv.InputError, match=words):
        dv.fit(LOOPS, **{"model": dv.SIR(0.5, 0.5), "moves": table((0, 0, "I"))} | change)


def test_oversized_work_is_refused_and_progress_can_stop_it():
    with pytest.raises(dv.LimitError, match="Observations of 34 nodes"):
        dv.fit("karate", dv.SIR(0.5, 0.5), moves=onsets()["moves"], steps=10**9)

    def stop(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        dv.fit("karate", dv.SIR(0.5, 0.5), **onsets(), progress=stop)
