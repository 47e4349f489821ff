import networkx as nx
import numpy as np
import pytest
from brute_force import brute_force
from cases import (
    as_rules,
    assert_every_solver_finds,
    assert_same,
    decorated,
    mixed_start,
    rule_models,
    seeds,
    trees,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import dmpviz as dv
from dmpviz.models.duration import Duration
from dmpviz.models.vary import numbers_of, varied

parse = dv.RuleModel.parse
TABLE = Duration({1: 0.2, 3: 0.5, 4: 0.3})
MODELS = {
    "sir": dv.SIR("a", TABLE),
    "seir": dv.SEIR(0.6, Duration(2), Duration(2.4, sd=1)),
    "changing": dv.SIR(
        dv.Schedule({0: 0.5, 2: "a"}), dv.Schedule({0: Duration(4), 1: "own", 3: Duration(2)})
    ),
    "rumor that tires": parse("S + I -> I : 0.6; I + I -> R : 0.3; I -> R : after {2: .5, 3: .5}"),
    "fair": parse(
        "ties: random; S + I -> I : 0.5; S -> V : after {2: 0.4, 4: 0.6}; I -> V : 0.3;"
        "I -> R : after 2"
    ),
    "threshold": dv.Threshold(0.7, TABLE, 2),
}
durations = st.dictionaries(st.integers(1, 4), st.floats(0.1, 1), min_size=1).map(
    lambda table: Duration({steps: p / sum(table.values()) for steps, p in table.items()})
)


def test_a_node_is_ill_for_exactly_so_many_steps():
    result = dv.solve(nx.path_graph(2), dv.SIR(0.1, Duration(3)), [0], 5)
    assert result["I"][:, 0].tolist() == [1, 1, 1, 0, 0, 0]
    assert result["S"][-1, 1] == pytest.approx(0.9**3)
    assert result.states == ("S", "I", "R")


@pytest.mark.parametrize("graph", [nx.star_graph(3), nx.cycle_graph(3)], ids=["tree", "loop"])
@pytest.mark.parametrize("name", MODELS)
def test_every_solver_agrees_with_brute_force(name, graph):
    graph, model = decorated(graph, 3), MODELS[name]
    start = mixed_start(graph, model, 1)
    truth = brute_force(graph, model, start, 5)
    assert_every_solver_finds(truth, graph, model, start, nx.is_tree(graph))


@settings(max_examples=40)
@given(trees(4), rule_models(scheduled=True), st.data(), seeds)
def test_dmp_is_exact_on_trees(tree, plain, data, seed):
    source = data.draw(st.integers(0, len(plain.states) - 2))
    rules = list(plain.rules)
    timed = dv.Rule(plain.states[source], plain.states[source + 1], data.draw(durations))
    rules.insert(data.draw(st.integers(0, len(rules))), timed)
    model = dv.RuleModel(plain.states, rules, ties=data.draw(st.sampled_from(["first", "random"])))
    start = mixed_start(tree, model, seed)
    truth = brute_force(tree, model, start, 4)
    assert_same(dv.solve(tree, model, None, 4, initial=start), truth, 1e-12)


@pytest.mark.parametrize("branches", [2, 5, 40])
@pytest.mark.parametrize("name", [name for name in MODELS if name != "threshold"])
def test_branches_go_on_from_their_nodes_ages(name, branches):
    question = decorated(nx.balanced_tree(2, 2), 5), MODELS[name], [3], 9
    assert_same(
        dv.solve(*question, method="branched", branches=branches), dv.solve(*question), 1e-12
    )


def test_the_schemes_agree_on_a_network_with_loops():
    model = dv.SIR(0.1, Duration(6, sd=2))
    quick = dv.solve("karate", model, [0], 40)
    assert_same(dv.solve("karate", as_rules(model), [0], 40), quick, 1e-12)
    short = dv.solve("karate", model, [0], 12, method="pair")
    assert short.probabilities == pytest.approx(quick.probabilities[:13], abs=1e-12)


@pytest.mark.parametrize("method", ["dmp", "pair", "mean-field", "degree-mean-field", "well-mixed"])
def test_a_geometric_duration_is_a_plain_rate(method):
    timed, plain = (
        dv.solve("karate", dv.SIR(0.2, mu), [0], 8, method=method)
        for mu in (Duration(4, sd=12**0.5), 0.25)
    )
    assert_same(timed, plain, 1e-7)


def test_rules_that_lead_back_start_the_count_again():
    model = parse("S + I -> I : 0.6; I -> S : after {1: 0.3, 2: 0.7}", reversible=True)
    graph = nx.path_graph(3)
    start = mixed_start(graph, model, 2)
    truth, question = brute_force(graph, model, start, 5), (graph, model, None, 5)
    assert_same(dv.exact(*question, initial=start), truth, 1e-12)
    assert_same(dv.solve(*question, initial=start, method="trajectories"), truth, 1e-12)
    assert_same(dv.simulate(*question, initial=start, runs=50_000, rng=1), truth, 0.01)


@pytest.mark.parametrize("solver", [dv.solve, dv.simulate])
def test_a_long_wait_is_not_taken_for_the_end(solver):
    result = solver(nx.path_graph(3), dv.SEIR(1, Duration(300), Duration(40)), [0], None)
    assert result["R"][-1].tolist() == [1, 1, 1]
    assert result.steps == 642


def test_an_immune_node_outlasts_a_duration():
    network = dv.load_network(nx.path_graph(3)).with_immune([1])
    model = parse("S + I -> I : 0.5; S -> V : after 2")
    for solver in (dv.solve, dv.exact, dv.simulate):
        assert solver(network, model, [0], 4)["V"][-1].tolist() == [0, 0, 1]


@settings(max_examples=60)
@given(st.floats(2, 40), st.floats(0, 1))
def test_a_gamma_keeps_its_mean_and_deviation(mean, share):
    sd = 0.5 + share * min(mean, 20)
    chances = Duration(mean, sd=sd).chances
    steps = np.arange(1, len(chances) + 1)
    assert chances.sum() == pytest.approx(1)
    assert chances @ steps == pytest.approx(mean, rel=0.01)
    assert (chances @ (steps - mean) ** 2) ** 0.5 == pytest.approx(sd, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((0,), "from 1 to 1,000, not 0"),
        ((10**9,), "from 1 to 1,000"),
        ((float("nan"),), "not nan"),
        (("5",), "a number of steps, or a table"),
        ((True,), "a number of steps, or a table"),
        ((5.2,), "whole number of steps, not 5.2. For a mean, also give an sd of at least 0.4"),
        ((5, -1), "sd must be"),
        ((5.5, 0.1), "the sd is at least 0.5"),
        ((1, 1), "that mean needs sd 0"),
        ((2, 50), "within 1% and end by step 1,000"),
        (({},), "must sum to 1, not 0"),
        (({3: 0.2, 4: 0.7},), "must sum to 1, not 0.9"),
        (({0: 1},), "whole number from 1"),
        (({2: 1.5, 3: -0.5},), "lasting 2 steps"),
        (({2: 1}, 1), "takes no sd"),
    ],
)
def test_bad_durations_are_explained(arguments, words):
    with pytest.raises(dv.InputError, match=words):
        Duration(*arguments)


def test_a_contact_takes_no_duration():
    with pytest.raises(
        dv.InputError, match="cannot be Duration, which is for a move that needs no"
    ):
        dv.SIR(Duration(3), 0.2)
    with pytest.raises(dv.InputError, match="column 14: a duration is for a rule without contact"):
        parse("S + I -> I : after 3")


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        ("after 5", Duration(5)),
        ("ill = after 5.2 sd 2", Duration(5.2, sd=2)),
        ("after 6 ± 2", Duration(6, sd=2)),
        ("after {4: 0.8, 3: 0.2}", Duration({3: 0.2, 4: 0.8})),
        ("after = 0.3", 0.3),
        ("after; I -> Q : after = 0.3", 0.3),
        ("after = after 2", Duration(2)),
    ],
)
def test_typed_durations(text, rate):
    assert parse(f"S + I -> I : 0.1; I -> R : {text}").rules[1].rate == rate


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("after 0", "column 10: A Duration in steps must be"),
        ("after 2.5", "whole number of steps"),
        ("after 1e999", "not inf"),
        ("after 5 sd", "a standard deviation should stand here"),
        ("after {3: 0.5, 3: 0.5}", "3 is listed twice"),
        ("after {3: 1", "the rule ends"),
        ("after days = 5", "as in days = after 5"),
        ("after", "give after a value"),
    ],
)
def test_bad_typed_durations_are_explained(text, words):
    with pytest.raises(dv.InputError, match=words):
        parse(f"I -> R : {text}")


def test_its_numbers_can_be_varied():
    model = dv.SIR(0.1, Duration(6, sd=2))
    assert numbers_of(model) == {"lam": 0.1, "mu.mean": 6, "mu.sd": 2}
    assert varied(model, {"mu.mean": 4.5}).mu == Duration(4.5, sd=2)
    with pytest.raises(dv.InputError, match=r"Choose from: mu\.mean, mu\.sd"):
        varied(model, {"mu": 0.3})
