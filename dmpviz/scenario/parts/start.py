"""Where a scenario's spread begins, and who is immune to it."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from threading import Lock

import numpy as np
from cachetools import LRUCache

from dmpviz.base.checks import MAX_SEED, whole_number
from dmpviz.base.parameters import Parameter
from dmpviz.networks.catalogue import NamedNetwork
from dmpviz.networks.immunity import IMMUNE_PICKS
from dmpviz.networks.network import Network
from dmpviz.networks.structure import per_network
from dmpviz.scenario.declaration import declare
from dmpviz.scenario.kinds import Choice, Fraction, Kind, Labels, Whole
from dmpviz.scenario.parts.network import OF_NETWORK

PICKS = {"labels": "By label", "hubs": "Hubs", "random": "Random"}
_IMMUNE_HELP = "These nodes neither catch it nor pass it on. No source is among them."
_LOCK = Lock()


@per_network
def _variants_of(network: Network) -> LRUCache[Hashable, Network]:
    """What is worked out for a network is kept with it, so equal choices must share one."""
    return LRUCache(8)


def _other_sources(_: object) -> str:
    return "other sources"


@dataclass(frozen=True)
class StartPart:
    start: str = field(  # in place of sources
        default="",
        metadata=declare(
            Kind(),
            flag=("COLUMN", "The node column that gives the first states."),
            since=2,
            tied_to=OF_NETWORK,
            differs=_other_sources,
        ),
    )
    pick: str = field(
        default="labels",
        metadata=declare(
            Choice(PICKS),
            flag=("NAME", "How the sources are chosen:"),
            title="How sources are chosen",
            applies_if=lambda s: not s.start,
            linked_if=lambda s: s.pick != "labels",
            differs=_other_sources,
        ),
    )
    sources: tuple[str, ...] | None = field(  # None is the usual one
        default=None,
        metadata=declare(
            Labels(),
            link="source",
            flag=("LABEL", "Where the spread starts."),
            tied_to=OF_NETWORK,
            linked_if=lambda s: s.pick == "labels",
            differs=_other_sources,
        ),
    )
    count: int = field(
        default=1,
        metadata=declare(
            Whole(),
            flag=("N", "How many hubs or random sources."),
            number=Parameter(
                "count", "", "number of sources", "Hubs or random nodes.", 1, 0, 50, 1
            ),
            applies_if=lambda s: s.pick != "labels" and not s.start,
            linked_if=lambda s: s.pick != "labels",
            differs=_other_sources,
        ),
    )
    pick_seed: int = field(
        default=1,
        metadata=declare(
            Whole(high=MAX_SEED),
            flag=("N", "The seed of random sources."),
            linked_if=lambda s: s.pick == "random",
            differs=_other_sources,
        ),
    )
    immune: float = field(
        default=0.0,
        metadata=declare(
            Fraction(),
            flag=("SHARE", "The share of the nodes that is immune, from 0 to 1."),
            since=8,
            number=Parameter("immune", "", "share immune", _IMMUNE_HELP, 0.0),
            linked_if=lambda s: s.immune,
            differs=lambda s: f"{100 * s.immune:.4g}% immune",
        ),
    )
    immune_pick: str = field(
        default="random",
        metadata=declare(
            Choice(IMMUNE_PICKS),
            link="immune-pick",
            flag=("NAME", "Who is immune:"),
            since=8,
            title="Who is immune",
            applies_if=lambda s: s.immune,
            linked_if=lambda s: s.immune_pick != "random",
            differs=lambda s: "hubs immune" if s.immune_pick == "hubs" else "immune at random",
        ),
    )
    immune_seed: int = field(
        default=1,
        metadata=declare(
            Whole(high=MAX_SEED),
            link="immune-seed",
            flag=("N", "The seed of the immune nodes' draw."),
            since=8,
            linked_if=lambda s: s.immune_seed != 1,
            differs=lambda _: "others immune",
        ),
    )

    def _immunised(self, network: Network, spared: tuple[Hashable, ...]) -> Network:
        share, by, seed = self.immune, self.immune_pick, self.immune_seed
        key, kept = (share, by, seed, spared), _variants_of(network)
        with _LOCK:
            if key not in kept:
                kept[key] = network.with_immune(share=share, by=by, spared=spared, rng=seed)
            return kept[key]

    def _picked(self, named: NamedNetwork, needs_company: bool) -> list[int]:
        if self.pick == "labels":
            if self.sources is None:
                return named.usual_company() if needs_company else [named.usual_source]
            return list(dict.fromkeys(named.index_of(label, "source") for label in self.sources))

        whole_number("count, the number of sources,", self.count, high=len(named.labels))
        if self.pick == "hubs":
            order = np.argsort(-named.network.degree, kind="stable")
        else:
            order = np.random.default_rng(self.pick_seed).permutation(len(named.labels))
        return [int(index) for index in order[: self.count]]
