"""Sharing the server's memory and cores among visitors."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from dmpviz.base.machine import core_count
from dmpviz.base.progress import Progress
from dmpviz.solvers.budget import Budget, Cost

_LARGE_BYTES = 64e6
_QUICK_SECONDS, _LONG_SECONDS = 0.03, 1.0
_POLL_SECONDS = 0.1


class Gate:
    """Hands out shares of a capacity, first come first served."""

    def __init__(self, capacity: float) -> None:
        self.capacity = capacity
        self._held: dict[object, float] = {}
        self._queue: deque[object] = deque()
        self._changed = threading.Condition()

    def enter(self, ticket: object, amount: float, waiting: Callable[[], object]) -> None:
        """Blocks until there is room. ``waiting`` is called meanwhile, and may raise to give up."""

        def is_next() -> bool:
            used = sum(self._held.values())
            return self._queue[0] is ticket and (not self._held or used + amount <= self.capacity)

        with self._changed:
            self._queue.append(ticket)
            try:
                while not self._changed.wait_for(is_next, _POLL_SECONDS):
                    waiting()
                self._held[ticket] = amount
            finally:
                self._queue.remove(ticket)
                self._changed.notify_all()

    @property
    def is_idle(self) -> bool:
        return not (self._held or self._queue)

    def wait_until_idle(self, waiting: Callable[[], object]) -> None:
        with self._changed:
            while not self._changed.wait_for(lambda: self.is_idle, _POLL_SECONDS):
                waiting()

    def leave(self, ticket: object) -> None:
        with self._changed:
            self._held.pop(ticket, None)
            self._changed.notify_all()


# Two pools of memory, so that a small job never queues behind a large one.
_LARGE_JOBS, _SMALL_JOBS = Gate(650e6), Gate(200e6)
# And two queues for the cores. The quickest jobs need neither.
_SHORT_TURNS, _LONG_TURNS = Gate(core_count()), Gate(core_count())
_NEXT_LULL = Gate(1)  # so that those who wait for one do not all start in it


def without_queueing(seconds: float) -> float:
    """The longest job, up to ``seconds``, that can start now and hold nobody up."""
    return seconds if _SHORT_TURNS.is_idle else min(seconds, _QUICK_SECONDS)


@dataclass(frozen=True)
class SharedBudget(Budget):
    """Long jobs take turns on the cores, so however many there are, quick ones get through."""

    in_bulk: bool = False  # the job is one of many, and counts as long whatever its own cost
    gives_way: bool = False  # nobody has asked for the job, so it starts only in a lull

    @contextmanager
    def reserve(self, cost: Cost, threads: int, progress: Progress) -> Iterator[Progress]:
        ticket, done = object(), 0.0
        memory = _LARGE_JOBS if cost.memory > _LARGE_BYTES else _SMALL_JOBS
        is_long = self.in_bulk or cost.seconds > _LONG_SECONDS
        turns = _LONG_TURNS if is_long else _SHORT_TURNS
        takes_a_turn = is_long or cost.seconds > _QUICK_SECONDS

        def waiting() -> None:
            progress(done)

        def take_turn(fraction: float) -> None:
            nonlocal done
            progress(done := fraction)
            if is_long and fraction < 1:
                turns.leave(ticket)
                turns.enter(ticket, threads, waiting)

        try:
            if self.gives_way and takes_a_turn:
                _NEXT_LULL.enter(ticket, 1, waiting)
                _SHORT_TURNS.wait_until_idle(waiting)
            memory.enter(ticket, cost.memory, waiting)
            if takes_a_turn:
                turns.enter(ticket, threads, waiting)
            _NEXT_LULL.leave(ticket)
            yield take_turn
        finally:
            _NEXT_LULL.leave(ticket)
            turns.leave(ticket)
            memory.leave(ticket)
