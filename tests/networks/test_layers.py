import io
import itertools
import math
import pickle

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dmpviz as dv
from dmpviz.networks.contacts import Contacts, Ending, Lasting
from dmpviz.networks.edits import Edit, edited
from dmpviz.networks.layers import Layers, cliques, layer_bits
from dmpviz.networks.network import Network


def members(network):
    return {
        name: {
            frozenset(str(network.nodes[end]) for end in edge)
            for edge in network.edges[network.layers.holds(name)]
        }
        for name in network.layer_names
    }


def pairs_sharing(values):
    return {
        frozenset((str(a), str(b)))
        for a, b in itertools.combinations(range(len(values)), 2)
        if values[a] == values[b] and values[a] not in (None, "")
    }


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(*[st.sampled_from([None, "", "a", "b", 3])] * 2), min_size=1, max_size=9))
def test_cliques_join_exactly_those_who_share_a_group(people):
    groups = dict(zip(("home", "club"), map(list, zip(*people, strict=True)), strict=True))
    edges, layers = cliques(groups, math.inf)
    expected = {name: pairs_sharing(values) for name, values in groups.items()}
    assert members(Network(range(len(people)), edges, False, layers=layers)) == expected
    assert len(edges) == len(expected["home"] | expected["club"])


def test_a_group_past_the_limit_is_refused_by_name_before_it_is_built():
    groups = {"home": np.arange(200_000.0) // 2, "city": np.full(200_000, 7.0)}
    with pytest.raises(dv.LimitError, match="'7' in 'city', whose 200,000 members"):
        cliques(groups, 1e6)


def test_a_column_of_layers_needs_a_name_in_every_row_and_few_names():
    names, bits = layer_bits(np.array([2.0, 1.0, 2.0]), "kind")
    assert (names, bits.tolist()) == (("2", "1"), [1, 2, 1])
    with pytest.raises(dv.InputError, match="Row 2 of the edges has no layer in 'kind'"):
        layer_bits(["home", " ", "work"], "kind")
    with pytest.raises(dv.LimitError, match="33 layers"):
        layer_bits(np.arange(33.0), "kind")


def test_a_contact_acts_in_its_own_layer_only():
    names, bits = layer_bits(["home", "work", "work", "home"], "kind")
    edge_of, times = np.array([0, 0, 1, 0]), np.array([0.0, 1, 1, 2])
    lasting = Lasting(np.array([0.0, 2, 1, 2]), Ending.INCLUDED)
    contacts = Contacts.cut(edge_of, times, 1, False, lasting, layer_bits=bits)
    layers = Layers.of_rows(names, bits, edge_of, 2)
    network = Network("abc", np.array([[0, 1], [1, 2]]), False, contacts=contacts, layers=layers)
    active = {x: [network.active_in(x, t).nonzero()[0].tolist() for t in range(4)] for x in names}
    assert active == {"home": [[0], [], [0], []], "work": [[], [0, 1], [0], []]}
    with pytest.raises(dv.InputError, match=r"Unknown layer 'hom'\. Choose from: home, work"):
        network.active_in("hom", 0)


@pytest.mark.parametrize("seed", range(3))
def test_a_towns_layers_are_the_cliques_of_its_columns(seed):
    town = dv.generate_network("town", nodes=120, school_size=9, workplace_size=4, seed=seed)
    assert members(town) == {name: pairs_sharing(v) for name, v in town.node_columns.items()}
    school, work = town.node_columns["school"], town.node_columns["workplace"]
    assert not any(a and b for a, b in zip(school, work, strict=True))
    assert 7 <= school.count("S1") <= 9
    assert 3 <= work.count("W1") <= 4


def test_layers_survive_pickling_cutting_off_and_networkx():
    town = dv.generate_network("town", nodes=60)
    file = io.BytesIO()
    nx.write_graphml(town.to_networkx(), file)
    copies = [
        pickle.loads(pickle.dumps(town)),
        town.without([3]),
        dv.load_network(town.to_networkx()),
        dv.load_network(town.to_networkx(), directed=True),
        dv.load_network(nx.parse_graphml(file.getvalue().decode())),
    ]
    for copy in copies:
        assert members(copy) == members(town)
        assert not copy.edge_columns


def test_edits_keep_the_layers_and_their_own_values():
    layers = Layers(("home", "work", "club"), np.array([3, 2, 4]), {"work": {"hours": [8, 6]}})
    edges = np.array([[0, 1], [1, 2], [2, 3]])
    network = Network("abcd", edges, False, None, {"hours": [1, 6, 2]}, layers=layers)
    after = edited(network, [Edit.parse("remove:d"), Edit.parse("add:a,c")])
    ab, bc, ac = map(frozenset, ("ab", "bc", "ac"))
    assert members(after) == {"home": {ab}, "work": {ab, bc}, "club": set(), "added": {ac}}
    assert after.layer_names == ("home", "work", "club", "added")
    assert [after.layer_column(name, "hours") for name in ("home", "work")] == [[1], [8, 6]]
