"""Where a scenario's spread begins."""

from dataclasses import dataclass, field

import numpy as np

from dmpviz.base.checks import MAX_SEED, whole_number
from dmpviz.base.parameters import Parameter
from dmpviz.networks.catalogue import NamedNetwork
from dmpviz.scenario.declaration import declare
from dmpviz.scenario.kinds import Choice, Kind, Labels, Whole
from dmpviz.scenario.parts.network import OF_NETWORK

PICKS = {"labels": "By label", "hubs": "Hubs", "random": "Random"}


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
