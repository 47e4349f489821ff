"""What spreads in a scenario, and at which rates."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dmpviz.base.checks import look_up
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import with_defaults
from dmpviz.models.catalogue import MODELS, Model, ModelEntry
from dmpviz.models.custom import CUSTOM, EXAMPLES, custom_entry
from dmpviz.models.rates import PerContact, Rate, Schedule, SteadyRate
from dmpviz.models.vary import varied
from dmpviz.scenario.declaration import declare
from dmpviz.scenario.kinds import Change, ColumnNames, Kind, Numbers, Several

_OF_MODEL = ("model",)
_OF_BOTH = {"since": 2, "tied_to": ("network", "model"), "differs": lambda _: "other weights"}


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
        for change in self.changes:
            look_up("rate in change:", change.name, chances).check(change.value)
        if len({change[:2] for change in self.changes}) < len(self.changes):
            raise InputError("A rate can change only once at a step.")

    @property
    def entry(self) -> ModelEntry:
        if self.model == CUSTOM:
            return custom_entry(self.rules)
        look_up("model", self.model, dict.fromkeys([*MODELS, CUSTOM]))
        return MODELS[self.model]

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

    def rates_shared_with(self, other: "ModelPart") -> set[str]:
        ours, theirs = (
            {(p.name, p.per, p.is_chance) for p in s.entry.parameters} for s in (self, other)
        )
        return {name for name, _, _ in ours & theirs}
