"""One frozen value for what to run. It names things and holds no arrays, so it fits in a link."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dmpviz.checks import look_up, shown, whole_number
from dmpviz.errors import InputError
from dmpviz.links import Fields, Query
from dmpviz.models.catalogue import MODELS, Model
from dmpviz.networks.catalogue import NETWORKS, NamedNetwork, named_network
from dmpviz.parameters import with_defaults
from dmpviz.solvers.problem import Problem, pose

PICKS = {"labels": "By label", "hubs": "Hubs", "random": "Random"}
MAX_SEED = 2**31


@dataclass(frozen=True)
class Scenario:
    """Settings that are left out take their defaults. Every value is checked when it is made."""

    network: str = "karate"
    network_settings: Mapping[str, float] = field(default_factory=dict)
    directed: bool = False
    model: str = "rumor"
    rates: Mapping[str, float] = field(default_factory=dict)
    pick: str = "labels"
    sources: tuple[str, ...] | None = None  # with pick="labels"; None is the usual one
    count: int = 1  # with the other picks
    pick_seed: int = 1
    steps: int = 10
    runs: int = 10_000  # 0 turns Monte Carlo off
    seed: int = 1

    def __post_init__(self) -> None:
        network = look_up("network", self.network, NETWORKS)
        model = look_up("model", self.model, MODELS)
        settings = with_defaults(network.parameters, self.network_settings)
        object.__setattr__(self, "network_settings", settings)
        object.__setattr__(self, "rates", with_defaults(model.parameters, self.rates))
        if not isinstance(self.directed, bool):
            raise InputError(f"directed must be true or false, not {shown(self.directed)}.")
        if self.directed and not network.has_directions:
            raise InputError(f"directed does not apply: {self.network} has no directions.")
        look_up("pick", self.pick, PICKS)
        for name in ("count", "steps", "runs"):
            whole_number(name, getattr(self, name))
        for name in ("pick_seed", "seed"):
            whole_number(name, getattr(self, name), high=MAX_SEED)

    def load(self) -> NamedNetwork:
        return named_network(self.network, self.network_settings, self.directed)

    def build_model(self) -> Model:
        return MODELS[self.model].build(**self.rates)

    def source_indices(self) -> list[int]:
        named = self.load()
        if self.pick == "labels":
            if self.sources is None:
                return [named.usual_source]
            return list(dict.fromkeys(named.index_of(label, "source") for label in self.sources))

        whole_number("count, the number of sources,", self.count, high=len(named.labels))
        if self.pick == "hubs":
            order = np.argsort(-named.network.degree, kind="stable")
        else:
            order = np.random.default_rng(self.pick_seed).permutation(len(named.labels))
        return [int(index) for index in order[: self.count]]

    def source_nodes(self) -> list[Hashable]:
        nodes = self.load().network.nodes
        return [nodes[index] for index in self.source_indices()]

    def with_rates(self, values: Mapping[str, float]) -> "Scenario":
        return replace(self, rates={**self.rates, **values})

    def problem(self) -> Problem:
        return pose(self.load().network, self.build_model(), self.source_nodes(), None, self.steps)

    def to_query(self) -> dict[str, list[str]]:
        """Defaults are spelled out, so that a link keeps its meaning if they change."""
        values: dict[str, object] = {"network": self.network}
        values |= {f"net.{name}": value for name, value in self.network_settings.items()}
        if self.directed:
            values["directed"] = "true"
        values |= {"model": self.model, **self.rates}
        if self.pick != "labels":
            values |= {"pick": self.pick, "count": self.count}
        if self.pick == "random":
            values["pick_seed"] = self.pick_seed
        values |= {"steps": self.steps, "runs": self.runs, "seed": self.seed}
        query = {name: [str(value)] for name, value in values.items()}
        if self.pick == "labels" and self.sources is not None:
            query["source"] = list(self.sources) or [""]
        return query

    @classmethod
    def from_query(cls, query: Query) -> "Scenario":
        fields = Fields(query)
        scenario = cls().updated(fields)
        fields.finish()
        return scenario

    def updated(self, fields: Fields) -> "Scenario":
        """With the values in ``fields``. Another network or model starts from its own defaults."""
        network, model = fields.text("network", self.network), fields.text("model", self.model)
        place = self if network == self.network else Scenario(network)
        rates = (self if model == self.model else Scenario(model=model)).rates
        pick = fields.text("pick", "labels" if "source" in fields else self.pick)
        sources = fields.texts("source") if pick == "labels" else None
        numbers: dict[str, Any] = {
            name: fields.number(name, getattr(self, name))
            for name in ("count", "pick_seed", "steps", "runs", "seed")
        }
        return Scenario(
            network,
            {name: fields.number(f"net.{name}", v) for name, v in place.network_settings.items()},
            fields.flag("directed", place.directed),
            model,
            {name: fields.number(name, value) for name, value in rates.items()},
            pick,
            place.sources if sources is None else tuple(dict.fromkeys(filter(None, sources))),
            **numbers,
        )
