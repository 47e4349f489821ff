from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from cases import EQUAL

import dmpviz as dv
from dmpviz.base.progress import ignore_progress
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.problem import pose
from dmpviz.studies.intervention import scoring
from dmpviz.studies.intervention.task import Task

SIR = dv.SIR(0.6, 0.4)


def reached(graph, sources):
    return (1 - dv.exact(graph, SIR, sources, 3)["S"][-1]).sum()


@pytest.mark.parametrize("seed", range(4))
def test_on_small_trees_the_choices_are_the_best_there_are(seed):
    tree = nx.random_labeled_tree(8, seed=seed)
    best = max(reached(tree, pair) for pair in combinations(tree, 2))
    assert reached(tree, dv.choose_sources(tree, SIR, 2, steps=3)) == pytest.approx(best)

    def left(removed):
        return reached(tree.subgraph(set(tree) - set(removed)), [0, 1])

    least = min(map(left, combinations(range(2, 8), 2)))
    assert left(dv.choose_vaccinees(tree, SIR, 2, sources=[0, 1], steps=3)) == pytest.approx(least)


def test_a_ring_round_the_source_is_found_though_no_single_node_helps():
    graph = nx.complete_graph(30)
    graph.add_edges_from((30, node) for node in (3, 4, 5))
    assert set(dv.choose_vaccinees(graph, dv.SI(1), 3, [30], effort=0.01)) == {3, 4, 5}


def test_sources_spread_out_where_hubs_sit_together():
    graph = nx.disjoint_union(nx.complete_graph(8), nx.star_graph(5))
    assert {node < 8 for node in dv.choose_sources(graph, dv.SI(0.9), 2, 2)} == {True, False}


@pytest.mark.parametrize("name", EQUAL)
def test_every_model_gets_k_different_nodes(name):
    graph, shares = nx.petersen_graph(), []
    assert len(set(dv.choose_sources(graph, EQUAL[name], 3, 2, progress=shares.append))) == 3
    assert shares == sorted(shares) and shares[-1] == 1
    assert len(set(dv.choose_vaccinees(graph, EQUAL[name], 3, [0], 2)) - {0}) == 3


def test_the_ends_of_k():
    path = nx.path_graph(3)
    assert dv.choose_sources(path, SIR, 0) == []
    assert set(dv.choose_sources(path, SIR, 3)) == {0, 1, 2}
    with pytest.raises(dv.InputError, match="k must be a whole number from 0 to 2"):
        dv.choose_vaccinees(path, SIR, 3, [0])


def test_monte_carlo_scores_a_removal_like_the_smaller_network():
    graph = nx.petersen_graph()
    task = Task(pose(dv.load_network(graph), SIR, [0], None, 3), removes=True)
    scores = [
        scoring.score(task, [1, 7], 2000, seed, Budget(1e9), ignore_progress) for seed in range(60)
    ]
    errors = np.array([s.reached for s in scores]) - reached(
        graph.subgraph(set(graph) - {1, 7}), [0]
    )
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(scores[0].stderr, rel=0.3)


@pytest.mark.parametrize(
    ("hubs", "removes", "level"), [(8, False, "win"), (8, True, "loss"), (10.1, False, "tie")]
)
def test_the_conclusion_admits_a_loss(hubs, removes, level):
    sizes = {scoring.OURS: 10, scoring.HUBS: hubs, scoring.RANDOM: 9, scoring.NOBODY: 20}
    scores = {name: scoring.Score([name], [size], 0.1, None) for name, size in sizes.items()}
    assert scoring.conclusion(scores, removes)[0] == level


def test_monte_carlo_finds_the_vaccinees_that_dmp_misses():
    graph, model = nx.les_miserables_graph(), dv.SIR(0.15, 0.3)

    def left(**more):
        removed = dv.choose_vaccinees(graph, model, 3, ["Valjean"], **more)
        rest = graph.subgraph(set(graph) - set(removed))
        return (1 - dv.simulate(rest, model, ["Valjean"], runs=40_000, rng=7)["S"][-1]).sum()

    assert left(runs=1000, rng=1) < 38.2 < 39.5 < left()


@pytest.mark.parametrize("k", [1, 2, 5])
def test_with_runs_the_choice_is_the_best_on_a_small_loopy_graph_and_follows_its_seed(k):
    graph = nx.lollipop_graph(3, 2) if k == 5 else nx.lollipop_graph(4, 3)
    chosen = dv.choose_sources(graph, SIR, k, steps=3, runs=2000, rng=1)
    best = max(reached(graph, nodes) for nodes in combinations(graph, k))
    assert reached(graph, chosen) == pytest.approx(best)
    assert chosen == dv.choose_sources(graph, SIR, k, steps=3, runs=2000, rng=1)
