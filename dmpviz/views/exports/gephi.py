"""Marginals as GEXF or GraphML, with the network and its layout, for Gephi."""

import io
import re
from collections.abc import Mapping

import networkx as nx
import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.errors import LimitError
from dmpviz.networks.network import Network, as_floats, weight_column
from dmpviz.solvers.marginals import Marginals

MAX_VALUES = 1_500_000  # probabilities and edges; the XML is built in memory
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NAME_TOKEN = re.compile(r"[A-Za-z0-9._:-]+")  # what GraphML's schema allows in an id
# The writer would take columns of these names for the format's own fields.
_FIELDS = {
    "id",
    "key",
    "label",
    "type",
    "start",
    "end",
    "source",
    "target",
    "spells",
    "slices",
    "viz",
}
_SPREAD = 500  # Gephi's nodes are about ten units wide


def check_size(network: Network, results: Mapping[str, Marginals]) -> None:
    size = len(network.edges) + sum(result.probabilities.size for result in results.values())
    if size > MAX_VALUES:
        raise LimitError(
            f"GEXF and GraphML take up to {MAX_VALUES:,} probabilities and edges, and this result "
            f"has {size:,}. Use CSV, or fewer steps."
        )


def to_gexf(network: Network, positions: Floats, results: Mapping[str, Marginals]) -> bytes:
    """Each probability is one attribute that changes along Gephi's timeline.

    ``results`` maps a prefix for the attributes' names to a result.
    """
    graph = _bare_graph(network, results, any_id=True)
    graph.graph["mode"] = "dynamic"
    for node, (_, data) in enumerate(graph.nodes(data=True)):
        x, y = (positions[node] * [_SPREAD, -_SPREAD]).tolist()
        data["viz"] = {"position": {"x": x, "y": y, "z": 0.0}}
        for prefix, result in results.items():
            for state, curve in zip(
                result.states, result.probabilities[:, node].T.tolist(), strict=True
            ):
                # Gephi's intervals include both ends, so they must not touch.
                data[_text(f"{prefix}({state})")] = [
                    (p, float(t), t + 0.999) for t, p in enumerate(curve)
                ]
    file = io.BytesIO()
    nx.write_gexf(graph, file)
    return file.getvalue()


def to_graphml(network: Network, positions: Floats, results: Mapping[str, Marginals]) -> bytes:
    """GraphML has no time, so each step is an attribute of its own."""
    graph = _bare_graph(network, results, any_id=False)
    for node, (_, data) in enumerate(graph.nodes(data=True)):
        data["x"], data["y"] = (positions[node] * [_SPREAD, -_SPREAD]).tolist()
        for prefix, result in results.items():
            for t, row in enumerate(result.probabilities[:, node].tolist()):
                for state, p in zip(result.states, row, strict=True):
                    data[_text(f"{prefix}({state}) t={t}")] = p
    file = io.BytesIO()
    nx.write_graphml_xml(graph, file)
    return file.getvalue()


def _bare_graph(network: Network, results: Mapping[str, Marginals], any_id: bool) -> nx.Graph:
    check_size(network, results)
    labels = [_text(node) for node in network.nodes]
    fit = len(set(labels)) == len(labels) and all(
        map(bool if any_id else _NAME_TOKEN.fullmatch, labels)
    )
    ids = labels if fit else [f"n{node}" for node in range(len(labels))]
    graph = nx.DiGraph() if network.directed else nx.Graph()
    graph.add_nodes_from((key, {"label": label}) for key, label in zip(ids, labels, strict=True))
    columns = _edge_numbers(network)
    for edge, (tail, head) in enumerate(network.edges.tolist()):
        known = {name: float(c[edge]) for name, c in columns.items() if np.isfinite(c[edge])}
        graph.add_edges_from([(ids[tail], ids[head], known)])
    return graph


def _edge_numbers(network: Network) -> dict[str, Floats]:
    """The weight under the name that Gephi knows, and as many other columns of numbers as fit."""
    columns = {}
    if (weight := weight_column(network.edge_columns)) is not None:
        columns["weight"] = as_floats(network.edge_columns[weight])
    for name, column in network.edge_columns.items():
        has_room = (len(columns) + 1) * len(network.edges) <= MAX_VALUES
        if has_room and np.isfinite(values := as_floats(column)).any():
            columns.setdefault(_text(f"edge {name}" if name in _FIELDS else name), values)
    return columns


def _text(value: object) -> str:
    return _NOT_IN_XML.sub("\ufffd", str(value))
