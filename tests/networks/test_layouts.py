import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import dmpviz as dv
from dmpviz.networks.bundled import bundled_layout
from dmpviz.networks.layout import layout
from dmpviz.networks.layout.rings import in_rings
from dmpviz.networks.structure import component_of


def assert_apart(positions, part):
    """The gap between any two parts is wider than that between a typical node and its nearest."""
    usual_gap = np.median(KDTree(positions).query(positions, k=2)[0][:, 1])
    for one in np.unique(part):
        inside, outside = positions[part == one], positions[part != one]
        assert cdist(inside, outside).min() > usual_gap
        assert not ((outside >= inside.min(axis=0)) & (outside <= inside.max(axis=0))).all(1).any()


def test_villages_are_drawn_apart():
    villages = [nx.connected_watts_strogatz_graph(20 + n, 6, 0.3, seed=n) for n in range(25)]
    network = dv.load_network(nx.disjoint_union_all([*villages, nx.empty_graph(30)]))
    positions = layout(network)
    assert_apart(positions, component_of(network))
    assert np.ptp(positions, axis=0).min() > 1.3  # they fill the picture


def test_the_shipped_layout_has_its_small_components_outside_the_large_one():
    assert_apart(bundled_layout("facebook-like"), component_of(dv.load_network("facebook-like")))


def test_a_town_is_drawn_by_its_schools_and_workplaces():
    town = dv.generate_network("town")
    positions, columns = layout(town), town.node_columns
    for school in set(columns["school"]) - {None}:
        is_pupil = np.array([own == school for own in columns["school"]])
        pupils = positions[is_pupil]
        radius = np.linalg.norm(pupils - pupils.mean(axis=0), axis=1).max()
        assert cdist([pupils.mean(axis=0)], positions[~is_pupil]).min() > radius


@given(st.integers(1, 80), st.floats(0, 0.3), st.booleans(), st.integers(1, 4), st.integers(0, 99))
def test_each_node_is_in_the_ring_of_its_distance(size, density, directed, count, seed):
    graph = nx.gnp_random_graph(size, density, seed=seed, directed=directed)
    sources = list(range(min(count, size)))
    usual = np.random.default_rng(seed).uniform(-1, 1, (size, 2))
    rings = in_rings(dv.load_network(graph), sources, usual)
    hops = nx.multi_source_dijkstra_path_length(graph, sources)
    found = np.searchsorted(rings.borders, np.linalg.norm(rings.positions, axis=1))
    assert [rings.names[at] for at in found] == [str(hops.get(n, "∞")) for n in graph]
    assert not KDTree(rings.positions).query_pairs(0.01)


def test_the_last_ring_holds_the_rest_of_a_long_path():
    network = dv.load_network(nx.path_graph(100))
    assert in_rings(network, [0], layout(network)).names[-2:] == ["39", "40+"]


def test_without_sources_there_are_no_rings():
    usual = bundled_layout("karate")
    assert in_rings(dv.load_network("karate"), [], usual) is usual


@pytest.mark.parametrize("kind", ["graphml", "html"])
def test_rings_go_into_exports(kind, tmp_path):
    result = dv.solve("karate", dv.SIR(0.3, 0.2), sources=[16])
    dv.animate("karate", result, layout="rings").save(path := tmp_path / f"rings.{kind}")
    if kind == "html":
        assert '"names": ["0", "1", "2", "3", "4", "5"]' in path.read_text(encoding="utf-8")
        return
    graph = nx.read_graphml(path)
    radius = [np.hypot(node["x"], node["y"]) for node in graph.nodes.values()]
    hops = nx.shortest_path_length(nx.karate_club_graph(), 16)
    assert (np.diff([hops[node] for node in np.argsort(radius)]) >= 0).all()
