"""One frozen value for what to run. Apart from a user's own files, it fits in a link."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dmpviz.base.errors import InputError, SourceError
from dmpviz.base.parameters import Parameter
from dmpviz.models.custom import CUSTOM
from dmpviz.models.rules import leads_back
from dmpviz.networks.catalogue import UPLOAD
from dmpviz.scenario.declaration import Field, declared_fields
from dmpviz.scenario.link import Fields, Query
from dmpviz.scenario.numbers import NET, numbers_of, with_numbers
from dmpviz.scenario.parts.model import ModelPart
from dmpviz.scenario.parts.network import NetworkPart
from dmpviz.scenario.parts.run import RunPart
from dmpviz.scenario.parts.start import StartPart
from dmpviz.solvers.methods import METHODS, PAIR, name_in_a_sentence
from dmpviz.solvers.problem import BRANCHED, BRANCHES, Problem, pose

__all__ = ["FIELDS", "NET", "Scenario"]

_SPELLED_OUT = "scenario."
_COLUMN_GROUPS = ("columns", "contacts")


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
        rates = [
            f"{p.symbol} = {self.rates[p.name]:g}"
            for p in self.entry.parameters
            if not (p.rarely_used or p.name in self.columns or p.name in without)
        ]
        return " · ".join([self.title, self.entry.title, *rates])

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
        sources = None if self.start else self.source_nodes()
        return pose(
            self.load().network, self.build_model(), sources, self.start or None, self.steps
        ).by(*self.solver)

    @property
    def rate_parameters(self) -> tuple[Parameter, ...]:
        """The model's numbers that get a slider. Their values are in `numbers`."""
        return self.entry.parameters

    @property
    def changeable(self) -> dict[str, Parameter]:
        """The rates that a lockdown can change."""
        return {p.name: p for p in self.entry.parameters if p.is_chance}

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
        for group in _COLUMN_GROUPS:
            taken[group] = {k: v for k, v in taken[group].items() if k in shared}
        return replace(self, **taken)

    def with_model_of(self, other: "Scenario") -> "Scenario":
        """With the other's model. Rates that both models have keep their columns and changes."""
        shared, taken = self.rates_shared_with(other), other._tied_to("model")
        taken["changes"] = (
            *(change for change in self.changes if change.name in shared),
            *(change for change in other.changes if change.name not in shared),
        )
        same_columns = (self.network, self.files) == (other.network, other.files)
        for group in _COLUMN_GROUPS:
            theirs = taken[group] if same_columns else {}
            taken[group] = {k: v for k, v in theirs.items() if k not in shared}
            taken[group] |= {k: v for k, v in getattr(self, group).items() if k in shared}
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
        values = {f.name: base._read(f, fields) for f in FIELDS}
        return Scenario(**values)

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
        return replace(self, **fresh)


FIELDS: tuple[Field, ...] = declared_fields(Scenario)
# Sweep journals and `key` depend on this order, so a new field stays out of links by default.
_IN_LINK_ORDER = sorted(FIELDS, key=lambda each: each.about.kind.repeats)
