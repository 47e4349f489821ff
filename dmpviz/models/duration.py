"""How long a node stays in a state, in place of a chance a step."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np
from scipy.optimize import root

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import is_number, real_number, shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.models.sites import RateKind, Site

LONGEST = 1000  # steps
MEAN, SD = ".mean", ".sd"  # what its two numbers add to a rate's name

_TOLERANCE = 0.01  # on a gamma's mean and standard deviation
_TAIL = 1e-9  # a gamma ends where less than this is left
_SUM_TOLERANCE = 1e-6


@dataclass(frozen=True, repr=False)
class Duration(RateKind):
    """The steps until a rule without contact fires, counted from when the node entered its state.

    ``steps`` is a whole number, or a table from whole numbers to their chances. With ``sd`` it is
    the mean of a gamma distribution on the steps 1, 2, … that has this standard deviation.

    >>> Duration({1: 0.5, 3: 0.5}).by_age.tolist()
    [0.5, 0.0, 1.0]
    >>> print(f"{Duration(5.2, sd=2).chances[4]:.3f}")
    0.204
    """

    steps: float | Mapping[int, float]
    sd: float = 0

    only_per = "node"

    def __post_init__(self) -> None:
        real_number("A Duration's sd", self.sd, 0, LONGEST)
        if isinstance(self.steps, Mapping):
            if self.sd:
                raise InputError("A Duration from a table takes no sd: the table gives it one.")
            object.__setattr__(self, "steps", _checked_table(self.steps))
        elif not is_number(self.steps):
            raise InputError(
                "A Duration is a number of steps, or a table like {3: 0.2, 4: 0.8}, "
                f"not {shown(self.steps)}."
            )
        elif real_number("A Duration in steps", self.steps, 1, LONGEST) % 1 and not self.sd:
            raise InputError(
                f"A fixed Duration is a whole number of steps, not {self.steps:g}. For a mean, "
                f"also give an sd of at least {_least_sd(self.steps):.2g}."
            )
        _ = self.chances  # a gamma that does not exist is refused now

    def __hash__(self) -> int:
        return hash(self.chances.tobytes())

    def __repr__(self) -> str:
        steps = self.steps if isinstance(self.steps, Mapping) else f"{self.steps:.15g}"
        return f"Duration({steps}, sd={self.sd:.15g})" if self.sd else f"Duration({steps})"

    def __str__(self) -> str:
        """As in typed rules."""
        return "after " + repr(self)[len("Duration(") : -1].replace(", sd=", " ± ")

    @cached_property
    def chances(self) -> Floats:
        """Of lasting 1, 2, … steps. The last is above 0."""
        if self.sd and not isinstance(self.steps, Mapping):
            return _gamma(float(self.steps), float(self.sd))
        table = self.steps if isinstance(self.steps, Mapping) else {int(self.steps): 1.0}
        chances = np.zeros(max(table))
        chances[np.array(list(table)) - 1] = list(table.values())
        return np.asarray(np.trim_zeros(chances / chances.sum(), "b"))

    @cached_property
    def by_age(self) -> Floats:
        """The chance of firing at the ages 0, 1, …, if it has not yet. The last is 1."""
        return np.asarray(self.chances / self.chances[::-1].cumsum()[::-1])

    @property
    def mean(self) -> float:
        return _moments(self.chances)[0]

    @property
    def parts(self) -> Mapping[str, Any]:
        return {} if isinstance(self.steps, Mapping) else {MEAN: self.steps, SD: self.sd}

    def with_parts(self, parts: Mapping[str, Any]) -> Self:
        return replace(self, steps=parts[MEAN], sd=parts[SD])

    def laid(self, site: Site) -> float:
        """`by_age` then scales it."""
        return 1.0


def _checked_table(table: Mapping[Any, Any]) -> dict[int, float]:
    checked = {
        whole_number("A Duration's steps", steps, 1, LONGEST): real_number(
            f"The chance of lasting {steps} steps", chance, 0, 1
        )
        for steps, chance in table.items()
    }
    if abs((total := sum(checked.values())) - 1) > _SUM_TOLERANCE:
        raise InputError(f"The chances in a Duration's table must sum to 1, not {total:.7g}.")
    return dict(sorted(checked.items()))


def _least_sd(mean: float) -> float:
    """With all the weight on the two nearest whole numbers."""
    return math.sqrt(mean % 1 * (1 - mean % 1))


def _moments(chances: Floats) -> tuple[float, float]:
    steps = np.arange(1.0, len(chances) + 1)
    mean = float(chances @ steps)
    return mean, math.sqrt(chances @ (steps - mean) ** 2)


@lru_cache(maxsize=1024)
def _gamma(mean: float, sd: float) -> Floats:
    """Chances in proportion to k^a exp(−b k). Rounding to whole steps would shift a gamma's
    moments, so a and b are solved for. At a = 0 it is the wait of a plain rate."""
    refusal = f"No gamma distribution on whole steps has the mean {mean:g} and the sd {sd:g}."
    if mean == 1:
        raise InputError(f"{refusal} No stay is shorter than 1 step, so that mean needs sd 0.")
    least = _least_sd(mean)
    if sd * (1 + _TOLERANCE / 2) < least:
        raise InputError(f"{refusal} With that mean the sd is at least {least:.3g}.")
    steps, aim = np.arange(1.0, LONGEST + 1), max(sd, least * (1 + _TOLERANCE / 4))
    # Measured from the mean, the two parameters are a width and a tilt, and nearly independent.
    tilt = steps / mean - 1
    bend, width = np.log(steps / mean) - tilt, max(sd, 0.5) / mean

    def shaped(x: Floats) -> Floats:
        exponent = x[0] * bend / width**2 + x[1] * tilt / width
        weights = np.exp(exponent - exponent.max())
        return np.asarray(weights / weights.sum())

    def misses(x: Floats) -> Floats:
        found, spread = _moments(shaped(x))
        return np.log(np.maximum([(found - 1) / (mean - 1), spread / aim], 1e-300))

    for start in ([1 - width**2, -width], [1, 0], [0, -1]):
        chances = shaped(root(misses, start, tol=1e-12).x)
        kept = chances[chances[::-1].cumsum()[::-1] >= _TAIL]
        is_close = np.allclose(_moments(kept / kept.sum()), (mean, sd), _TOLERANCE, 0)
        if is_close and chances[-1] < _TAIL:
            kept /= kept.sum()
            kept.flags.writeable = False  # it is shared
            return kept
    raise InputError(
        f"{refusal} It must keep both within {_TOLERANCE:.0%} and end by step {LONGEST:,}. "
        "Give a smaller sd, or a table."
    )
