"""Rates and networks that change in time."""

from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from cases import (
    EQUAL,
    as_rules,
    assert_same,
    assert_within_sampling_error,
    decorated,
    mixed_start,
    rates,
    rule_models,
    seeds,
    trees,
)
from hypothesis import given
from hypothesis import strategies as st

import dmpviz as dv
from benchmarks.measure import peak_bytes
from dmpviz.networks.contacts import Contacts
from dmpviz.solvers.dmp.general import halving
from dmpviz.solvers.methods import scheme_for
from dmpviz.solvers.problem import pose

ON_EDGES, ON_NODES = rates(True, scheduled=True), rates(False, scheduled=True)
SCHEDULED = st.one_of(
    rule_models(scheduled=True),
    st.builds(dv.SIR, ON_EDGES, ON_NODES),
    st.builds(dv.Rumor, ON_EDGES, ON_EDGES),
    st.builds(dv.Threshold, ON_EDGES, ON_NODES, st.integers(1, 3)),
)


@pytest.mark.parametrize("entries", [2**22, 40, 0])
@given(tree=trees(5), model=SCHEDULED, seed=seeds)
def test_any_schedule_is_exact_on_trees(entries, tree, model, seed):
    question = {"initial": mixed_start(tree, model, seed), "steps": 5}
    with patch.object(halving, "DENSE_ENTRIES", entries):
        assert_same(dv.solve(tree, model, **question), dv.exact(tree, model, **question), 1e-12)


@given(model=SCHEDULED, seed=seeds)
def test_monte_carlo_follows_any_schedule(model, seed):
    graph = decorated(nx.complete_graph(4), seed)
    question = {"initial": mixed_start(graph, model, seed), "steps": 5}
    sampled = dv.simulate(graph, model, runs=20_000, rng=seed, **question)
    assert_within_sampling_error(sampled, dv.exact(graph, model, **question))


@pytest.mark.parametrize("solver", [dv.solve, dv.exact, dv.simulate])
def test_a_rate_from_step_t_governs_the_move_out_of_t(solver):
    result = solver(nx.path_graph(2), dv.SI(dv.Schedule({0: 0, 2: 1})), [0], 4)
    assert result["I"][:, 1].tolist() == [0, 0, 0, 1, 1]


@given(st.builds(dv.Rumor, ON_EDGES, ON_EDGES) | st.builds(dv.SIR, ON_EDGES, ON_NODES), seeds)
def test_with_loops_the_quick_schemes_equal_the_general_one(model, seed):
    graph = decorated(nx.wheel_graph(6), seed)
    question = {"initial": mixed_start(graph, model, seed), "steps": 7}
    quick, general = (dv.solve(graph, form, **question) for form in (model, as_rules(model)))
    assert_same(quick, general, 1e-12)


def test_a_sweep_moves_a_schedules_first_rate():
    model = dv.SI(dv.Schedule({0: 0.9, 1: 0}))
    table = dv.sweep(nx.path_graph(2), model, {"lam": [0.2, 0.4]}, [0], 3)
    assert table.query("t == 3 and state == 'S'").dmp.tolist() == pytest.approx([0.4, 0.3])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: dv.Schedule({1: 0.3}), "starts at step 0"),
        (lambda: dv.Schedule({0: 0.3, 2.5: 0}), "step must be a whole number"),
        (lambda: dv.Schedule({0: 0.3, 2: 7}), "at step 2 must be a number from 0 to 1"),
        (lambda: dv.solve("karate", dv.SI(dv.Schedule({0: 0, 99: "x"})), [0]), "attribute 'x'"),
        (lambda: dv.RFIM(dv.Schedule({0: 1})), "takes no Schedule"),
        (lambda: dv.load_network("facebook-like", step_length="soon"), "step_length must be"),
        (lambda: dv.load_network("karate", step_length=1), "has no times"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(dv.InputError, match=message):
        make()


def test_contacts_compound():
    graph = nx.star_graph(3)
    nx.set_edge_attributes(graph, {(0, 1): 0, (0, 2): 1, (0, 3): 2.5}, "w")
    result = dv.solve(graph, dv.SI(dv.PerContact(0.2, "w")), [0], 1)
    assert result["I"][1, 1:].tolist() == pytest.approx([0, 0.2, 1 - 0.8**2.5])


@pytest.mark.parametrize("name", sorted(set(EQUAL) - {"rfim"}))
def test_a_changing_network_equals_its_schedule(name, saved):
    rng, tree = np.random.default_rng(5), nx.random_labeled_tree(6, seed=2)
    active = rng.random((4, 5)) < 0.6
    rows = [
        f"{u},{v},{t}"
        for t in range(4)
        for (u, v), on in zip(tree.edges, active[t], strict=True)
        if on
    ]
    network = dv.load_network(saved("\n".join(["from,to,time", *rows])), step_length=1)
    graph, model = network.to_networkx(), EQUAL[name]
    changes = {}
    for rate in {"lam", "alpha", "beta", "kappa", "epsilon"} & set(vars(model)):
        for t, row in enumerate(active):
            for (u, v), on in zip(tree.edges, row, strict=True):
                if graph.has_edge(str(u), str(v)):
                    graph[str(u)][str(v)][f"{rate}{t}"] = getattr(model, rate) * on
        changes[rate] = dv.Schedule({t: f"{rate}{t}" for t in range(4)} | {4: 0})
    question = {"initial": mixed_start(graph, model, 1), "steps": 6}
    truth = dv.exact(graph, type(model)(**vars(model) | changes), **question)
    assert_same(dv.solve(network, model, **question), truth, 1e-12)
    assert_same(dv.exact(network, model, **question), truth, 1e-12)
    assert_within_sampling_error(dv.simulate(network, model, runs=50_000, rng=1, **question), truth)


def steps_of(saved, times, **options):
    rows = "".join(f"a;n{n};{time}\n" for n, time in enumerate(times))
    contacts = dv.load_network(saved("from;to;date\n" + rows), **options).contacts
    return contacts.step[contacts.edge.argsort()].tolist()


@pytest.mark.parametrize(
    "times",
    [
        ["2024-01-31", "2024-02-01", "2024-02-14"],
        ["2024-01-31T23:59:00Z", "2024-02-01T03:00:00+02:00", "2024-02-14 12:00"],
        ["31/01/2024", "1/2/2024", "14/02/2024"],
        ["1/31/24 11:30 PM", "2/1/24 12:10 AM", "2/14/24 1:00 PM"],
        ["31.01.2024 18:00", "01.02.2024 06:00", "14.02.2024 00:00"],
        ["31 Jan 2024", "Feb 1, 2024", "Wed, 14 Feb 2024 10:00:00 GMT"],
        ["2024/1/31", "2024/2/1", "2024/2/14"],
        [20240131, 20240201, 20240214],
        [202401311200, 202402010000, 202402142359],
        [1706742000, 1706749200, 1707912000],
        [1706742000000, 1706749200000, 1707912000000],
        [45322, 45323.5, 45336],
    ],
    ids=lambda times: str(times[0]),
)
def test_dates_as_people_write_them(times, saved):
    assert steps_of(saved, times, step_length="1 day") == [0, 1, 14]


def test_dates_and_clock_times_in_two_columns(saved):
    path = saved("a b 2020-01-01 23:00:00\nb c 2020-01-02 01:30:00\n")
    assert dv.load_network(path, step_length="1 hour").contacts.step.tolist() == [0, 2]


def test_day_and_month_are_asked_about(saved):
    times = ["01/02/2024", "02/02/2024"]
    with pytest.raises(dv.AmbiguityError, match="day_first=True"):
        steps_of(saved, times, step_length="1d")
    assert steps_of(saved, times, step_length="1d", day_first=True) == [0, 1]
    assert steps_of(saved, times, step_length="1d", day_first=False) == [0, 31]


@pytest.mark.parametrize("bad", ["2024-13-01", "31/02/2024", "soon", "May", ""])
def test_a_bad_time_gets_its_line(bad, saved):
    with pytest.raises(dv.InputError, match="line 3: "):
        steps_of(saved, ["2024-01-20", bad], step_length="1 day")


def test_plain_numbers_are_cut_in_their_own_units(saved):
    assert steps_of(saved, [0, 0.3, 0.79], step_length=0.1) == [0, 3, 7]
    with pytest.raises(dv.InputError, match="plain numbers"):
        steps_of(saved, [1, 2, 9], step_length="1 day")


def test_the_messages_of_the_facebook_like_network_have_their_days():
    network = dv.load_network("facebook-like", directed=True, step_length="1 day")
    assert (network.contacts.steps, network.contacts.moment(0)) == (195, "2004-04-15")
    reached = dv.solve(network, dv.SI(1), [1], 1)["I"][1].nonzero()[0]
    assert [network.nodes[node] for node in reached] == [1, 2]


@pytest.mark.parametrize("solver", [dv.solve, lambda *q: dv.simulate(*q, runs=1, threads=1)])
def test_memory_follows_contacts_and_not_edges_times_steps(solver):
    edges, steps = np.column_stack(np.triu_indices(200, 1)), 300
    contacts = Contacts.cut(np.arange(len(edges)), np.arange(len(edges)) % steps * 1.0, 1, False)
    network = dv.Network(range(200), edges, False, contacts=contacts)
    for model in (dv.SIR(0.3, 0.1), dv.SEIR(0.3, 0.5, 0.1)):
        solver(network, model, [0], 2)  # compiling is not to be counted
        dense = 8 * network.arc_count * steps
        assert peak_bytes(lambda model=model: solver(network, model, [0], steps)) < dense / 5


@pytest.mark.parametrize("network", ["karate", dv.load_network("facebook-like", step_length="1d")])
def test_seir_keeps_the_same_messages_at_every_step(network):
    scheme = scheme_for(pose(dv.load_network(network), dv.SEIR(0.3, 0.5, 0.2), [1], None, 1000))
    assert scheme.family.sizes(3) == scheme.family.sizes(1000)
    assert scheme.cost(1000).seconds == pytest.approx(10 * scheme.cost(100).seconds, rel=0.1)
    assert scheme.exponent == 1
