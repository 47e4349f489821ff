"""Drawing one page at a time.

Python runs one thread at a time anyway, and dozens that take turns by the millisecond spend half
of their time on handing over.
"""

import threading
import time
from bisect import insort
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from operator import attrgetter

_DELAY_A_SECOND, _LONGEST_DELAY = 30, 3.0


@dataclass
class LastPage:
    """One visitor's. If it was dear, lighter pages that come a little later go first."""

    seconds: float = 0.0


@dataclass(eq=False)
class _Turn:
    due: float
    called: threading.Event = field(default_factory=threading.Event)


class PageQueue:
    """A page that takes longer than ``lease`` loses its place."""

    def __init__(self, lease: float = 0.25) -> None:
        self._lease, self._lock = lease, threading.Lock()
        self._queue: list[_Turn] = []  # the first has the turn
        self._since = 0.0
        self._mine = threading.local()

    def __len__(self) -> int:
        return len(self._queue)

    @contextmanager
    def turn(self, last: LastPage) -> Iterator[None]:
        self._enter(time.monotonic() + min(_DELAY_A_SECOND * last.seconds, _LONGEST_DELAY))
        start = time.thread_time()
        try:
            yield
        finally:
            last.seconds = time.thread_time() - start
            self._leave(self._mine.turn)
            self._mine.turn = None

    @contextmanager
    def stepping_aside(self) -> Iterator[None]:
        """For a wait, which keeps the page's place. It does nothing for one that has no turn."""
        if (turn := getattr(self._mine, "turn", None)) is not None:
            self._leave(turn)
        yield
        if turn is not None:
            self._enter(turn.due)

    def _enter(self, due: float) -> None:
        turn = self._mine.turn = _Turn(due)
        with self._lock:
            insort(self._queue, turn, lo=min(1, len(self._queue)), key=attrgetter("due"))
            self._call_the_first()
        while not turn.called.wait(self._lease):
            with self._lock:
                if not turn.called.is_set() and time.monotonic() > self._since + self._lease:
                    del self._queue[0]
                    self._call_the_first()

    def _leave(self, turn: _Turn) -> None:
        with self._lock:
            if turn in self._queue:
                self._queue.remove(turn)
            self._call_the_first()

    def _call_the_first(self) -> None:
        if self._queue and not self._queue[0].called.is_set():
            self._since = time.monotonic()
            self._queue[0].called.set()


PAGES = PageQueue()
