"""Bundled, generated and uploaded networks in one form, with their drawing positions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError
from dmpviz.base.progress import Progress, ignore_progress
from dmpviz.networks.bundled import BUNDLED, Bundled, bundled_layout
from dmpviz.networks.edits import Edit, edited
from dmpviz.networks.generators import GENERATORS, Generator, generate_network
from dmpviz.networks.layout import given_positions, grid_layout, layout
from dmpviz.networks.network import Network
from dmpviz.networks.structure import most_central

NETWORKS: Mapping[str, Bundled | Generator] = {**BUNDLED, **GENERATORS}
UPLOAD = "upload"
_COMPANY = 4


@dataclass(frozen=True, eq=False)
class NamedNetwork:
    name: str
    settings: Mapping[str, float]
    network: Network
    # Shared by the variants of an upload, since direction and time leave the layout as it is.
    layouts: dict[object, Floats] = field(default_factory=dict)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(map(str, self.network.nodes))

    @cached_property
    def index(self) -> dict[str, int]:
        return {label: index for index, label in enumerate(self.labels)}

    @cached_property
    def usual_source(self) -> int:
        """A bundled network's own choice, a generated one's most central node, and a file's hub.

        In a changing network from a file, it is whoever acts most in the first steps.
        """
        network = self.network
        if self.name in BUNDLED:
            return self.index.get(BUNDLED[self.name].usual_source or self.labels[0], 0)
        if self.name != UPLOAD:
            return most_central(network)
        if network.contacts is None or not len(network.contacts.edge):
            return int(network.degree.argmax())
        steps = network.contacts.step
        early = network.edges[network.contacts.edge[steps < steps[0] + 3]]
        return int(np.bincount(early[:, : 1 if network.directed else 2].ravel()).argmax())

    def usual_company(self) -> list[int]:
        """For a model that one source cannot start: the usual one's busiest neighbours."""
        network, centre = self.network, self.usual_source
        near = network.sender[network.first_arc[centre] : network.first_arc[centre + 1]]
        return near[np.argsort(-network.degree[near], kind="stable")][:_COMPANY].tolist() or [
            centre
        ]

    def index_of(self, label: str, role: str) -> int:
        """As `Network.index_of`, for a label that was typed."""
        if label not in self.index and (now := self.network.aliases.label(label)) in self.index:
            return self.index[now]
        if label not in self.index:
            raise InputError(
                f"Unknown {role} {shown(label)}. This network's labels run from "
                f"{self.labels[0]} to {self.labels[-1]}."
            )
        return self.index[label]

    def with_edits(self, edits: tuple[Edit, ...]) -> "NamedNetwork":
        return self._edited(edits) if edits else self

    @cached_property
    def _edited(self) -> Callable[[tuple[Edit, ...]], "NamedNetwork"]:
        """Kept here, so that the edits of an upload go with it."""

        def build(edits: tuple[Edit, ...]) -> NamedNetwork:
            return _Edited(self.name, self.settings, edited(self.network, edits), original=self)

        return lru_cache(maxsize=8)(build)

    @property
    def positions(self) -> Floats:
        return self.lay_out(ignore_progress)

    def lay_out(self, progress: Progress) -> Floats:
        if self._given is not None:
            return self._given
        if (size := len(self.labels)) not in self.layouts:
            if self.name in BUNDLED:
                self.layouts[size] = bundled_layout(self.name)
            elif self.name == "lattice":
                self.layouts[size] = grid_layout(int(self.settings["side"]))
            else:
                self.layouts[size] = layout(self.network, progress)
        return self.layouts[size]

    @cached_property
    def _given(self) -> Floats | None:
        return given_positions(self.network)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Edited(NamedNetwork):
    """Its nodes stay where they were, and so does its usual source."""

    original: NamedNetwork

    @cached_property
    def usual_source(self) -> int:
        return self.index_of(self.original.labels[self.original.usual_source], "source")

    def lay_out(self, progress: Progress) -> Floats:
        return self.original.lay_out(progress)[[self.original.index[x] for x in self.labels]]


@lru_cache(maxsize=32)  # the generators' ranges keep each under 3 MB
def from_catalogue(
    name: str,
    settings: tuple[tuple[str, float], ...],
    directed: bool,
    step_length: float | None,
    start_time: str | None,
) -> NamedNetwork:
    values = dict(settings)
    if name in BUNDLED:
        return NamedNetwork(name, values, BUNDLED[name].load(directed, step_length, start_time))
    return NamedNetwork(name, values, generate_network(name, **values))
