"""All that a sweep can vary in a scenario: its numbers and its choices, by their names in links."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.parameters import Parameter
from dmpviz.models.catalogue import MODELS
from dmpviz.networks.catalogue import NETWORKS
from dmpviz.scenario.declaration import Field
from dmpviz.scenario.kinds import Choice
from dmpviz.scenario.value import FIELDS, Scenario

_TITLES = {"network": "Network", "model": "Model", "sources": "Source"}


@dataclass(frozen=True)
class Choices:
    """A setting whose values are words."""

    name: str
    field: str  # of the scenario
    label: str
    options: Mapping[str, object]  # with a title, or what has one, unless the word is its own

    def title_of(self, value: str) -> str:
        about = self.options[value]
        return about if isinstance(about, str) else getattr(about, "title", value)


Variable: TypeAlias = Parameter | Choices


def choice_fields(scenario: Scenario) -> dict[str, Field]:
    return {
        scenario.link_of(each): each
        for each in FIELDS
        if each.name in _TITLES or (each.about.title and isinstance(each.about.kind, Choice))
    }


def variables_of(scenario: Scenario) -> dict[str, Variable]:
    choices = {
        name: Choices(
            name, field.name, field.about.title or _TITLES[field.name], _options(scenario, field)
        )
        for name, field in choice_fields(scenario).items()
    }
    # A lockdown's step may be swept too, so its rate's name must not hold one.
    numbers = {
        name: replace(p, meaning=re.sub(r"from step \d+ on", f"in {_change_of(name)}", p.meaning))
        for name, p in scenario.parameters.items()
    }
    return {**numbers, **choices}


def _change_of(name: str) -> str:
    number = name.partition(".")[0].removeprefix("change")
    return "the lockdown" if number == "1" else f"change {number}"


def variants_of(scenario: Scenario, grid: Mapping[str, Sequence[Any]]) -> list[Scenario]:
    """Itself, and with each choice of a grid that may bring other numbers."""
    fields = choice_fields(scenario)
    names = [name for name in grid if name in fields and fields[name].name != "sources"]
    return [scenario, *(scenario_at(scenario, {n: value}) for n in names for value in grid[n])]


def _options(scenario: Scenario, field: Field) -> Mapping[str, object]:
    """The user's own file or rules are on offer beside the catalogue."""
    if isinstance(field.about.kind, Choice):
        return field.about.kind.choices
    if field.name == "network":
        return {**NETWORKS, scenario.network: scenario.title}
    if field.name == "model":
        return {**MODELS, scenario.model: scenario.entry}
    try:
        return scenario.load().index
    except (InputError, LimitError):  # solving says what is wrong with the network
        return {}


def value_of(scenario: Scenario, variable: Variable) -> Any:
    if isinstance(variable, Parameter):
        return scenario.numbers[variable.name]
    if variable.field == "sources":
        return next((scenario.load().labels[node] for node in scenario.source_indices()), None)
    return getattr(scenario, variable.field)


def scenario_at(scenario: Scenario, values: Mapping[str, Any]) -> Scenario:
    """The choices come first, since they decide which numbers there are."""
    fields = choice_fields(scenario)
    chosen = {fields[name].name: value for name, value in values.items() if name in fields}
    if (network := chosen.pop("network", scenario.network)) != scenario.network:
        scenario = scenario.moved_to(Scenario(network))
    if (model := chosen.pop("model", scenario.model)) != scenario.model:
        other = Scenario(model=model)
        shared = {name: scenario.rates[name] for name in scenario.rates_shared_with(other)}
        scenario = scenario.with_model_of(other).with_numbers(shared)
    if "sources" in chosen:
        chosen |= {"sources": (chosen["sources"],), "pick": "labels", "start": ""}
    if chosen:
        scenario = replace(scenario, **chosen)
    numbers = {name: value for name, value in values.items() if name not in fields}
    if len(numbers) < len(values) and (lacking := numbers.keys() - _settable(scenario)):
        raise InputError(f"{scenario.title} with {scenario.entry.title} has no {min(lacking)}.")
    return scenario.with_numbers(numbers) if numbers else scenario


def _settable(scenario: Scenario) -> set[str]:
    """With those that have no bearing here, such as the branches of plain DMP."""
    return {*scenario.parameters, *(scenario.link_of(f) for f in FIELDS if f.about.number)}
