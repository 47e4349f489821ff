"""DataFrames, matrices, multigraphs and igraph's graphs, where a network is wanted."""

from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from samples import GRAPH
from scipy import sparse

import dmpviz as dv

NUMBERED = nx.convert_node_labels_to_integers(GRAPH)
ONE_WAY = nx.DiGraph([(0, 1, {"weight": 2}), (1, 2, {"weight": 3})])


@pytest.mark.parametrize(
    ("source", "graph"),
    [
        (nx.to_pandas_edgelist(GRAPH), GRAPH),
        (nx.to_pandas_edgelist(NUMBERED).iloc[:, ::-1], NUMBERED),
        (pd.DataFrame(list(NUMBERED.edges(data="weight"))), NUMBERED),
        (nx.to_pandas_adjacency(GRAPH).iloc[:, ::-1], GRAPH),
        (nx.to_pandas_adjacency(ONE_WAY), ONE_WAY),
        (pd.DataFrame(nx.to_numpy_array(NUMBERED)), NUMBERED),
        (nx.to_numpy_array(NUMBERED), NUMBERED),
        (nx.to_numpy_array(ONE_WAY), ONE_WAY),
        (nx.to_scipy_sparse_array(NUMBERED), NUMBERED),
        (sparse.lil_matrix(nx.to_numpy_array(ONE_WAY)), ONE_WAY),
        (nx.MultiGraph(GRAPH), GRAPH),
        (nx.MultiDiGraph(ONE_WAY), ONE_WAY),
    ],
    ids=range(12),
)
def test_an_object_gives_its_graph_with_its_own_labels(source, graph):
    read = dv.load_network(source).to_networkx()
    assert nx.utils.graphs_equal(read, graph) and read.is_directed() == graph.is_directed()
    assert set(map(type, read)) == set(map(type, graph))
    first = next(iter(graph))
    assert dv.solve(source, dv.SI(1), [first], 1)["I"][1].sum() == 1 + len(graph[first])


def test_a_multigraph_is_merged_as_a_file_is():
    graph = nx.MultiGraph([(0, 1, {"w": 1}), (1, 0, {"w": 2}), (1, 1)])
    with pytest.warns(UserWarning, match="1 self-loop"):
        merged = dv.load_network(graph, repeats="sum").to_networkx()
    assert list(merged.edges(data=True)) == [(0, 1, {"w": 3, "count": 2})]


def test_a_frame_with_times_and_gaps():
    times = pd.to_datetime(["2024-01-01", "2024-01-02", "2024-01-04"])
    frame = pd.DataFrame({"when": times, "who": [1, 2, 2], "met": [2, np.nan, 3]})
    with pytest.raises(dv.AmbiguityError, match="row 1 lacks an end"):
        dv.load_network(frame)
    network = dv.load_network(frame, blanks="skip", step_length="1 day")
    assert (repr(network.nodes), network.contacts.step.tolist()) == ("(1, 2, 3)", [0, 3])


class Sequence(dict):
    def attributes(self):
        return list(self)


def test_an_igraph_graph_is_known_by_what_it_can_do():
    graph = SimpleNamespace(
        vs=Sequence(name=["a", "b", "c"], mu=[0.1, None, 0.3]),
        es=Sequence(weight=[1, 2]),
        vcount=lambda: 3,
        get_edgelist=lambda: [(1, 0), (1, 0)],
        is_directed=lambda: True,
    )
    read = dv.load_network(graph, repeats="max").to_networkx()
    assert dict(read.nodes(data="mu")) == {"a": 0.1, "b": None, "c": 0.3}
    assert (list(read.edges(data="weight")), read.is_directed()) == ([("b", "a", 2)], True)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.ones((3, 2)), "must be square.*format='edges'"),
        (np.eye(2) * 1j, "real numbers"),
        (np.zeros((0, 0)), "empty"),
        (pd.DataFrame(), "empty"),
        (pd.DataFrame({"a": [1]}), "two ends"),
        (nx.to_pandas_adjacency(GRAPH).rename(columns={"7": "8"}), "'7' is on one side only"),
        (pd.DataFrame([[1, 2], [2, 3]]), "matrix or a list of edges"),
    ],
    ids=range(7),
)
def test_what_is_no_network_is_explained(source, message):
    with pytest.raises(dv.InputError, match=message):
        dv.load_network(source)
