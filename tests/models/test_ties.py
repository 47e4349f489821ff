import warnings
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from brute_force import brute_force
from cases import (
    assert_every_solver_finds,
    assert_same,
    mixed_start,
    rule_models,
    seeds,
    trees,
)
from hypothesis import given, settings

import dmpviz as dv

parse = dv.RuleModel.parse
STRAINS = "S + A -> A : 0.5; S + B -> B : 0.5"
THREE_WAY = "S + A -> A : 0.7; S -> V : 0.3; S + B -> B : 1; S + B -> A : 0.4; A + B -> V : 0.5"


@pytest.mark.parametrize("method", ["dmp", "branched", "pair", "mean-field", "trajectories"])
def test_equal_strains_win_equally_often(method):
    def shares(ties):
        question = nx.path_graph(3), parse(STRAINS, ties=ties), None, 1
        return dv.solve(*question, initial={0: "A", 2: "B"}, method=method).probabilities[1, 1]

    assert shares("first") == pytest.approx([0.25, 0.5, 0.25])
    assert shares("random") == pytest.approx([0.25, 0.375, 0.375])


@pytest.mark.parametrize("graph", [nx.star_graph(3), nx.cycle_graph(3)], ids=["tree", "loop"])
def test_every_solver_draws_fairly(graph):
    model = parse(THREE_WAY, ties="random")
    start = mixed_start(graph, model, 1)
    truth = brute_force(graph, model, start, 3)
    assert_every_solver_finds(truth, graph, model, start, nx.is_tree(graph))


@settings(max_examples=40)
@given(trees(4), rule_models(scheduled=True, ties="random"), seeds)
def test_dmp_is_exact_on_trees(tree, model, seed):
    start = mixed_start(tree, model, seed)
    assert_same(
        dv.solve(tree, model, None, 4, initial=start), brute_force(tree, model, start, 4), 1e-12
    )


def test_the_most_rules_in_a_draw():
    rules = [f"S {'+ A' * (n % 2)} -> {'AB'[n % 3 > 0]} : 0.{n + 2}" for n in range(8)]
    graph, model = nx.path_graph(3), parse(";".join(["ties: random", *rules]))
    start = mixed_start(graph, model, 1)
    assert_every_solver_finds(brute_force(graph, model, start, 2), graph, model, start)
    with pytest.raises(dv.InputError, match="at most 8 rules, and S has 9"):
        parse(";".join([*rules, "S -> A : 0.1"]), ties="random")


def test_the_cause_of_a_move_belongs_to_the_rule_that_won():
    model = parse(STRAINS, ties="random")
    moves = dv.outbreaks(nx.path_graph(3), model, None, 1, initial={0: "A", 2: "B"}, runs=99, rng=1)
    won = moves[moves.t == 1]
    assert np.array_equal(won.by, won.state.map({"A": 0, "B": 2}))


def test_rivals_warn_once_unless_ties_are_stated():
    with pytest.warns(dv.TieWarning, match=r"S \+ A -> A and S \+ B -> B .* first") as caught:
        model = parse(STRAINS)
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        assert replace(model) == parse(STRAINS, ties="first") == parse(f"Ties: First; {STRAINS}")
        parse("S + I -> I : ties = 0.3; S + S -> I : 0.1; S -> V : 0.1")


@pytest.mark.parametrize(
    ("text", "ties", "words"),
    [
        ("", "fair", "Unknown ties 'fair'. Choose from: first, random"),
        ("ties: fair", None, "column 7: ties are first or random, not 'fair'"),
        ("ties: first; ties: random", None, "already first"),
        ("ties: first", "random", "The text says ties: first"),
    ],
)
def test_bad_ties_are_explained(text, ties, words):
    with pytest.raises(dv.InputError, match=words):
        parse(f"{text}; {STRAINS}", ties=ties)
