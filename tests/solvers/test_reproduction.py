import networkx as nx
import numpy as np
import pytest
from cases import decorated, partly_one_way, seeds
from hypothesis import given, settings
from hypothesis import strategies as st

import dmpviz as dv
from dmpviz.models.duration import Duration
from dmpviz.solvers.problem import pose
from dmpviz.studies.reproduction import reproduction_number, reproduction_text

parse = dv.RuleModel.parse
REGULAR = nx.random_regular_graph(5, 30, seed=1)


def written_out(graph, weight):
    """The matrix from its definition. ``weight`` may give a block for kinds of cases."""
    arcs = list(graph.to_directed().edges)
    blocks = [
        [np.atleast_2d(weight(k, i)) * (via == k and start != i) for start, via in arcs]
        for k, i in arcs
    ]
    return np.linalg.eigvals(np.block(blocks)).real.max()


def transmits(model, state):
    """DMP's chance, on a lone edge, that the far end is ever moved."""
    return 1 - dv.solve(nx.path_graph(2), model, None, 400, initial={0: state})["S"][-1, 1]


@pytest.mark.parametrize(
    ("model", "chance"),
    [
        (dv.SIR(0.3, 0.2), 0.3 / 0.44),
        (dv.SIR(0.1, Duration(5)), 1 - 0.9**5),
        (dv.SEIR(0.1, Duration(3, sd=1), Duration({1: 0.5, 2: 0.5})), 0.145),
        (dv.SEIR(0.1, 0, 0.5), 0),
        (dv.SI(0.01, 0.2, 0.1), 1),
        (dv.SIR(0, 0), 0),
        (dv.SIR(1e-18, 1e-18), 0.5),
        (dv.Threshold(0.3, 1, dv.Share(0.2)), 0.3),
        (parse("ties: random; S + A -> A : 0.2; S + B -> B : 0.3; A -> R : 1; B -> R : 1"), 0.3),
        (parse("S + I -> Q : 0.2; I -> R : 1"), 0),
    ],
)
def test_on_a_regular_graph_it_is_the_other_neighbours_times_the_chance(model, chance):
    assert reproduction_number(REGULAR, model) == pytest.approx(4 * chance)


@pytest.mark.parametrize("ties", ["first", "random"])
def test_a_course_with_several_ways(ties):
    rules = (
        "S + I -> E : 0.2; S + A -> E : 0.05; E -> A : 0.3; E -> I : after 3; A -> R : 0.2;"
        "I -> Q : after 2 sd 1; I -> A : 0.4"
    )
    model = parse(rules, ties=ties)
    assert reproduction_number(REGULAR, model) == pytest.approx(4 * transmits(model, "E"))


def test_two_kinds_of_case_that_beget_each_other():
    rules = "S + A -> A : 0.2; S + A -> B : 0.5; S + B -> A : 0.3; A -> R : 1; B -> R : 1"
    graph = nx.krackhardt_kite_graph()
    expected = written_out(graph, lambda k, i: [[0.2, 0.3], [0.8 * 0.5, 0]])
    assert reproduction_number(graph, parse(rules, ties="first")) == pytest.approx(expected)


@settings(max_examples=60)
@given(st.integers(3, 9), st.integers(2, 14), st.booleans(), seeds)
def test_it_is_the_leading_eigenvalue(nodes, edges, directed, seed):
    graph = nx.gnm_random_graph(nodes, edges, seed=seed)
    graph = decorated(partly_one_way(graph, seed) if directed else graph, seed)

    def weight(k, i):
        lam, mu = graph.edges[k, i]["a"], graph.nodes[k]["own"]
        return lam and lam / (lam + mu - lam * mu)

    found = reproduction_number(graph, dv.SIR("a", "own"))
    assert found == pytest.approx(written_out(graph, weight), abs=1e-7)


def test_a_long_ring_gives_the_geometric_mean():
    ring, rates = nx.cycle_graph(2000), np.random.default_rng(1).uniform(0.4, 0.6, 2000)
    nx.set_edge_attributes(ring, dict(zip(ring.edges, rates, strict=True)), "p")
    expected = np.exp(np.log(rates).mean())
    assert reproduction_number(ring, dv.SIR("p", 1)) == pytest.approx(expected, rel=1e-8)


def test_without_loops_it_is_zero():
    assert reproduction_number(nx.path_graph(20_000), dv.SIR(1, 0.5)) == 0
    assert reproduction_number(nx.empty_graph(3), dv.SIR(1, 0.5)) == 0


def test_immune_nodes_are_as_good_as_gone():
    graph, model = nx.karate_club_graph(), dv.SIR(0.3, 0.2)
    immune = reproduction_number(dv.load_network(graph).with_immune([0, 33]), model)
    graph.remove_nodes_from([0, 33])
    assert immune == pytest.approx(written_out(graph, lambda k, i: 0.3 / 0.44))


def test_a_schedule_gives_the_rates_of_a_step():
    model = dv.SIR(dv.Schedule({0: 0.5, 4: 0.1, 30: 0.2}), 1)
    assert reproduction_number(REGULAR, model, step=9) == pytest.approx(0.4)
    assert reproduction_text(pose(dv.load_network(REGULAR), model, [0], None, 10)) == (
        "R = 2.00 → 0.40"
    )


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (dv.Rumor(0.3, 0.2), r"I \+ I -> R, a case's course depends on its neighbours"),
        (dv.Threshold(0.3, 0.2, 2), "threshold model"),
        (dv.RFIM(), "RFIM"),
        (parse("S + I -> I : 0.3; I -> S : 0.2", reversible=True), "leads back"),
        (parse("S -> I : 0.3"), "No rule lets a case move a neighbour out of S"),
    ],
)
def test_it_says_where_it_is_not_defined(model, words):
    with pytest.raises(dv.InputError, match=f"not defined here.*{words}"):
        reproduction_number(REGULAR, model)
    assert not reproduction_text(pose(dv.load_network(REGULAR), model, [], None, 5))


def test_a_changing_network_has_none():
    with pytest.raises(dv.InputError, match="a network that does not change"):
        reproduction_number(dv.load_network("facebook-like", step_length="7d"), dv.SIR(0.3, 0.2))
