"""The threshold model, in which one infected neighbour is not enough."""

from dataclasses import dataclass

import numpy as np

from dmpviz.base.arrays import Ints
from dmpviz.base.checks import whole_number
from dmpviz.models.named import SIR
from dmpviz.models.rates import Rate, on_nodes
from dmpviz.models.rules import PlacedRule
from dmpviz.networks.network import Network


@dataclass(frozen=True)
class Threshold:
    """SIR, but a node is infected only once ``threshold`` different neighbours have each
    transmitted to it. It remembers them. ``threshold`` is a whole number or a node attribute."""

    lam: Rate
    mu: Rate
    threshold: int | str

    states = ("S", "I", "R")
    spreading_state = "I"
    reached_states = ("I", "R")
    starts_unaided = False

    def __post_init__(self) -> None:
        SIR(self.lam, self.mu)
        if not isinstance(self.threshold, str):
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
        at_least = on_nodes(network, self.threshold, bounds=(1, np.inf))
        return np.asarray(np.ceil(at_least.clip(max=network.most_arcs + 1)), dtype=np.int64)
