"""What spreads in a scenario, and at which rates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from dmpviz.base.checks import look_up
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter, with_defaults
from dmpviz.models.catalogue import MODELS, Model, ModelEntry
from dmpviz.models.custom import CUSTOM, EXAMPLES, custom_entry
from dmpviz.models.duration import MEAN, SD
from dmpviz.models.rates import ByLayer, PerContact, Rate, Schedule, SteadyRate
from dmpviz.models.stays import with_durations
from dmpviz.models.vary import scaled
from dmpviz.scenario.declaration import Declared, declare
from dmpviz.scenario.kinds import Change, ColumnNames, Kind, LayerRates, Numbers, Several
from dmpviz.scenario.layering import can_be_layered, rate_of

_OF_MODEL = ("model",)
_OF_BOTH = {"since": 2, "tied_to": ("network", "model"), "differs": lambda _: "other weights"}
_LONGEST_GUESS = 30  # steps, for the duration that takes a tiny chance's place


def _factor(about: str) -> dict[str, Declared]:
    return declare(
        Kind(),
        flag=("COLUMN", about),
        since=8,
        tied_to=("network",),
        differs=lambda _: "other factors",
    )


@dataclass(frozen=True)
class ModelPart:
    model: str = field(
        default="rumor",
        metadata=declare(
            Kind(), flag=("NAME", "See below."), tied_to=_OF_MODEL, differs=lambda s: s.entry.title
        ),
    )
    rules: str = field(  # with model="custom"
        default="",
        metadata=declare(
            Kind(),
            flag=("TEXT", "A model of your own: 'S + I -> I : lam = 0.3; …'."),
            since=2,
            tied_to=_OF_MODEL,
            differs=lambda s: s.entry.title,
        ),
    )
    rates: Mapping[str, float] = field(
        default_factory=dict, metadata=declare(Numbers(), link="", tied_to=_OF_MODEL)
    )
    columns: Mapping[str, str] = field(  # rates that a column gives
        default_factory=dict, metadata=declare(ColumnNames(), link="column.", **_OF_BOTH)
    )
    contacts: Mapping[str, str] = field(  # rates that a column compounds
        default_factory=dict, metadata=declare(ColumnNames(), link="contacts.", **_OF_BOTH)
    )
    changes: tuple[Change, ...] = field(
        default=(),
        metadata=declare(
            Several(Change),
            link="change",
            flag=("STEP:NAME=VALUE", "A rate's new value from a step on."),
            since=2,
            tied_to=_OF_MODEL,
            differs=lambda s: "another lockdown" if s.changes else "no lockdown",
        ),
    )
    layer_rates: Mapping[str, float] = field(  # those that differ from their rate's own value
        default_factory=dict,
        metadata=declare(
            LayerRates(),
            link="",
            since=8,
            tied_to=("network", "model"),
            differs=lambda _: "other rates in the layers",
        ),
    )
    susceptibility: str = field(
        default="", metadata=_factor("The node column that scales a receiver's chance.")
    )
    infectiousness: str = field(
        default="", metadata=_factor("The node column that scales a sender's chance.")
    )

    def _check_model(self) -> None:
        if self.model == CUSTOM:
            object.__setattr__(self, "rules", self.rules or EXAMPLES["Vaccination"])
        elif self.rules:
            raise InputError(f"rules applies only where the model is {CUSTOM}.")
        parameters = self.entry.parameters
        object.__setattr__(self, "rates", with_defaults(parameters, self.rates))
        chances = {p.name: p for p in parameters if p.is_chance}
        for group, allowed in (("columns", parameters), ("contacts", chances.values())):
            for name in getattr(self, group):
                look_up(f"rate in {group}:", name, {p.name: p for p in allowed if p.per})
        if both := self.columns.keys() & self.contacts.keys():
            raise InputError(f"{both.pop()} cannot come from a column and count contacts too.")
        for name in self._layered_names:
            look_up(f"rate by layer in {name}:", rate_of(name), self._layerable)
        own = {k: v for k, v in self.layer_rates.items() if v != self.rates[rate_of(k)]}
        object.__setattr__(self, "layer_rates", own)
        for change in self.changes:
            look_up("rate in change:", rate_of(change.name), chances).check(change.value)
        if len({change[:2] for change in self.changes}) < len(self.changes):
            raise InputError("A rate can change only once at a step.")
        if self.susceptibility or self.infectiousness or any("." in name for name in self.rates):
            self._model_on(())  # refuses a duration that does not exist, or a scaled RFIM

    @property
    def entry(self) -> ModelEntry:
        """A rate is a duration if `rates` has its mean or its deviation."""
        if self.model == CUSTOM:
            return custom_entry(self.rules)
        look_up("model", self.model, dict.fromkeys([*MODELS, CUSTOM]))
        entry = MODELS[self.model]
        timed = [name for name in entry.stays if {name + MEAN, name + SD} & self.rates.keys()]
        return with_durations(entry, timed) if timed else entry

    def with_duration(self, name: str, is_on: bool) -> Self:
        """With the rate ``name`` as a duration or as a chance a step, of about the same mean."""
        look_up("rate with a duration:", name, self.entry.stays)
        if is_on != (name in self.rates):
            return self
        rates = {key: value for key, value in self.rates.items() if rate_of(key) != name}
        if is_on:
            rates[name + MEAN] = round(1 / max(self.rates[name], 1 / _LONGEST_GUESS))
        else:
            rates[name] = max(round(1 / self.rates[name + MEAN], 2), 0.01)
        return replace(
            self,
            rates=rates,
            columns={key: column for key, column in self.columns.items() if key != name},
            contacts={key: column for key, column in self.contacts.items() if key != name},
            changes=tuple(change for change in self.changes if change.name != name),
        )

    @property
    def _layerable(self) -> dict[str, Parameter]:
        return {p.name: p for p in self.entry.parameters if can_be_layered(p)}

    @property
    def _layered_names(self) -> list[str]:
        return [*self.layer_rates, *(change.name for change in self.changes if "." in change.name)]

    def _model_on(self, layers: Sequence[str]) -> Model:
        rates: dict[str, Rate] = {name: self._rate(name, name) for name in self.rates}
        for name in self._layerable if layers else ():
            rates[name] = ByLayer({layer: self._rate(name, f"{name}.{layer}") for layer in layers})
        model = self.entry.build(**rates)
        if self.susceptibility or self.infectiousness:
            return scaled(model, self.susceptibility or None, self.infectiousness or None)
        return model

    def _rate(self, name: str, in_layer: str) -> Rate:
        def steady(value: float) -> SteadyRate:
            return PerContact(value, self.contacts[name]) if name in self.contacts else value

        first = self.columns.get(name) or steady(self.layer_rates.get(in_layer, self.rates[name]))
        later = {
            change.step: steady(change.value)
            for wanted in (name, in_layer)  # a layer's own change wins
            for change in self.changes
            if change.name == wanted
        }
        return Schedule({0: first, **later}) if later else first

    def rates_shared_with(self, other: "ModelPart") -> set[str]:
        ours, theirs = (
            {(p.name, p.per, p.is_chance) for p in s.entry.parameters} for s in (self, other)
        )
        return {name for name, _, _ in ours & theirs}
