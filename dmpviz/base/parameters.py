"""How a model or a network generator describes a setting, for sliders and links."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dmpviz.base.checks import look_up, real_number, whole_number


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
        check = whole_number if isinstance(self.step, int) else real_number
        return check(self.name, value, self.low, self.high)


def with_defaults(
    parameters: Sequence[Parameter], values: Mapping[str, object]
) -> dict[str, float]:
    """A checked value for every parameter, in their order."""
    known = {parameter.name: parameter for parameter in parameters}
    for name in values:
        look_up("setting", name, known)
    return {name: known[name].check(values.get(name, known[name].default)) for name in known}
