import networkx as nx
import numpy as np
import pytest

import dmpviz as dv

RUMOR = dv.Rumor(0.3, 0.2)


def result(first_state, nodes=("a", "b"), runs=None):
    p = np.array([first_state])
    return dv.Marginals(np.stack([p, 1 - p], axis=2), nodes, ("S", "I"), runs)


def test_errors_and_noise_floor_by_hand():
    row = dv.compare(result([0.6, 0.7]), result([0.5, 1.0], runs=100)).iloc[0]
    floor = np.sqrt(2 * 0.25 / (np.pi * 100)) / 2
    assert row.tolist() == pytest.approx([0, "S", 0.2, 0.3, floor])


def test_nodes_are_matched_by_label():
    frame = dv.compare(result([0.1, 0.9]), result([0.9, 0.1], nodes=("b", "a")))
    assert (frame[["max_error", "noise_floor"]] == 0).all(axis=None)


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (result([0.5, 0.5], nodes=("a", "c")), "nodes"),
        (dv.solve(nx.path_graph("ab"), dv.SI(0.1), ["a"], 3), "steps"),
        (dv.solve(nx.path_graph("ab"), RUMOR, ["a"], 0), "states"),
        (np.zeros(3), "two solver results"),
    ],
)
def test_results_of_different_questions_are_refused(other, message):
    with pytest.raises(dv.InputError, match=message):
        dv.compare(result([0.5, 0.5]), other)


def test_on_a_tree_the_error_is_the_noise_floor():
    question = nx.balanced_tree(3, 3), dv.SIR(0.6, 0.3), [0], 6
    dmp = dv.solve(*question)
    frames = [dv.compare(dmp, dv.simulate(*question, rng=seed)) for seed in range(40)]
    error, floor = (np.mean([f[name] for f in frames]) for name in ("mean_error", "noise_floor"))
    assert error == pytest.approx(floor, rel=0.1)


@pytest.mark.parametrize(("source", "error"), [(0, 0.006), (16, 0.13)])
def test_the_source_decides_the_error_on_the_karate_club(source, error):
    question = "karate", RUMOR, [source], 10
    frame = dv.compare(dv.solve(*question), dv.simulate(*question, runs=100_000, rng=1))
    assert frame.query("t == 10 and state == 'S'").mean_error.item() == pytest.approx(
        error, rel=0.2
    )
