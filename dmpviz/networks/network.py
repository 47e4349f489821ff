"""A network in the form that the solvers read."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np

from dmpviz.arrays import Ints
from dmpviz.checks import shown
from dmpviz.errors import InputError

# Attribute name -> one value for each node or edge, with None where it is missing.
Columns = Mapping[str, Sequence[Any]]


class Network:
    """Nodes and edges, fixed once built. Get one from `load_network` or `generate_network`.

    ``nodes``, ``directed`` and ``to_networkx`` are public; the arrays are the solvers' own.

    Every pair of neighbours has two arcs, ``k→i`` meaning that k acts on i. Arcs are sorted by
    receiver, so those into node i are ``first_arc[i]:first_arc[i + 1]``. ``reverse`` gives the
    opposite arc, and ``arc_edge`` the arc's row in ``edges``. The arc against a one-way edge has
    ``arc_edge == -1`` and carries rate 0.
    """

    def __init__(
        self,
        nodes: Iterable[Hashable],
        edges: Ints,
        directed: bool,
        node_columns: Columns | None = None,
        edge_columns: Columns | None = None,
    ) -> None:
        """``edges`` holds rows of two node indices, without repeats or self-loops."""
        self.nodes = tuple(nodes)
        if not self.nodes:
            raise InputError("The graph is empty. A network needs at least one node.")
        self.directed = directed
        self.edges = edges
        self.node_columns = node_columns or {}
        self.edge_columns = edge_columns or {}

        size = len(self.nodes)
        tail, head = edges.T
        # np.unique keeps the first of equal keys, so a listed edge wins over a filled-in reverse.
        keys, row = np.unique(np.append(head * size + tail, tail * size + head), return_index=True)
        self.receiver: Ints = keys // size
        self.sender: Ints = keys % size
        self.reverse: Ints = np.searchsorted(keys, self.sender * size + self.receiver)
        self.first_arc: Ints = np.searchsorted(self.receiver, np.arange(size + 1))
        against = -1 if directed else row - len(edges)
        self.arc_edge: Ints = np.where(row < len(edges), row, against)

    @property
    def arc_count(self) -> int:
        return len(self.sender)

    @cached_property
    def most_arcs(self) -> int:
        """The highest number of arcs into one node."""
        return int(np.diff(self.first_arc).max())

    @cached_property
    def degree(self) -> Ints:
        """How many nodes each node acts on."""
        return np.bincount(self.sender[self.arc_edge >= 0], minlength=len(self.nodes))

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return {label: index for index, label in enumerate(self.nodes)}

    def index_of(self, label: Hashable, role: str = "node") -> int:
        try:
            return self._index[label]
        except (KeyError, TypeError):
            examples = ", ".join(shown(node) for node in self.nodes[:3])
            raise InputError(
                f"Unknown {role} {shown(label)}. The network has {len(self.nodes):,} nodes, "
                f"with labels such as {examples}."
            ) from None

    def to_networkx(self) -> nx.Graph:
        """A new ``Graph`` or ``DiGraph`` with the same labels, order and attributes."""
        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(
            (label, _row(self.node_columns, index)) for index, label in enumerate(self.nodes)
        )
        graph.add_edges_from(
            (self.nodes[tail], self.nodes[head], _row(self.edge_columns, index))
            for index, (tail, head) in enumerate(self.edges.tolist())
        )
        return graph

    def __reduce__(self) -> tuple[type["Network"], tuple[object, ...]]:
        """Workers get the edges and rebuild the arcs, which are five times the size."""
        return Network, (
            self.nodes,
            self.edges,
            self.directed,
            self.node_columns,
            self.edge_columns,
        )

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Network: {len(self.nodes):,} nodes, {len(self.edges):,} {kind} edges>"


def _row(columns: Columns, index: int) -> dict[str, Any]:
    return {name: values[index] for name, values in columns.items() if values[index] is not None}
