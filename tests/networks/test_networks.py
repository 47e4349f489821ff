import networkx as nx
import numpy as np
import pandas as pd
import pytest
from cases import decorated, partly_one_way, seeds
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import dmpviz as dv
from dmpviz.networks.bundled import BUNDLED, MESSAGES_FILE, bundled_layout
from dmpviz.networks.generators import GENERATORS
from dmpviz.networks.layout import layout
from dmpviz.networks.structure import loop_count, short_loop_share


def test_karate_club():
    network = dv.load_network("karate")
    assert network.nodes == tuple(range(34))
    assert not network.directed
    assert nx.utils.edges_equal(network.to_networkx().edges, nx.karate_club_graph().edges)


@pytest.mark.parametrize(("directed", "edges"), [(None, 13_838), (False, 13_838), (True, 20_296)])
def test_facebook_like_network(directed, edges):
    graph = dv.load_network("facebook-like", directed).to_networkx()
    assert list(graph) == list(range(1, 1900))
    assert graph.is_directed() == bool(directed)
    assert graph.number_of_edges() == edges
    assert graph.size("messages") == 59_835


def test_message_times_are_kept():
    times = pd.to_datetime(pd.read_csv(MESSAGES_FILE).time, unit="s")
    assert (str(times.min()), str(times.max())) == ("2004-04-15 14:56:00", "2004-10-26 07:52:00")


@given(seed=seeds, directed=st.booleans())
def test_a_graph_survives_the_round_trip(seed, directed):
    graph = nx.gnm_random_graph(9, 12, seed=seed)
    graph = decorated(partly_one_way(graph, seed) if directed else graph, seed)
    network = dv.load_network(graph)
    assert nx.utils.graphs_equal(network.to_networkx(), graph)
    assert np.array_equal(network.sender[network.reverse], network.receiver)
    assert np.array_equal(network.receiver[network.reverse], network.sender)


def test_direction_can_be_switched():
    assert len(dv.load_network(nx.path_graph(3), directed=True).edges) == 4
    both_ways = nx.DiGraph([(0, 1, {"p": 0.1, "q": 1}), (1, 0, {"p": 0.2, "q": 1})])
    merged = dv.load_network(dv.load_network(both_ways), directed=False)
    assert dv.solve(merged, dv.SI("q"), [1], 1)["I"][1, 0] == 1
    with pytest.raises(dv.InputError, match=r"is \(0.1, 0.2\)"):
        dv.solve(merged, dv.SI("p"), [0])


def test_self_loops_are_dropped_with_a_warning():
    with pytest.warns(UserWarning, match="1 self-loop"):
        assert len(dv.load_network(nx.Graph([(0, 0), (0, 1)])).edges) == 1


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(dv.InputError, match="karate, les-miserables, facebook-like"):
        dv.load_network("karat")


@pytest.mark.parametrize("kind", sorted(set(GENERATORS) - {"lattice"}))
def test_generators_are_seeded(kind):
    first, again, other = (dv.generate_network(kind, seed=seed).edges for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("kind", GENERATORS)
def test_generators_work_at_the_ends_of_their_sliders(kind):
    size, *others = GENERATORS[kind].parameters
    for count in (size.low, size.high):
        for end in ("low", "high"):
            settings = {parameter.name: getattr(parameter, end) for parameter in others}
            network = dv.generate_network(kind, **{size.name: count}, **settings)
            assert network.nodes == tuple(range(count**2 if kind == "lattice" else count))


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"nodes": 11, "degree": 3}, "even"), ({"nodes": 5}, "from 10"), ({"size": 9}, "'size'")],
)
def test_impossible_generator_settings(settings, message):
    with pytest.raises(dv.InputError, match=message):
        dv.generate_network("regular", **settings)


def test_loops_are_counted():
    parts = nx.lollipop_graph(3, 1), nx.cycle_graph(4), nx.cycle_graph(5)
    network = dv.load_network(nx.disjoint_union_all(parts))
    assert loop_count(network) == 3
    assert short_loop_share(network) == 7 / 13
    assert loop_count(dv.generate_network("tree")) == 0


@pytest.mark.parametrize("graph", [nx.empty_graph(9), nx.star_graph(30), nx.path_graph(2)])
def test_layout_keeps_nodes_apart(graph):
    positions = layout(dv.load_network(graph))
    assert np.abs(positions).max() <= 1
    assert pdist(positions).min() > 0.1


@pytest.mark.parametrize("name", BUNDLED)
def test_shipped_layouts_put_neighbours_close(name):
    positions, (tails, heads) = bundled_layout(name), dv.load_network(name).edges.T
    edge_length = np.linalg.norm(positions[tails] - positions[heads], axis=1).mean()
    assert edge_length < 0.7 * pdist(positions).mean()
