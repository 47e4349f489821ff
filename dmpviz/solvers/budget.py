"""Refusing a job before it allocates, with a setting that would fit."""

import math
from bisect import bisect_left
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass

from dmpviz.base.errors import LimitError
from dmpviz.base.machine import memory_limit
from dmpviz.base.progress import Progress


@dataclass(frozen=True)
class Cost:
    """Peak bytes, and a rough time on one core that only serves to refuse hopeless jobs."""

    memory: float
    seconds: float

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(self.memory + other.memory, self.seconds + other.seconds)


@dataclass(frozen=True)
class Budget:
    memory: float
    seconds: float = math.inf

    @classmethod
    def of(cls, max_memory: float | None) -> "Budget":
        return cls(memory_limit(max_memory))

    def allows(self, cost: Cost) -> bool:
        return cost.memory <= self.memory and cost.seconds <= self.seconds

    def admit(self, job: str, cost: Callable[..., Cost], **settings: int) -> Cost:
        """``cost(**settings)``, or `LimitError` if that is too much. It grows with each setting."""
        needed = cost(**settings)
        if self.allows(needed):
            return needed
        fits = {}
        for name, value in settings.items():
            largest = self._largest(cost, settings, name, value)
            if largest >= 1:
                fits[name] = largest
        if needed.memory > self.memory:
            excess = f"{_size(needed.memory)} of memory, and the limit is {_size(self.memory)}"
        else:
            excess = f"{duration(needed.seconds)}, and the limit is {duration(self.seconds)}"
        asked = " and ".join(f"{value:,} {name}" for name, value in settings.items())
        advice = " or ".join(f"at most {value:,} {name}" for name, value in fits.items())
        raise LimitError(
            f"{job} with {asked} would need about {excess}. Use {advice or 'a smaller network'}.",
            fits,
        )

    def reserve(
        self, cost: Cost, threads: int, progress: Progress
    ) -> AbstractContextManager[Progress]:
        """Held while a job runs, and gives the callback to report to. A server queues jobs here."""
        return nullcontext(progress)

    def _largest(
        self, cost: Callable[..., Cost], settings: dict[str, int], name: str, below: int
    ) -> int:
        def too_large(value: int) -> bool:
            return not self.allows(cost(**(settings | {name: value})))

        return bisect_left(range(below), True, key=too_large) - 1


def _size(count: float) -> str:
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if count >= scale:
            return f"{count / scale:.3g} {unit}"
    return f"{count:.0f} bytes"


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.3g} hours"
