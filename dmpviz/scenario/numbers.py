"""Every number of a scenario under one name, so that a slider or a sweep can set any of them.

The names are those of links, such as ``lam``, ``lam.school``, ``mu.mean`` and ``immune``. A
lockdown's parts are ``change1.step``, ``change1.value`` and so on.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from dmpviz.base.checks import look_up, whole_number
from dmpviz.base.parameters import Parameter
from dmpviz.models.stays import as_slider
from dmpviz.scenario.declaration import Field, declared_fields
from dmpviz.scenario.layering import can_be_layered, for_each_layer, rate_of

if TYPE_CHECKING:
    from dmpviz.scenario.value import Scenario

NET = "net."  # before a generator's setting
_OF_CHANGE = re.compile(r"change([1-9]\d{0,5})\.(step|value)")


def numbers_of(scenario: "Scenario") -> Iterator[tuple[Parameter, float]]:
    """Each with its present value. The ranges are those that the app offers."""
    for parameter, in_layers in _by_rate(scenario):
        value = scenario.rates[parameter.name]
        if in_layers:
            parameter = replace(parameter, meaning=f"{parameter.meaning}, in every layer")
        yield parameter, int(value) if isinstance(parameter.step, int) else value
        for each in in_layers:
            yield each, scenario.layer_rates.get(each.name, value)
    for parameter in scenario.network_parameters:
        value = scenario.network_settings[parameter.name]
        yield replace(parameter, name=NET + parameter.name), value
    yield from _of_changes(scenario)
    for name, field in _declared(scenario).items():
        if (number := field.about.number) and field.about.applies_if(scenario):
            yield replace(number, name=name), getattr(scenario, field.name)


def rate_parameters(scenario: "Scenario") -> Iterator[Parameter]:
    for parameter, in_layers in _by_rate(scenario):
        yield from in_layers or [parameter]


def changeable(scenario: "Scenario") -> Iterator[Parameter]:
    """A change keeps its place when the network has lost its layer, so that it can be removed."""
    changed = (change.name.partition(".")[2] for change in scenario.changes)
    layers = tuple(dict.fromkeys([*scenario.layer_names, *filter(None, changed)]))
    for parameter in scenario.entry.parameters:
        if parameter.is_chance:
            yield parameter
            yield from for_each_layer(parameter, layers * can_be_layered(parameter))


def _by_rate(scenario: "Scenario") -> Iterator[tuple[Parameter, list[Parameter]]]:
    """Each of the model's numbers, and its number in each layer if it has any."""
    layers = scenario.layer_names
    for parameter in scenario.entry.parameters:
        is_layered = can_be_layered(parameter) and parameter.name not in scenario.columns
        yield (
            as_slider(parameter, scenario.rates),
            [*for_each_layer(parameter, layers * is_layered)],
        )


def _of_changes(scenario: "Scenario") -> Iterator[tuple[Parameter, float]]:
    rates = scenario.changeable if scenario.changes else {}
    for place, change in enumerate(scenario.changes, 1):
        name, rate = f"change{place}", rates[change.name]
        which = f" of change {place}" if len(scenario.changes) > 1 else " of the lockdown"
        about = f"The first step in which {rate.symbol} has its new value."
        last = max(scenario.steps, change.step, 2)
        step = Parameter(f"{name}.step", "", f"step{which}", about, change.step, 1, last, 1)
        yield step, change.step
        meaning = f"{change.name.partition('.')[2]} from step {change.step} on".lstrip()
        later = replace(rate, name=f"{name}.value", meaning=meaning, rarely_used=False, per="")
        yield later, change.value


def _declared(scenario: "Scenario") -> dict[str, Field]:
    owner: type = type(scenario)
    fields = declared_fields(owner)
    return {scenario.link_of(field): field for field in fields if field.about.number}


def with_numbers(scenario: "Scenario", values: Mapping[str, float]) -> "Scenario":
    """All at once, since one value may be allowed only together with another.

    A rate's own name sets it in every layer, apart from those that ``values`` names too.
    """
    by_layer = {k: v for k, v in scenario.layer_rates.items() if rate_of(k) not in values}
    rates, settings = dict(scenario.rates), dict(scenario.network_settings)
    changes, declared = list(scenario.changes), _declared(scenario)
    fields: dict[str, Any] = {}
    for name, value in values.items():
        of_change = _OF_CHANGE.fullmatch(name)
        if name in rates:
            rates[name] = value
        elif rate_of(name) in rates and name in scenario.changeable:
            by_layer[name] = value
        elif name.startswith(NET):
            settings[name.removeprefix(NET)] = value
        elif name in declared:
            fields[declared[name].name] = value
        elif of_change and (at := int(of_change[1]) - 1) < len(changes):
            if of_change[2] == "step":
                changes[at] = changes[at]._replace(step=whole_number(name, value, low=1))
            else:
                changes[at] = changes[at]._replace(value=value)
        else:
            look_up("setting", name, scenario.parameters)
    fields |= {"rates": rates, "layer_rates": by_layer, "network_settings": settings}
    return replace(scenario, changes=tuple(changes), **fields)
