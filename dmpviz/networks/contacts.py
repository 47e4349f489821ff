"""When the edges of a changing network are active."""

import datetime
import re
from dataclasses import dataclass

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.checks import counted, is_number, real_number, shown
from dmpviz.base.errors import InputError

DAY = 86_400
UNITS = {"week": 7 * DAY, "day": DAY, "hour": 3600, "minute": 60, "second": 1}
USUAL_LENGTHS = [60, 600, 3600, 6 * 3600, DAY, 2 * DAY, 7 * DAY, 14 * DAY, 28 * DAY]
_MOST_STEPS, _USUAL_STEPS = 2**50, 30


@dataclass(frozen=True, eq=False)
class Contacts:
    """The edge ``edge[c]`` is active in the step from ``step[c]`` to the next, sorted by step.

    Step s covers the times from ``start + s * length``. With ``dated`` those are Unix seconds.
    """

    step: Ints
    edge: Ints
    start: float
    length: float
    dated: bool

    @classmethod
    def cut(cls, edges: Ints, times: Floats, length: float, dated: bool) -> "Contacts":
        start = float(times.min()) if len(times) else 0.0
        if dated:  # so that a step of a day is a calendar day
            start -= start % min(length, DAY)
        if len(times) and (float(times.max()) - start) / _MOST_STEPS > length:
            raise InputError(f"step_length {length:g} is too short for these times.")
        # The margin keeps 0.3 / 0.1 from landing in step 2.
        steps = np.floor((times - start) / length + 1e-9).astype(np.int64)
        order = np.lexsort((edges, steps))
        steps, edges = steps[order], edges[order]
        new = (np.diff(steps, prepend=-1) != 0) | (np.diff(edges, prepend=-1) != 0)
        return cls(steps[new], edges[new].astype(np.int64), start, length, dated)

    @property
    def steps(self) -> int:
        """How many steps it takes to pass the last contact."""
        return int(self.step[-1]) + 1 if len(self.step) else 0

    def describe(self) -> str:
        length = describe_length(self.length, self.dated)
        unit = "" if self.dated else " in their own units"
        return f"From {self.moment(0)} they make {counted(self.steps, 'step')} of {length}{unit}."

    def moment(self, step: int) -> str:
        """When a step begins."""
        time = self.start + step * self.length
        if not self.dated or abs(time) > 1e11:
            return f"{time:.12g}"
        date = datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=time)
        return date.strftime("%Y-%m-%d" if self.length % DAY == 0 else "%Y-%m-%d %H:%M")

    def active(self, step: int) -> Ints:
        first, end = np.searchsorted(self.step, [step, step + 1])
        return self.edge[first:end]


def as_length(value: object) -> float:
    """A number in the time column's units, a ``timedelta``, or text such as ``"6 hours"``."""
    if isinstance(value, datetime.timedelta):
        value = value.total_seconds()
    elif isinstance(value, str):
        found = re.fullmatch(r"\s*(\d*\.?\d+(?:e[-+]?\d+)?)?\s*([a-z]*?)s?\s*", value.lower())
        units = [s for name, s in UNITS.items() if found and name.startswith(found[2] or "second")]
        if found and units and (found[1] or found[2]):
            value = float(found[1] or 1) * units[0]
    if not is_number(value) or real_number("step_length", value) <= 0:
        raise InputError(
            f"step_length must be a positive number or a time like '6 hours', not {shown(value)}."
        )
    return real_number("step_length", value)


def usual_length(times: Floats, dated: bool) -> float:
    """A round one that cuts these times into a few dozen steps at most."""
    least = float(np.ptp(times)) / _USUAL_STEPS if len(times) else 0.0
    if dated:
        shortest = DAY if (times % DAY == 0).all() else 0
        fitting = [length for length in USUAL_LENGTHS if length >= max(least, shortest)]
        return float(fitting[0] if fitting else np.ceil(least / DAY) * DAY)
    if least <= 1 and (times == times.round()).all():
        return 1.0
    power = 10.0 ** np.floor(np.log10(least or 1))
    return float(next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least))


def describe_length(length: float, dated: bool) -> str:
    for name, seconds in UNITS.items() if dated else ():
        if length % seconds == 0:
            return counted(int(length // seconds), name).replace(",", "")
    return f"{length:.12g}"
