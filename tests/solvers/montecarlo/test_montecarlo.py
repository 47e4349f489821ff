import networkx as nx
import numpy as np
import pytest
from cases import (
    EQUAL,
    UNEQUAL,
    assert_within_sampling_error,
    decorated,
    mixed_start,
    partly_one_way,
    rule_models,
    seeds,
)
from hypothesis import given

import dmpviz as dv


@pytest.mark.parametrize("name", EQUAL)
@pytest.mark.parametrize("models", [EQUAL, UNEQUAL], ids=["equal", "unequal"])
@pytest.mark.parametrize("directed", [False, True])
def test_agrees_with_enumeration_on_loops(name, models, directed):
    graph = nx.wheel_graph(6)
    graph, model = decorated(partly_one_way(graph, 4) if directed else graph, 2), models[name]
    for start in ({"sources": [1]}, {"initial": mixed_start(graph, model, 3)}):
        sampled = dv.simulate(graph, model, steps=5, runs=200_001, rng=1, **start)
        assert_within_sampling_error(sampled, dv.exact(graph, model, steps=5, **start))


@given(model=rule_models(), seed=seeds)
def test_any_rules_agree_with_enumeration(model, seed):
    graph = decorated(nx.complete_graph(4), seed)
    question = {"initial": mixed_start(graph, model, seed), "steps": 4}
    sampled = dv.simulate(graph, model, runs=20_000, rng=seed, **question)
    assert_within_sampling_error(sampled, dv.exact(graph, model, **question))


def test_more_than_255_contacts_are_all_counted():
    sampled = dv.simulate(nx.star_graph(600), dv.SI(0.001), range(1, 601), 1, runs=20_000, rng=1)
    assert sampled["I"][1, 0] == pytest.approx(1 - 0.999**600, abs=0.015)


def test_small_rates_are_not_rounded():
    sampled = dv.simulate(nx.empty_graph(1000), dv.SI(0, nu=2e-6), steps=10, runs=20_000, rng=1)
    assert 300 < sampled["I"][-1].sum() * sampled.runs < 500  # 400 ± 20


@pytest.mark.parametrize("rate", [3e-6, 1 - 3e-6, 2.5 / 2**16])
def test_chances_finer_than_the_first_16_bits_are_kept(rate):
    pairs = nx.Graph((2 * i, 2 * i + 1) for i in range(500))
    sampled = dv.simulate(pairs, dv.SI(rate), range(0, 1000, 2), 1, runs=200_000, rng=1)
    infected, trials = round(sampled["I"][1, 1::2].sum() * sampled.runs), 500 * sampled.runs
    assert infected == pytest.approx(trials * rate, abs=4 * np.sqrt(trials * rate * (1 - rate)))


def test_a_seed_gives_one_result_on_any_number_of_threads():
    def run(rng, threads):
        model = EQUAL["rumor"]
        return dv.simulate("facebook-like", model, [1], runs=3000, rng=rng, threads=threads)

    one, three, reseeded = run(7, 1), run(7, 3), run(8, 3)
    assert np.array_equal(one.probabilities, three.probabilities)
    assert np.array_equal(one.share_stderr, three.share_stderr)
    assert not np.array_equal(one.probabilities, reseeded.probabilities)


@pytest.mark.parametrize("runs", [1, 511, 513])
def test_exactly_the_runs_asked_for_are_counted(runs):
    counts = dv.simulate("karate", EQUAL["sir"], [0], runs=runs, rng=1).probabilities * runs
    np.testing.assert_allclose(counts, np.rint(counts), rtol=0, atol=1e-9)
    assert (np.rint(counts).sum(axis=2) == runs).all()


def test_error_bars_match_the_spread_between_seeds():
    results = [dv.simulate("karate", EQUAL["sir"], [16], runs=500, rng=s) for s in range(300)]
    final = np.array([result["S"][-1] for result in results])
    share_stderr = np.mean([result.share_stderr[-1, 0] for result in results])
    node_stderr = np.mean([result.stderr[-1, 0, 0] for result in results])
    assert final.mean(axis=1).std() == pytest.approx(share_stderr, rel=0.15)
    assert final[:, 0].std() == pytest.approx(node_stderr, rel=0.15)
