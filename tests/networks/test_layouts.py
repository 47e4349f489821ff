import networkx as nx
import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import dmpviz as dv
from dmpviz.networks.bundled import bundled_layout
from dmpviz.networks.layout import layout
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
