"""A network in the form that the solvers read."""

import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import networkx as nx
import numpy as np

from dmpviz.base.arrays import Flags, Floats, Ints
from dmpviz.base.checks import counted, is_number, shown
from dmpviz.base.errors import InputError
from dmpviz.networks.columns import Column, Columns, row_at, value_at
from dmpviz.networks.contacts import Contacts
from dmpviz.networks.immunity import pick_immune
from dmpviz.networks.layers import Layers
from dmpviz.networks.report import Report

__all__ = ["Aliases", "Column", "Columns", "Network", "as_floats", "value_at", "weight_column"]

_WEIGHTS = ("weight", "weights", "w", "gewicht", "strength", "value")


@dataclass(frozen=True)
class Aliases:
    """Other names under which a file's labels and node columns are found, such as earlier ones."""

    labels: Mapping[str, str] = field(default_factory=dict)
    node_columns: Mapping[str, str] = field(default_factory=dict)

    def label(self, text: str) -> str:
        text = unicodedata.normalize("NFC", text)
        return self.labels.get(text, text)


class Network:
    """Nodes and edges, fixed once built. Get one from `load_network` or `generate_network`.

    ``nodes``, ``directed``, ``layer_names``, ``report``, ``with_immune`` and ``to_networkx`` are
    public; the arrays are the solvers'.

    Every pair of neighbours has two arcs, ``k→i`` meaning that k acts on i. Arcs are sorted by
    receiver, so those into node i are ``first_arc[i]:first_arc[i + 1]``. ``reverse`` gives the
    opposite arc, and ``arc_edge`` the arc's row in ``edges``. The arc against a one-way edge has
    ``arc_edge == -1`` and carries rate 0. With ``contacts``, so does an edge while it is idle.
    """

    def __init__(
        self,
        nodes: Iterable[Hashable],
        edges: Ints,
        directed: bool,
        node_columns: Columns | None = None,
        edge_columns: Columns | None = None,
        contacts: Contacts | None = None,
        layers: Layers | None = None,
    ) -> None:
        """``edges`` holds rows of two node indices, without repeats or self-loops."""
        self.nodes = tuple(nodes)
        if not self.nodes:
            raise InputError("The graph is empty. A network needs at least one node.")
        self.directed = directed
        self.edges = edges
        self.node_columns = node_columns or {}
        self.edge_columns = edge_columns or {}
        self.contacts = contacts
        self.layers = layers
        self.report: Report | None = None  # of a network that was read from a file
        self.aliases = Aliases()
        self.immune: Flags | None = None  # by node, if any is

        size = len(self.nodes)
        tail, head = edges.T
        # np.unique keeps the first of equal keys, so a listed edge wins over a filled-in reverse.
        keys, row = np.unique(np.append(head * size + tail, tail * size + head), return_index=True)
        self.receiver: Ints = keys // size
        self.sender: Ints = keys % size
        # Every arc has its reverse, so sorting by sender lists the reverses in the arcs' order.
        self.reverse: Ints = np.argsort(self.sender * size + self.receiver)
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
        is_plain = self.report is not None and isinstance(label, int | np.integer | str)
        if is_plain and label not in self._index:  # a file's labels are text
            label = str(label) if str(label) in self._index else self.aliases.label(str(label))
        try:
            return self._index[label]
        except (KeyError, TypeError):
            examples = ", ".join(shown(node) for node in self.nodes[:3])
            raise InputError(
                f"Unknown {role} {shown(label)}. The network has {len(self.nodes):,} nodes, "
                f"with labels such as {examples}."
            ) from None

    def node_column_name(self, name: str) -> str:
        """The name that a node column has now."""
        return name if name in self.node_columns else self.aliases.node_columns.get(name, name)

    @property
    def layer_names(self) -> tuple[str, ...]:
        return () if self.layers is None else self.layers.names

    def active_in(self, layer: str, step: int) -> Flags:
        """For each edge, whether it acts in this layer in this step."""
        layers = self._layers_with(layer)
        if self.contacts is None:
            return layers.holds(layer)
        active = np.zeros(len(self.edges), dtype=np.bool_)
        active[self.contacts.active(step, layers.bit(layer))] = True
        return active & layers.holds(layer)

    def layer_column(self, layer: str, name: str) -> Column:
        """An edge column's values in one layer, for the edges of that layer in their order."""
        layers = self._layers_with(layer)
        if name in (own := layers.columns.get(layer, {})):
            return own[name]
        column, edges = self.edge_columns[name], np.flatnonzero(layers.holds(layer))
        return column[edges] if isinstance(column, np.ndarray) else [column[int(e)] for e in edges]

    def _layers_with(self, layer: str) -> Layers:
        if self.layers is None:
            raise InputError(f"Unknown layer {shown(layer)}. The network has no layers.")
        return self.layers

    def without(self, nodes: Sequence[int]) -> "Network":
        """With the nodes of these indices cut off. The arrays keep their shape, so it is quick."""
        gone = np.zeros(len(self.nodes), dtype=np.bool_)
        gone[list(nodes)] = True
        rest = object.__new__(Network)
        vars(rest).update(vars(self))
        vars(rest).pop("degree", None)
        rest.arc_edge = np.where(gone[self.sender] | gone[self.receiver], -1, self.arc_edge)
        return rest

    def with_immune(
        self,
        nodes: Iterable[Hashable] = (),
        *,
        share: float = 0,
        by: str = "random",
        spared: Iterable[Hashable] = (),
        rng: int | np.random.Generator | None = None,
    ) -> "Network":
        """The same network, in which these nodes too stay in the first state and act on nobody.

        So does a ``share`` of all nodes, picked ``by`` ``"random"`` draw or as the ``"hubs"``, from
        those that are not ``spared``.
        """
        is_list = isinstance(nodes, Iterable) and not isinstance(nodes, str | bytes | Mapping)
        labels = list(nodes) if is_list else []
        if not is_list or any(isinstance(label, bool | np.bool_) for label in labels):
            raise InputError(f"with_immune takes a list of node labels, not {shown(nodes)}.")
        immune = np.zeros(len(self.nodes), np.bool_) if self.immune is None else self.immune.copy()
        immune[[self.index_of(label, "immune node") for label in labels]] = True
        left_out = [self.index_of(label, "spared node") for label in spared]
        immune[pick_immune(self.degree, share, by, left_out, rng)] = True
        protected = object.__new__(Network)
        vars(protected).update(vars(self), immune=immune if immune.any() else None)
        return protected

    def to_networkx(self) -> nx.Graph:
        """A new ``Graph`` or ``DiGraph`` with the same labels, order and attributes.

        An edge in the layer ``school`` has the attribute ``"layer:school"``, which is ``True``.
        The graph does not say who is immune.
        """
        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(
            (label, row_at(self.node_columns, index)) for index, label in enumerate(self.nodes)
        )
        marks = self.layers.edge_attributes() if self.layers else [{}] * len(self.edges)
        graph.add_edges_from(
            (self.nodes[tail], self.nodes[head], row_at(self.edge_columns, index) | marks[index])
            for index, (tail, head) in enumerate(self.edges.tolist())
        )
        graph.graph.update(self.layers.graph_attributes() if self.layers else {})
        return graph

    def __reduce__(self) -> tuple[type["Network"], tuple[object, ...], dict[str, object]]:
        """Workers get the edges and rebuild the arcs, which are five times the size."""
        return (
            Network,
            (
                self.nodes,
                self.edges,
                self.directed,
                self.node_columns,
                self.edge_columns,
                self.contacts,
                self.layers,
            ),
            {"aliases": Aliases(node_columns=self.aliases.node_columns), "immune": self.immune},
        )

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        time = "" if self.contacts is None else f", changing over {self.contacts.steps:,} steps"
        layers = f" in {counted(len(self.layer_names), 'layer')}" if self.layers else ""
        edges = f"{len(self.edges):,} {kind} edges{layers}"
        return f"<Network: {len(self.nodes):,} nodes, {edges}{time}>"


def as_floats(column: Column) -> Floats:
    """NaN where a value is missing or is no number."""
    if isinstance(column, np.ndarray) and column.dtype != object:
        return column.astype(np.float64, copy=False)
    return np.array([value if is_number(value) else np.nan for value in column], dtype=np.float64)


def weight_column(columns: Columns) -> str | None:
    """The edge column whose name says that it is the weight."""
    names = {str(name).lower(): name for name in columns}
    return next((names[name] for name in _WEIGHTS if name in names), None)
