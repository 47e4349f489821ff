"""Bundled and generated networks under one set of names, with their drawing positions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

from dmpviz.arrays import Floats
from dmpviz.checks import shown
from dmpviz.errors import InputError
from dmpviz.networks.bundled import BUNDLED, Bundled, bundled_layout
from dmpviz.networks.generators import GENERATORS, Generator, generate_network
from dmpviz.networks.layout import grid_layout, layout
from dmpviz.networks.network import Network
from dmpviz.networks.structure import most_central

NETWORKS: Mapping[str, Bundled | Generator] = {**BUNDLED, **GENERATORS}


@dataclass(frozen=True, eq=False)
class NamedNetwork:
    name: str
    settings: Mapping[str, float]
    network: Network

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(map(str, self.network.nodes))

    @cached_property
    def usual_source(self) -> int:
        """A bundled network's first node, and the most central node of a generated one."""
        return 0 if self.name in BUNDLED else most_central(self.network)

    def index_of(self, label: str, role: str) -> int:
        """As `Network.index_of`, for a label that was typed."""
        if label not in self.labels:
            raise InputError(
                f"Unknown {role} {shown(label)}. This network's labels run from "
                f"{self.labels[0]} to {self.labels[-1]}."
            )
        return self.labels.index(label)

    @cached_property
    def positions(self) -> Floats:
        if self.name in BUNDLED:
            return bundled_layout(self.name)
        if self.name == "lattice":
            return grid_layout(int(self.settings["side"]))
        return layout(self.network)


def named_network(name: str, settings: Mapping[str, float], directed: bool) -> NamedNetwork:
    return _build(name, tuple(settings.items()), directed)


@lru_cache(maxsize=32)  # the generators' ranges keep each under 3 MB
def _build(name: str, settings: tuple[tuple[str, float], ...], directed: bool) -> NamedNetwork:
    values = dict(settings)
    network = (
        BUNDLED[name].load(directed, None) if name in BUNDLED else generate_network(name, **values)
    )
    return NamedNetwork(name, values, network)
