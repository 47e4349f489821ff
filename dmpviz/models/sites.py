"""Where on a network a rate is laid, and what every kind of rate can do."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self, TypeAlias

import numpy as np

from dmpviz.base.arrays import Flags, Floats
from dmpviz.base.checks import describe_range, shown
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import advice_on_chance
from dmpviz.networks.network import Column, Network, as_floats, value_at

Bounds: TypeAlias = tuple[float, float]
Per: TypeAlias = Literal["edge", "node"]

PROBABILITY: Bounds = (0.0, 1.0)
NOT_NEGATIVE: Bounds = (0.0, math.inf)
ANY: Bounds = (-math.inf, math.inf)


@dataclass(frozen=True)
class Site:
    """A network's nodes, or its edges or those of one layer, in one step."""

    network: Network
    per: Per
    step: int = 0
    layer: str | None = None

    def members(self) -> Flags:
        """The arcs of its edges, idle or not."""
        edge, layers = self.network.arc_edge, self.network.layers
        if self.layer is None or layers is None:
            return edge >= 0
        return np.asarray((edge >= 0) & layers.holds(self.layer)[edge])

    def acting(self) -> Flags:
        """Those that act in this step."""
        network, edge = self.network, self.network.arc_edge
        if self.layer is not None:
            active = network.active_in(self.layer, self.step)
        elif network.contacts is not None:
            active = np.zeros(len(network.edges), dtype=np.bool_)
            active[network.contacts.active(self.step)] = True
        else:
            return edge >= 0
        return np.asarray((edge >= 0) & active[edge])

    def spread(self, values: Floats) -> Floats:
        """From an attribute's values to one for each node or arc."""
        if self.per == "node":
            return values
        if self.layer is not None and self.network.layers is not None:
            by_edge = np.zeros(len(self.network.edges))
            by_edge[self.network.layers.holds(self.layer)] = values
            values = by_edge
        return values[self.network.arc_edge]

    def attribute(self, name: str, bounds: Bounds) -> Floats:
        """Its checked values, for each of these nodes or edges."""
        column = self._column(name)
        values = as_floats(column)
        allowed = np.isfinite(values) & (values >= bounds[0]) & (values <= bounds[1])
        if allowed.all():
            return values
        row, report = int(allowed.argmin()), self.network.report
        value = value_at(column, row)
        advice = advice_on_chance(value) if bounds == PROBABILITY else ""
        if advice:
            advice += f" For a number of contacts, give PerContact(chance, {shown(name)})."
        if value is None and self.per == "edge" and report and report.repeats_merged:
            advice = " If its repeated rows disagree, set repeats to sum, mean or max."
        within = "" if self.layer is None else f" of the layer {shown(self.layer)}"
        raise InputError(
            f"The attribute {shown(name)} of {self.per} {shown(self._label(row))} is "
            f"{'missing' if value is None else shown(value)}. "
            f"It must be a {describe_range(*bounds)} on every {self.per}{within}.{advice}"
        )

    def _column(self, name: str) -> Column:
        network, advice = self.network, ""
        of_nodes = network.node_columns.get(network.node_column_name(name))
        if self.per == "node" and of_nodes is not None:
            return of_nodes
        known = list(network.node_columns if self.per == "node" else network.edge_columns)
        if self.layer is not None and network.layers is not None:
            known += [own for own in network.layers.columns.get(self.layer, {}) if own not in known]
            if name in known:
                return network.layer_column(self.layer, name)
        elif name in known:
            return network.edge_columns[name]
        if of_nodes is not None:
            advice = (
                f" {shown(name)} belongs to the nodes, and a contact has two. Say whose value "
                f"counts with Scaled(rate, susceptibility={shown(name)}) for the receiver's, or "
                f"infectiousness={shown(name)} for the sender's."
            )
        raise InputError(
            f"Unknown {self.per} attribute {shown(name)}. "
            f"The network has: {', '.join(map(shown, known)) or 'none'}.{advice}"
        )

    def _label(self, row: int) -> object:
        network = self.network
        if self.per == "node":
            return network.nodes[row]
        if self.layer is not None and network.layers is not None:
            row = int(np.flatnonzero(network.layers.holds(self.layer))[row])
        return tuple(network.nodes[end] for end in network.edges[row])


class Compound(ABC):
    """A model's argument with numbers inside it, which a sweep or a fit can set."""

    @property
    @abstractmethod
    def parts(self) -> Mapping[str, Any]:
        """What it is made of, each under what its name adds to the argument's: ``.school``."""

    @abstractmethod
    def with_parts(self, parts: Mapping[str, Any]) -> Self: ...


class RateKind(Compound):
    """A rate that is more than a number or an attribute's name."""

    only_per: ClassVar[Per | None] = None  # "edge" if it needs a contact, "node" if it takes none

    @abstractmethod
    def laid(self, site: Site) -> Floats | float:
        """Its chance at each node or arc. What it gives an arc that does not act is ignored."""
