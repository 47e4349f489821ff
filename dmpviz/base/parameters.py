"""How a model or a network generator describes a setting, for sliders and links."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dmpviz.base.checks import is_number, look_up, real_number, whole_number
from dmpviz.base.errors import InputError


@dataclass(frozen=True)
class Parameter:
    """One number that a user can set. It is a whole number when ``step`` is an ``int``."""

    name: str
    symbol: str
    meaning: str
    help: str
    default: float
    low: float = 0.0
    high: float = 1.0
    step: float = 0.01
    rarely_used: bool = False
    per: str = ""  # "edge" or "node", if a column can give each its own value
    is_chance: bool = False  # so that it can be compounded, and changed in time

    @property
    def label(self) -> str:
        return f"{self.symbol} · {self.meaning}" if self.symbol else self.meaning

    def check(self, value: object) -> float:
        if self.is_chance:
            return check_chance(self.name, value, self.low, self.high)
        check = whole_number if isinstance(self.step, int) else real_number
        return check(self.name, value, self.low, self.high)


def check_chance(name: str, value: object, low: float = 0, high: float = 1) -> float:
    try:
        return real_number(name, value, low, high)
    except InputError as error:
        raise InputError(f"{error}{advice_on_chance(value)}") from None


def advice_on_chance(value: Any) -> str:
    """A sentence for a value above 1, which is mostly a rate in continuous time."""
    if not (is_number(value) and 1 < value < 1e300):
        return ""
    return (
        " It is the chance in one step. For a rate in continuous time and steps of length dt, "
        f"give 1 − exp(−rate · dt): {float(value):g} with dt = 0.1 is "
        f"{-math.expm1(-0.1 * float(value)):.3g}."
    )


def with_defaults(
    parameters: Sequence[Parameter], values: Mapping[str, object]
) -> dict[str, float]:
    """A checked value for every parameter, in their order."""
    known = {parameter.name: parameter for parameter in parameters}
    for name in values:
        look_up("setting", name, known)
    return {name: known[name].check(values.get(name, known[name].default)) for name in known}
