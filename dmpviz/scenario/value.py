"""One frozen value for what to run. Apart from a user's own files, it fits in a link."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from dmpviz.base.checks import look_up, real_number, shown, whole_number
from dmpviz.base.errors import InputError, SourceError
from dmpviz.base.parameters import Parameter, with_defaults
from dmpviz.models.catalogue import MODELS, Model, ModelEntry
from dmpviz.models.custom import CUSTOM, EXAMPLES, custom_entry
from dmpviz.models.rates import PerContact, Rate, Schedule, SteadyRate
from dmpviz.models.vary import varied
from dmpviz.networks.catalogue import NETWORKS, UPLOAD, NamedNetwork, named_network
from dmpviz.networks.contacts import as_length
from dmpviz.networks.upload import Upload
from dmpviz.scenario.link import Fields, Query, parse_number
from dmpviz.solvers.problem import Problem, pose

PICKS = {"labels": "By label", "hubs": "Hubs", "random": "Random"}
MAX_SEED = 2**31
# What belongs to the choice of a network, and to that of a model as well.
_OF_NETWORK = (
    "network_settings",
    "directed",
    "sources",
    "upload",
    "node_table",
    "step_length",
    "start",
)
OF_BOTH = ("columns", "contacts")


class Change(NamedTuple):
    """From ``step`` on, the rate ``name`` is ``value``. Written ``5:lam=0.1``."""

    step: int
    name: str
    value: float

    @classmethod
    def parse(cls, text: str) -> "Change":
        if not (found := re.fullmatch(r"([^:]+):([^=]+)=(.+)", text)):
            raise InputError(f"change must look like 5:lam=0.1, not {shown(text)}.")
        step = whole_number("The step of a change", parse_number("change", found[1]), low=1)
        return cls(step, found[2], parse_number("change", found[3]))

    def __str__(self) -> str:
        return f"{self.step}:{self.name}={self.value}"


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
    upload: Upload | None = None  # with network="upload"
    node_table: Upload | None = None
    step_length: float = 0  # 0 leaves the network as it is at all times
    rules: str = ""  # with model="custom"
    columns: Mapping[str, str] = field(default_factory=dict)  # rates that a column gives
    contacts: Mapping[str, str] = field(default_factory=dict)  # rates that a column compounds
    start: str = ""  # a node column of first states, in place of sources
    changes: tuple[Change, ...] = ()

    def __post_init__(self) -> None:
        self._check_network()
        self._check_model()
        look_up("pick", self.pick, PICKS)
        for name in ("count", "steps", "runs"):
            whole_number(name, getattr(self, name))
        for name in ("pick_seed", "seed"):
            whole_number(name, getattr(self, name), high=MAX_SEED)

    def _check_network(self) -> None:
        if not isinstance(self.directed, bool):
            raise InputError(f"directed must be true or false, not {shown(self.directed)}.")
        real_number("step_length", self.step_length, low=0)
        if (self.network == UPLOAD) != (self.upload is not None):
            raise InputError("network is upload exactly when a file comes with it.")
        if self.upload is None:
            entry = look_up("network", self.network, NETWORKS)
            if self.directed and not entry.has_directions:
                raise InputError(f"directed does not apply: {self.network} has no directions.")
            if self.step_length and not entry.has_times:
                raise InputError(f"step_length does not apply: {self.network} has no times.")
        settings = with_defaults(self.network_parameters, self.network_settings)
        object.__setattr__(self, "network_settings", settings)

    def _check_model(self) -> None:
        for name in ("rules", "start"):
            if not isinstance(getattr(self, name), str):
                raise InputError(f"{name} must be text, not {shown(getattr(self, name))}.")
        if self.model == CUSTOM:
            object.__setattr__(self, "rules", self.rules or EXAMPLES["Vaccination"])
        elif self.rules:
            raise InputError(f"rules applies only where the model is {CUSTOM}.")
        parameters = self.entry.parameters
        object.__setattr__(self, "rates", with_defaults(parameters, self.rates))
        chances = {p.name: p for p in parameters if p.is_chance}
        for group, allowed in (("columns", parameters), ("contacts", chances.values())):
            for name, column in getattr(self, group).items():
                look_up(f"rate in {group}:", name, {p.name: p for p in allowed if p.per})
                if not isinstance(column, str):
                    raise InputError(f"{group} must name columns, not {shown(column)}.")
        if both := self.columns.keys() & self.contacts.keys():
            raise InputError(f"{both.pop()} cannot come from a column and count contacts too.")
        for change in self.changes:
            look_up("rate in change:", change.name, chances).check(change.value)
        if len({change[:2] for change in self.changes}) < len(self.changes):
            raise InputError("A rate can change only once at a step.")

    @property
    def network_parameters(self) -> tuple[Parameter, ...]:
        return () if self.upload else NETWORKS[self.network].parameters

    @property
    def entry(self) -> ModelEntry:
        if self.model == CUSTOM:
            return custom_entry(self.rules)
        look_up("model", self.model, dict.fromkeys([*MODELS, CUSTOM]))
        return MODELS[self.model]

    @property
    def title(self) -> str:
        return self.upload.name if self.upload else NETWORKS[self.network].title

    @property
    def files(self) -> list[Upload]:
        return [file for file in (self.upload, self.node_table) if file is not None]

    @property
    def key(self) -> str:
        """Equal only for scenarios with equal results."""
        return f"{self.to_query()}{[file.digest for file in self.files]}"

    def load(self) -> NamedNetwork:
        variant = self.directed, self.step_length or None, self.node_table
        return named_network(self.upload or self.network, self.network_settings, *variant)

    def build_model(self) -> Model:
        model, rates = self.entry.build(**self.rates), {}
        for name in {*self.columns, *self.contacts, *(change.name for change in self.changes)}:
            rates[name] = self._rate(name)
        return varied(model, rates) if rates else model

    def _rate(self, name: str) -> Rate:
        def steady(value: float) -> SteadyRate:
            return PerContact(value, self.contacts[name]) if name in self.contacts else value

        first = self.columns.get(name) or steady(self.rates[name])
        later = {
            change.step: steady(change.value) for change in self.changes if change.name == name
        }
        return Schedule({0: first, **later}) if later else first

    def source_indices(self) -> list[int]:
        named = self.load()
        if self.start:
            problem = self.problem()
            spreading = problem.states.index(problem.model.spreading_state or problem.states[0])
            return list(np.flatnonzero(problem.initial[:, spreading]).tolist())
        try:
            return self._picked(named)
        except InputError as error:
            raise SourceError(str(error)) from None

    def _picked(self, named: NamedNetwork) -> list[int]:
        if self.pick == "labels":
            if self.sources is None:
                return named.usual_company() if self.entry.needs_company else [named.usual_source]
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

    def moved_to(self, other: "Scenario") -> "Scenario":
        """On the other's network, with its columns for the rates that both models have."""
        shared = self._shared_rates(other)
        taken = {name: getattr(other, name) for name in ("network", *_OF_NETWORK)}
        for group in OF_BOTH:
            taken[group] = {k: v for k, v in getattr(other, group).items() if k in shared}
        return replace(self, **taken)

    def with_model_of(self, other: "Scenario") -> "Scenario":
        """With the other's model. Rates that both models have keep their columns and changes."""
        shared = self._shared_rates(other)
        taken = {name: getattr(other, name) for name in ("model", "rules", "rates")}
        taken["changes"] = (
            *(change for change in self.changes if change.name in shared),
            *(change for change in other.changes if change.name not in shared),
        )
        same_columns = (self.network, self.files) == (other.network, other.files)
        for group in OF_BOTH:
            theirs = getattr(other, group) if same_columns else {}
            taken[group] = {k: v for k, v in theirs.items() if k not in shared}
            taken[group] |= {k: v for k, v in getattr(self, group).items() if k in shared}
        return replace(self, **taken)

    def _shared_rates(self, other: "Scenario") -> set[str]:
        ours, theirs = (
            {(p.name, p.per, p.is_chance) for p in s.entry.parameters} for s in (self, other)
        )
        return {name for name, _, _ in ours & theirs}

    def without_start(self) -> "Scenario":
        """For work that chooses its own sources."""
        return replace(self, pick="labels", sources=(), start="")

    def problem(self) -> Problem:
        sources = None if self.start else self.source_nodes()
        return pose(
            self.load().network, self.build_model(), sources, self.start or None, self.steps
        )

    def to_query(self) -> dict[str, list[str]]:
        """Defaults are spelled out, so that a link keeps its meaning if they change."""
        values: dict[str, object] = {"network": self.network}
        values |= {f"net.{name}": value for name, value in self.network_settings.items()}
        optional = {
            "directed": self.directed and "true",
            "step_length": self.step_length and f"{self.step_length:.15g}",
            "nodes": self.node_table and UPLOAD,
            "model": self.model,
            "rules": self.rules,
        }
        values |= {name: value for name, value in optional.items() if value} | dict(self.rates)
        for prefix, group in (("column", self.columns), ("contacts", self.contacts)):
            values |= {f"{prefix}.{name}": column for name, column in sorted(group.items())}
        if self.start:
            values["start"] = self.start
        if self.pick != "labels":
            values |= {"pick": self.pick, "count": self.count}
        if self.pick == "random":
            values["pick_seed"] = self.pick_seed
        values |= {"steps": self.steps, "runs": self.runs, "seed": self.seed}
        query = {name: [str(value)] for name, value in values.items()}
        if self.changes:
            query["change"] = list(map(str, self.changes))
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
        network = fields.text("network", self.network)
        model = fields.text("model", CUSTOM if "rules" in fields else self.model)
        if network == UPLOAD and self.upload is None:
            raise InputError("network=upload stands for a file, and a link cannot carry one.")
        place = self if network == self.network else Scenario(network)
        if "nodes" in fields and (fields.text("nodes", "") != UPLOAD or not place.node_table):
            raise InputError("nodes stands for a node table, and a link cannot carry one.")
        rules = fields.text("rules", self.rules) if model == CUSTOM else ""
        kind = (
            self
            if (model, rules) == (self.model, self.rules)
            else Scenario(model=model, rules=rules)
        )
        pick = fields.text("pick", "labels" if "source" in fields else self.pick)
        start = "" if "source" in fields and "start" not in fields else place.start
        sources = fields.texts("source") if pick == "labels" else None
        changes = fields.texts("change")
        length = fields.text("step_length", str(place.step_length))
        settings: dict[str, Any] = {
            name: fields.number(name, getattr(self, name))
            for name in ("count", "pick_seed", "steps", "runs", "seed")
        }
        for prefix, group in (("column.", "columns"), ("contacts.", "contacts")):
            kept = getattr(self, group) if place is kind else {}
            settings[group] = {**kept, **fields.prefixed(prefix)}
        return Scenario(
            network,
            {name: fields.number(f"net.{name}", v) for name, v in place.network_settings.items()},
            fields.flag("directed", place.directed),
            model,
            {name: fields.number(name, value) for name, value in kind.rates.items()},
            pick,
            place.sources if sources is None else tuple(dict.fromkeys(filter(None, sources))),
            upload=place.upload,
            node_table=place.node_table,
            step_length=0 if length in ("0", "0.0") else as_length(length),
            rules=kind.rules,
            start=fields.text("start", start),
            changes=kind.changes if changes is None else tuple(map(Change.parse, changes)),
            **settings,
        )
