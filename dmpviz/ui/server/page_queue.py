"""Drawing one page at a time.

Python runs one thread at a time anyway, and dozens that take turns by the millisecond spend half
of their time on handing over.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager


class PageQueue:
    """First come, first served. A page that takes longer than ``lease`` loses its place."""

    def __init__(self, lease: float = 0.25) -> None:
        self._lease, self._lock = lease, threading.Lock()
        self._queue: deque[threading.Event] = deque()  # the first has the turn
        self._since = 0.0
        self._mine = threading.local()

    def __len__(self) -> int:
        return len(self._queue)

    @contextmanager
    def turn(self) -> Iterator[None]:
        self._enter()
        try:
            yield
        finally:
            self._leave(self._mine.turn)
            self._mine.turn = None

    @contextmanager
    def stepping_aside(self) -> Iterator[None]:
        """For a wait. It does nothing for a page that has no turn."""
        if (turn := getattr(self._mine, "turn", None)) is not None:
            self._leave(turn)
        yield
        if turn is not None:
            self._enter()

    def _enter(self) -> None:
        turn = self._mine.turn = threading.Event()
        with self._lock:
            self._queue.append(turn)
            self._call_the_first()
        while not turn.wait(self._lease):
            with self._lock:
                if not turn.is_set() and time.monotonic() > self._since + self._lease:
                    self._queue.popleft()
                    self._call_the_first()

    def _leave(self, turn: threading.Event) -> None:
        with self._lock:
            if turn in self._queue:
                self._queue.remove(turn)
            self._call_the_first()

    def _call_the_first(self) -> None:
        if self._queue and not self._queue[0].is_set():
            self._since = time.monotonic()
            self._queue[0].set()


PAGES = PageQueue()
