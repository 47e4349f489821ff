"""The threshold model, in which one infected neighbour is not enough."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.checks import real_number, whole_number
from dmpviz.base.errors import InputError
from dmpviz.models.named import SIR
from dmpviz.models.rates import Rate, on_nodes
from dmpviz.models.rules import PlacedRule
from dmpviz.models.sites import Compound, Site
from dmpviz.networks.network import Network

_ROUNDING = 1e-9  # 0.28 of 25 neighbours is 7, though the product comes out above that


@dataclass(frozen=True)
class Share(Compound):
    """A threshold as a ``fraction`` of a node's neighbours, rounded up, and at least one.

    ``fraction`` is a number from 0 to 1, or a node attribute.
    """

    fraction: float | str

    def __post_init__(self) -> None:
        if not isinstance(self.fraction, str):
            real_number("A Share of the neighbours", self.fraction, 0, 1)

    @property
    def parts(self) -> Mapping[str, Any]:
        return {"": self.fraction}

    def with_parts(self, parts: Mapping[str, Any]) -> Self:
        return replace(self, fraction=parts[""])

    def needed(self, network: Network) -> Floats:
        """Every neighbour that has an edge to the node counts, also one that is immune or idle."""
        heads = network.edges[:, 1] if network.directed else network.edges.ravel()
        neighbours = np.bincount(heads, minlength=len(network.nodes))
        share: Floats | float | str = self.fraction
        if isinstance(share, str):
            share = Site(network, "node").attribute(share, (0, 1))
        return np.asarray((share * neighbours - _ROUNDING).clip(min=1))


@dataclass(frozen=True)
class Threshold:
    """SIR, but a node is infected only once ``threshold`` different neighbours have each
    transmitted to it. It remembers them. ``threshold`` is a whole number, a node attribute or a
    `Share` of the neighbours. ``Threshold(1, 0, Share(x))`` is Watts's cascade model."""

    lam: Rate
    mu: Rate
    threshold: int | str | Share

    states = ("S", "I", "R")
    spreading_state = "I"
    reached_states = ("I", "R")
    starts_unaided = False

    def __post_init__(self) -> None:
        SIR(self.lam, self.mu)
        if isinstance(self.threshold, float) and 0 < self.threshold < 1:
            raise InputError(
                f"threshold must be a whole number of neighbours, not {self.threshold:g}. For a "
                f"share of them, give Share({self.threshold:g})."
            )
        if not isinstance(self.threshold, Share | str):
            whole_number("threshold", self.threshold, low=1, high=2**53)

    @property
    def changes(self) -> list[int]:
        return SIR(self.lam, self.mu).changes

    def place(self, network: Network, step: int = 0) -> tuple[PlacedRule, ...]:
        """Transmission and recovery, as in SIR."""
        self.needed(network)
        return SIR(self.lam, self.mu).place(network, step)

    def needed(self, network: Network) -> Ints:
        """How many neighbours each node must hear from."""
        if isinstance(self.threshold, Share):
            at_least = self.threshold.needed(network)
        else:
            at_least = on_nodes(network, self.threshold, bounds=(1, np.inf))
        return np.asarray(np.ceil(at_least.clip(max=network.most_arcs + 1)), dtype=np.int64)
