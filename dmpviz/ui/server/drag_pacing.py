"""Making drags give way to final results when the server is busy."""

import threading
import time
from collections.abc import Callable, Hashable

_LATELY_SECONDS = 1.0
_CROWD = 4  # with this many pages being drawn, a preview is turned down
_SECONDS_A_RIVAL, _SECONDS_A_PAGE, _LONGEST_PAUSE = 0.05, 0.15, 2.0


class Pacing:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._drawing: dict[Hashable, float] = {}  # since when
        self._last_asked: dict[Hashable, float] = {}

    def page_begins(self, visitor: Hashable) -> None:
        with self._lock:
            self._drawing[visitor] = self._clock()

    def page_is_drawn(self, visitor: Hashable) -> None:
        with self._lock:
            self._drawing.pop(visitor, None)

    def admit(self, visitor: Hashable) -> bool:
        with self._lock:
            self._last_asked[visitor] = self._clock()
            self._forget()
            return len(self._drawing) < _CROWD

    def pause(self) -> float:
        """The seconds for which a browser should hold its next request back. Alone, none."""
        with self._lock:
            self._forget()
            rivals, pages = max(len(self._last_asked) - 1, 0), len(self._drawing)
        return min(_SECONDS_A_RIVAL * rivals + _SECONDS_A_PAGE * pages, _LONGEST_PAUSE)

    def _forget(self) -> None:
        """Also pages that take long: they are waiting for a solver, which has its own queue."""
        since = self._clock() - _LATELY_SECONDS
        for times in (self._last_asked, self._drawing):
            for visitor in [visitor for visitor, at in times.items() if at < since]:
                del times[visitor]


PACING = Pacing()
