"""When the edges of a changing network are active."""

import datetime
import math
import re
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.checks import counted, is_number, real_number, shown
from dmpviz.base.errors import InputError, LimitError

DAY = 86_400
UNITS = {"week": 7 * DAY, "day": DAY, "hour": 3600, "minute": 60, "second": 1}
USUAL_LENGTHS = [60, 600, 3600, 6 * 3600, DAY, 2 * DAY, 7 * DAY, 14 * DAY, 28 * DAY]
_MOST_STEPS, _USUAL_STEPS = 2**50, 30
_MARGIN = 1e-9  # keeps 0.3 / 0.1 from landing in step 2


class Ending(Enum):
    """What the time at which a contact ends means for its last step."""

    INCLUDED = "An edge acts in every step from its start to its end, both included."
    EXCLUDED = "An edge acts in every step from its start until just before its end."
    REMOVAL = (
        "An edge acts from the step that adds it until the step before the one that removes it."
    )


@dataclass(frozen=True, eq=False)
class Lasting:
    """When contacts that last come to an end. Infinity stands for the end of all times."""

    until: Floats
    ending: Ending
    most: float = math.inf  # contacts, once each step has its own

    def last_steps(self, start: float, length: float) -> Floats:
        steps = (self.until - start) / length
        if self.ending is Ending.EXCLUDED:
            return np.ceil(steps - _MARGIN) - 1
        return np.floor(steps + _MARGIN) - (self.ending is Ending.REMOVAL)


@dataclass(frozen=True, eq=False)
class Contacts:
    """The edge ``edge[c]`` is active in the step from ``step[c]`` to the next, sorted by step.

    Step s covers the times from ``start + s * length``. With ``dated`` those are Unix seconds.
    ``span`` holds the first and the last of all times, also of those before the start.
    ``layer_bits`` says in which layers each contact takes place, if not in all of its edge's.
    """

    step: Ints
    edge: Ints
    start: float
    length: float
    dated: bool
    span: tuple[float, float] = (0.0, 0.0)
    layer_bits: Ints | None = None

    @classmethod
    def cut(
        cls,
        edges: Ints,
        times: Floats,
        length: float,
        dated: bool,
        lasting: Lasting | None = None,
        start_time: str | None = None,
        layer_bits: Ints | None = None,
    ) -> "Contacts":
        known = stated_times(times, lasting)
        span = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
        # So that a step of a day is a calendar day.
        start = span[0] - (span[0] % min(length, DAY) if dated else 0)
        if start_time is not None:
            start = _start_within(start_time, span, dated)
        if (span[1] - min(start, span[0])) / _MOST_STEPS > length:
            raise InputError(f"step_length {length:g} is too short for these times.")
        steps = np.floor((times - start) / length + _MARGIN)
        rows = np.arange(len(edges))
        if lasting is not None:
            final = np.floor((span[1] - start) / length + _MARGIN)
            last = np.minimum(lasting.last_steps(start, length), final)
            rows, steps = _in_each_step(rows, steps, np.maximum(last, steps), lasting.most)
        rows, whole = rows[steps >= 0], steps[steps >= 0].astype(np.int64)
        order = np.lexsort((edges[rows], whole))
        whole, rows = whole[order], rows[order]
        edges = edges[rows]
        new = (np.diff(whole, prepend=-1) != 0) | (np.diff(edges, prepend=-1) != 0)
        if layer_bits is not None:
            layer_bits = np.bitwise_or.reduceat(layer_bits[rows], np.flatnonzero(new))
        return cls(whole[new], edges[new].astype(np.int64), start, length, dated, span, layer_bits)

    @property
    def steps(self) -> int:
        """How many steps it takes to pass the last contact."""
        return int(self.step[-1]) + 1 if len(self.step) else 0

    def describe(self) -> str:
        length = describe_length(self.length, self.dated)
        unit = "" if self.dated else " in the file's own units"
        text = (
            f"The network changes over {counted(self.steps, 'step')} of {length}{unit}, "
            f"starting at {self.moment(0)}."
        )
        return text + " Earlier contacts are left out." * (self.start > self.span[0])

    def moment(self, step: int) -> str:
        """When a step begins."""
        in_days = self.length % DAY == self.start % DAY == 0
        return describe_time(self.start + step * self.length, self.dated, in_days)

    def active(self, step: int, layer_bit: int = 0) -> Ints:
        first, end = np.searchsorted(self.step, [step, step + 1])
        edges = self.edge[first:end]
        if layer_bit and self.layer_bits is not None:
            return np.compress(self.layer_bits[first:end] & layer_bit != 0, edges)
        return edges


def stated_times(times: Floats, lasting: Lasting | None) -> Floats:
    both = times if lasting is None else np.append(times, lasting.until)
    return both[np.isfinite(both)]


def _in_each_step(rows: Ints, first: Floats, last: Floats, most: float) -> tuple[Ints, Floats]:
    first = first.clip(0)
    lengths = (last - first + 1).clip(0)
    if lengths.sum() > most:
        raise LimitError(
            f"In steps this short the edges make {lengths.sum():,.0f} contacts, and the limit is "
            f"{most:,.0f}. Choose a longer step_length."
        )
    counts = lengths.astype(np.int64)
    offsets = np.repeat(first - (np.cumsum(counts) - counts), counts)
    return np.repeat(rows, counts), offsets + np.arange(counts.sum())


def _start_within(text: str, span: tuple[float, float], dated: bool) -> float:
    start, is_date = parse_time(text)
    first, last = (describe_time(time, dated, in_days=False) for time in span)
    if is_date and not dated:
        raise InputError(
            f"The times are plain numbers from {first} to {last}, so the start must be such a "
            f"number, not {shown(text)}."
        )
    if start > span[1] or (dated and not is_date and start < span[0] - 366 * DAY):
        raise InputError(
            f"The start {shown(text)} is outside the times, which run from {first} to {last}."
        )
    return start


def parse_time(text: str) -> tuple[float, bool]:
    """A number, or a date as Unix seconds, and whether it was a date."""
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number, False
    with suppress(ValueError, OverflowError):
        date = datetime.datetime.fromisoformat(text.strip())
        return date.replace(tzinfo=date.tzinfo or datetime.UTC).timestamp(), True
    raise InputError(
        f"The start must be a date like 2024-01-31 or 2024-01-31 08:00, or a number in the "
        f"times' own units, not {shown(text)}."
    )


def describe_time(time: float, dated: bool, in_days: bool) -> str:
    if not dated or not -6e10 < time < 1e11:
        return f"{time:.12g}"
    date = datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=time)
    return date.date().isoformat() if in_days else date.isoformat(" ", "minutes")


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
