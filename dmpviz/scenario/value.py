"""One frozen value for what to run. Apart from a user's own files, it fits in a link."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dmpviz.base.errors import InputError, LimitError, SourceError
from dmpviz.base.parameters import Parameter
from dmpviz.models.catalogue import Model
from dmpviz.models.custom import CUSTOM
from dmpviz.models.duration import MEAN, SD
from dmpviz.models.rfim import RFIM
from dmpviz.models.rules import leads_back
from dmpviz.networks.catalogue import UPLOAD
from dmpviz.networks.layers import ADDED
from dmpviz.scenario.declaration import Field, declared_fields
from dmpviz.scenario.layering import check_layer_names, rate_of
from dmpviz.scenario.link import Fields, Query, parse_number
from dmpviz.scenario.numbers import NET, changeable, numbers_of, rate_parameters, with_numbers
from dmpviz.scenario.parts.model import ModelPart
from dmpviz.scenario.parts.network import NetworkPart
from dmpviz.scenario.parts.run import RunPart
from dmpviz.scenario.parts.start import StartPart
from dmpviz.solvers.methods import METHODS, PAIR, name_in_a_sentence
from dmpviz.solvers.problem import BRANCHED, BRANCHES, Problem, pose
from dmpviz.solvers.start import from_column

__all__ = ["FIELDS", "NET", "Scenario"]

_SPELLED_OUT = "scenario."
_COLUMN_GROUPS = ("columns", "contacts")
_UNSCALED = {"susceptibility": "", "infectiousness": ""}


@dataclass(frozen=True)
class Scenario(RunPart, StartPart, ModelPart, NetworkPart):
    """The fields of its four parts, the network's first. This class has what spans two of them.

    Settings that are left out take their defaults. Every value is checked when it is made.
    """

    def __post_init__(self) -> None:
        for each in FIELDS:
            value = each.about.kind.checked(each.name, getattr(self, each.name))
            object.__setattr__(self, each.name, value)
        self._check_network()
        self._check_model()

    @property
    def key(self) -> str:
        """Equal only for scenarios with equal results. Patient zero seeds its outbreaks with it."""
        return f"{self.to_query(with_drawing=False)}{[file.digest for file in self.files]}"

    @property
    def usual_method(self) -> str:
        """What ``method="dmp"`` stands for. DMP itself cannot take rules that lead back."""
        return PAIR if leads_back(self.entry.build(**self.rates)) else "dmp"

    @property
    def solver(self) -> tuple[str, int]:
        """The arguments of `Problem.by`."""
        method = self.usual_method if self.method == "dmp" else self.method
        return method, self.branches if method == BRANCHED else BRANCHES

    @property
    def method_name(self) -> str:
        return name_in_a_sentence(self.solver[0])

    @property
    def method_title(self) -> str:
        return METHODS[self.solver[0]].title

    def caption(self, without: Collection[str] = ()) -> str:
        """Its network, model and rates, apart from the rates ``without``."""
        numbers = self.numbers
        rates = [
            f"{p.symbol}{f' {p.meaning}' * (p.name not in self.rates)} = {numbers[p.name]:g}"
            for p in self.rate_parameters
            if not (
                p.rarely_used or p.name in self.columns or {p.name, rate_of(p.name)} & {*without}
            )
        ]
        immune = [f"{100 * self.immune:.4g}% immune"] * bool(
            self.immune and "immune" not in without
        )
        return " · ".join([self.title, self.entry.title, *rates, *immune])

    @property
    def layer_names(self) -> tuple[str, ...]:
        """None where the network does not load. That is said when it is used."""
        try:
            return self.load().network.layer_names
        except (InputError, LimitError):
            return ()

    def build_model(self) -> Model:
        return self._model_on(self.layer_names)

    def _check_layers(self, also: Collection[str] = ()) -> None:
        """The layer of added edges comes and goes with the edits, and its rate may stay."""
        if names := [n for n in (*self._layered_names, *also) if n.partition(".")[2] != ADDED]:
            check_layer_names(names, self.load().network.layer_names)

    def never_immune(self) -> list[Hashable]:
        """The sources, or all that start past the first state."""
        if not self.start:
            return self.source_nodes()
        network = self.load().network
        in_first = from_column(network, self.build_model(), self.start)[:, 0]
        return [network.nodes[index] for index in np.flatnonzero(in_first == 0)]

    def source_indices(self) -> list[int]:
        named = self.load()
        if self.start:
            problem = self.problem()
            spreading = problem.states.index(problem.model.spreading_state or problem.states[0])
            return list(np.flatnonzero(problem.initial[:, spreading]).tolist())
        try:
            return self._picked(named, self.entry.needs_company)
        except InputError as error:
            raise SourceError(str(error)) from None

    def source_nodes(self) -> list[Hashable]:
        nodes = self.load().network.nodes
        return [nodes[index] for index in self.source_indices()]

    def problem(self) -> Problem:
        self._check_layers()
        sources = None if self.start else self.source_nodes()
        network, model = self.load().network, self.build_model()
        if self.immune:
            network = self._immunised(network, tuple(self.never_immune()))
        return pose(network, model, sources, self.start or None, self.steps).by(*self.solver)

    @property
    def rate_parameters(self) -> tuple[Parameter, ...]:
        """The model's numbers that get a slider. Their values are in `numbers`."""
        return tuple(rate_parameters(self))

    @property
    def changeable(self) -> dict[str, Parameter]:
        """The rates that a lockdown can change."""
        return {parameter.name: parameter for parameter in changeable(self)}

    @property
    def parameters(self) -> dict[str, Parameter]:
        """A description of each number that has a bearing on the result, apart from the runs."""
        return {parameter.name: parameter for parameter, _ in numbers_of(self)}

    @property
    def numbers(self) -> dict[str, float]:
        """The values of `parameters`."""
        return {parameter.name: value for parameter, value in numbers_of(self)}

    def with_numbers(self, values: Mapping[str, float]) -> "Scenario":
        return with_numbers(self, values)

    def with_rates(self, values: Mapping[str, float]) -> "Scenario":
        return with_numbers(self, values)

    def plain(self) -> "Scenario":
        """With the usual method."""
        return replace(self, method="dmp", branches=BRANCHES)

    def without_start(self) -> "Scenario":
        """For work that chooses its own sources."""
        return replace(self, pick="labels", sources=(), start="")

    def moved_to(self, other: "Scenario") -> "Scenario":
        """On the other's network, with its columns for the rates that both models have."""
        shared, taken = self.rates_shared_with(other), other._tied_to("network")
        for group in (*_COLUMN_GROUPS, "layer_rates"):
            taken[group] = {k: v for k, v in taken[group].items() if rate_of(k) in shared}
        taken["changes"] = (
            *(change for change in self.changes if "." not in change.name),
            *(c for c in other.changes if "." in c.name and rate_of(c.name) in shared),
        )
        if isinstance(self.entry.build(**self.rates), RFIM):
            taken |= _UNSCALED
        return replace(self, **taken)

    def with_model_of(self, other: "Scenario") -> "Scenario":
        """With the other's model. Rates that both models have keep their columns and changes."""
        shared, taken = self.rates_shared_with(other), other._tied_to("model")
        same_columns = (self.network, self.files) == (other.network, other.files)
        their_changes = [c for c in other.changes if same_columns or "." not in c.name]
        taken["changes"] = (
            *(change for change in self.changes if rate_of(change.name) in shared),
            *(change for change in their_changes if rate_of(change.name) not in shared),
        )
        taken["layer_rates"] = other.layer_rates if same_columns else {}
        for group in _COLUMN_GROUPS:
            theirs = taken[group] if same_columns else {}
            taken[group] = {k: v for k, v in theirs.items() if k not in shared}
            taken[group] |= {k: v for k, v in getattr(self, group).items() if k in shared}
        if isinstance(other.entry.build(**other.rates), RFIM):
            taken |= _UNSCALED
        return replace(self, **taken)

    def _tied_to(self, choice: str) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in FIELDS if choice in f.about.tied_to}

    def to_query(self, with_drawing: bool = True) -> dict[str, list[str]]:
        """Numbers are spelled out, so that a link keeps its meaning if their defaults change."""
        query: dict[str, list[str]] = {}
        for each in _IN_LINK_ORDER:
            if each.about.linked_if(self) and (with_drawing or not each.about.is_only_drawn):
                written = each.about.kind.write(self.link_of(each), getattr(self, each.name))
                query |= {name: list(texts) for name, texts in written.items()}
        return query

    @classmethod
    def from_query(cls, query: Query) -> "Scenario":
        fields = Fields(query)
        scenario = cls().updated(fields)
        fields.finish()
        return scenario

    def updated(self, fields: Fields) -> "Scenario":
        """With the values in ``fields``. Another network or model starts from its own defaults."""
        base = self._with_choices(fields)
        if base.model != CUSTOM:
            fields.refuse("rules")
        if base.pick != "labels":
            fields.refuse("source")
        given = {name for name in base.rates if name in fields}
        values = {f.name: base._read(f, fields) for f in FIELDS if f.name != "layer_rates"}
        by_layer = {k: v for k, v in base.layer_rates.items() if rate_of(k) not in given}
        for rate in base._layerable:
            for layer, text in fields.prefixed(f"{rate}.").items():
                by_layer[f"{rate}.{layer}"] = parse_number(f"{rate}.{layer}", text)
        scenario = Scenario(**values, layer_rates=by_layer)
        if not scenario.upload:  # a file may have a question to ask first
            scenario._check_layers(also=by_layer)
        return scenario

    def link_of(self, field: Field) -> str:
        """A typed rate may have a name that a field took later. The rate keeps it."""
        return _SPELLED_OUT * (field.link in self.rates) + field.link

    def _read(self, field: Field, fields: Fields) -> Any:
        name = _SPELLED_OUT + field.link
        link = name if name in fields else self.link_of(field)
        return field.about.kind.read(fields, link, getattr(self, field.name))

    def _with_choices(self, fields: Fields) -> "Scenario":
        """Reads the fields that decide which others there are."""
        network = fields.text("network", self.network)
        model = fields.text("model", CUSTOM if "rules" in fields else self.model)
        rules = fields.text("rules", self.rules) if model == CUSTOM else ""
        if network == UPLOAD and self.upload is None:
            raise InputError("network=upload stands for a file, and a link cannot carry one.")
        fresh: dict[str, Any] = {}
        if network != self.network:
            fresh |= Scenario(network)._tied_to("network")
        if (model, rules) != (self.model, self.rules):
            fresh |= Scenario(model=model, rules=rules)._tied_to("model")
        if "source" in fields:
            fresh |= {"pick": "labels", "start": ""}
        fresh["pick"] = fields.text("pick", fresh.get("pick", self.pick))
        chosen = replace(self, **fresh)
        for name in chosen.entry.stays:
            if (is_timed := name + MEAN in fields or name + SD in fields) != (name in fields):
                chosen = chosen.with_duration(name, is_timed)
        return chosen


FIELDS: tuple[Field, ...] = declared_fields(Scenario)
# Sweep journals and `key` depend on this order, so a new field stays out of links by default.
_IN_LINK_ORDER = sorted(FIELDS, key=lambda each: each.about.kind.repeats)
