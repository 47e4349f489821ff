"""Every number of a scenario under one name, so that a slider or a sweep can set any of them.

The names are those of links. A lockdown's parts are ``change1.step``, ``change1.value`` and so on.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from dmpviz.base.checks import look_up, whole_number
from dmpviz.base.parameters import Parameter
from dmpviz.scenario.declaration import Field, declared_fields

if TYPE_CHECKING:
    from dmpviz.scenario.value import Scenario

NET = "net."  # before a generator's setting
_OF_CHANGE = re.compile(r"change([1-9]\d{0,5})\.(step|value)")


def numbers_of(scenario: "Scenario") -> Iterator[tuple[Parameter, float]]:
    """Each with its present value. The ranges are those that the app offers."""
    for parameter in scenario.entry.parameters:
        yield parameter, scenario.rates[parameter.name]
    for parameter in scenario.network_parameters:
        value = scenario.network_settings[parameter.name]
        yield replace(parameter, name=NET + parameter.name), value
    yield from _of_changes(scenario)
    for name, field in _declared(scenario).items():
        if (number := field.about.number) and field.about.applies_if(scenario):
            yield replace(number, name=name), getattr(scenario, field.name)


def _of_changes(scenario: "Scenario") -> Iterator[tuple[Parameter, float]]:
    rates = scenario.changeable if scenario.changes else {}
    for place, change in enumerate(scenario.changes, 1):
        name, rate = f"change{place}", rates[change.name]
        which = f" of change {place}" if len(scenario.changes) > 1 else " of the lockdown"
        about = f"The first step in which {rate.symbol} has its new value."
        last = max(scenario.steps, change.step, 2)
        step = Parameter(f"{name}.step", "", f"step{which}", about, change.step, 1, last, 1)
        yield step, change.step
        meaning = f"from step {change.step} on"
        later = replace(rate, name=f"{name}.value", meaning=meaning, rarely_used=False, per="")
        yield later, change.value


def _declared(scenario: "Scenario") -> dict[str, Field]:
    fields = declared_fields(type(scenario))
    return {scenario.link_of(field): field for field in fields if field.about.number}


def with_numbers(scenario: "Scenario", values: Mapping[str, float]) -> "Scenario":
    """All at once, since one value may be allowed only together with another."""
    rates, settings = dict(scenario.rates), dict(scenario.network_settings)
    changes, declared = list(scenario.changes), _declared(scenario)
    fields: dict[str, Any] = {}
    for name, value in values.items():
        of_change = _OF_CHANGE.fullmatch(name)
        if name in rates:
            rates[name] = value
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
    return replace(
        scenario, rates=rates, network_settings=settings, changes=tuple(changes), **fields
    )
