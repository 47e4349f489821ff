"""From networkx graphs to `Network`."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from dmpviz.networks.layers import layers_of_attributes
from dmpviz.networks.network import Columns, Network


def from_networkx(graph: nx.Graph, directed: bool | None = None) -> Network:
    if directed and not graph.is_directed():
        graph = graph.to_directed(as_view=True)
    elif directed is False and graph.is_directed():
        graph = _merge_directions(graph)

    if loops := nx.number_of_selfloops(graph):
        warnings.warn(f"Ignored {loops} self-loop(s): a node does not act on itself.", stacklevel=3)
    index = {label: position for position, label in enumerate(graph)}
    rows = [(index[u], index[v], data) for u, v, data in graph.edges(data=True)]
    rows = [row for row in rows if row[0] != row[1]]
    attributes = columns_of([row[2] for row in rows])
    layers, edge_columns = layers_of_attributes(graph.graph, attributes, len(rows))
    return Network(
        graph,
        np.array([row[:2] for row in rows], dtype=np.int64).reshape(-1, 2),
        graph.is_directed(),
        columns_of([data for _, data in graph.nodes(data=True)]),
        edge_columns,
        layers=layers,
    )


def columns_of(records: Sequence[Mapping[str, Any]]) -> Columns:
    names = dict.fromkeys(name for record in records for name in record)
    return {name: [record.get(name) for record in records] for name in names}


def _merge_directions(graph: nx.DiGraph) -> nx.Graph:
    """Where u→v and v→u disagree, keep both values as a pair, which no rate accepts."""
    merged = nx.Graph()
    merged.graph.update(graph.graph)
    merged.add_nodes_from(graph.nodes(data=True))
    for u, v, data in graph.edges(data=True):
        merged.add_edge(u, v)
        kept = merged[u][v]
        for name, value in data.items():
            agree = name not in kept or np.array_equal(kept[name], value)
            kept[name] = value if agree else (kept[name], value)
    return merged
