"""The values that one setting takes in a sweep, and how links and flags write them."""

import csv
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from dmpviz.base.checks import look_up, real_number, shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter
from dmpviz.scenario.link import parse_number
from dmpviz.studies.sweep.variables import Choices, Variable

MAX_CELLS = 1_000_000
ALL, _LOG = "all", "log"


@dataclass(frozen=True)
class Axis:
    """``count`` values from ``low`` to ``high``: ``lam=0:1:21``, or ``lam=0.001:1:31:log``."""

    name: str
    low: float
    high: float
    count: int
    is_whole: bool = False  # then its values are rounded to whole numbers
    is_log: bool = False

    def __post_init__(self) -> None:
        if self.is_log and min(self.low, self.high) <= 0:
            raise InputError(
                f"A logarithmic axis needs values above 0, and {self.name} runs from "
                f"{self.low:g} to {self.high:g}."
            )

    @classmethod
    def parse(cls, text: str) -> "Axis":
        name, _, span = text.partition("=")
        parts = span.split(":")
        if len(parts) < 3 or parts[3:] not in ([], [_LOG]):
            raise InputError(
                "vary must look like lam=0:1:21, lam=0.001:1:31:log or mu=0.1,0.5, "
                f"not {shown(text)}."
            )
        field = f"vary {shown(name)}"
        low, high, count = (parse_number(field, part) for part in parts[:3])
        count = whole_number(f"The number of points in {field}", count, 2, MAX_CELLS)
        ends = real_number(field, low), real_number(field, high)
        return cls(name, *ends, count, is_log=len(parts) > 3)

    def __str__(self) -> str:
        scale = f":{_LOG}" * self.is_log
        return f"{self.name}={self.low:.12g}:{self.high:.12g}:{self.count}{scale}"

    @cached_property
    def values(self) -> list[Any]:
        """Rounded, so that a grid holds 0.15 and not 0.15000000000000002."""
        spaced = (np.geomspace if self.is_log else np.linspace)(self.low, self.high, self.count)
        if self.is_whole:
            return list(dict.fromkeys(map(round, spaced.tolist())))
        if not self.is_log:
            spaced[1:-1][np.abs(spaced[1:-1]) < 1e-14 * abs(self.high - self.low)] = 0
        return [float(f"{value:.12g}") for value in spaced]

    def fitted_to(self, variable: Variable | None) -> "Axis":
        """A whole-number setting has no more points than values."""
        if not (isinstance(variable, Parameter) and isinstance(variable.step, int)):
            return replace(self, is_whole=False)
        low, high = round(self.low), round(self.high)
        count = min(self.count, max(abs(high - low) + 1, 2))
        return Axis(self.name, low, high, count, True, self.is_log)


@dataclass(frozen=True)
class Listed:
    """Values one by one: ``mu=0.1,0.5``, ``network=karate,tree`` or ``source=all``."""

    name: str
    items: tuple[Any, ...]
    is_all: bool = False  # so on another network, it has that one's nodes

    @property
    def values(self) -> list[Any]:
        return list(self.items)

    def __str__(self) -> str:
        return f"{self.name}={ALL if self.is_all else ','.join(map(_quoted, self.items))}"


AnyAxis: TypeAlias = Axis | Listed


def _quoted(value: object) -> str:
    text = str(value)
    is_plain = text != ALL and not set(text) & set(',"\r\n')
    return text if is_plain else '"' + text.replace('"', '""') + '"'


def every(choices: Choices) -> Listed:
    return Listed(choices.name, tuple(choices.options), is_all=True)


def parse_axis(text: str, variable: Variable | None) -> AnyAxis:
    """``variable`` is the one that the text names, if that is known."""
    name, _, values = text.partition("=")
    if not isinstance(variable, Choices):
        if values and ":" not in values:
            return Listed(name, tuple(parse_number(f"vary {name}", v) for v in values.split(",")))
        return Axis.parse(text).fitted_to(variable)
    if values == ALL:
        return every(variable)
    try:
        words = next(csv.reader([values], strict=True))
    except csv.Error:
        words = []
    if not words:
        raise InputError(f"vary must look like {name}={ALL} or {name}=a,b, not {shown(text)}.")
    for word in words:
        if word not in variable.options and len(variable.options) > 20:
            raise InputError(f"Unknown {name} {shown(word)} in vary.")
        look_up(f"{name} in vary:", word, variable.options)
    return Listed(name, tuple(dict.fromkeys(words)))
