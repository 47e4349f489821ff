"""A catalogue entry with durations in place of some of its chances, and their sliders."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from dmpviz.base.parameters import Parameter
from dmpviz.models.catalogue import Model, ModelEntry
from dmpviz.models.duration import LONGEST, MEAN, SD, Duration

_SUBSCRIPTS = {"E": "ₑ", "I": "ᵢ", "R": "ᵣ"}
_MEAN_RANGES, _SD_RANGES = (30, 100, 300, LONGEST), (5, 15, 50, LONGEST)


def stay_symbol(state: str, letter: str = "D") -> str:
    return letter + _SUBSCRIPTS[state]


def duration_parameters(
    name: str, symbols: tuple[str, str], meaning: str, mean: float, sd: float
) -> tuple[Parameter, Parameter]:
    about = "How much that differs between nodes. At 0, all take the same time."
    return (
        Parameter(
            name + MEAN, symbols[0], meaning, "How long it lasts on average.", mean, 1, LONGEST, 1.0
        ),
        Parameter(name + SD, symbols[1], "deviation", about, sd, 0, LONGEST, 0.5),
    )


def with_durations(entry: ModelEntry, names: Collection[str]) -> ModelEntry:
    """Each of these rates gives way to a mean and a deviation."""
    parameters: list[Parameter] = []
    for p in entry.parameters:
        if p.name in names:
            state = entry.stays[p.name]
            symbols = stay_symbol(state), stay_symbol(state, "σ")
            meaning = f"steps {entry.meanings[state]}"
            parameters += duration_parameters(p.name, symbols, meaning, round(1 / p.default), 0)
        else:
            parameters.append(p)

    def build(**values: Any) -> Model:
        durations = {n: Duration(values.pop(n + MEAN), values.pop(n + SD)) for n in names}
        return entry.build(**values, **durations)

    return replace(entry, build=build, parameters=tuple(parameters))


def as_slider(parameter: Parameter, values: Mapping[str, float]) -> Parameter:
    """A duration's numbers get a handy range, in which nearly every stop is allowed."""
    name, value = parameter.name, values[parameter.name]
    if name.endswith(SD):
        return replace(parameter, high=next(high for high in _SD_RANGES if high >= value))
    if not name.endswith(MEAN):
        return parameter
    high = next(high for high in _MEAN_RANGES if high >= value)
    if values[name.removesuffix(MEAN) + SD]:
        return replace(parameter, low=min(2, value), high=high)
    return replace(parameter, high=high, step=1)
