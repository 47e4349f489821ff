"""Making drags give way to final results when the server is busy."""

import threading
import time
from collections.abc import Callable, Hashable, Sized

from dmpviz.ui.server.page_queue import PAGES

_LATELY_SECONDS = 1.0
_CROWD = 3  # with this many pages waiting to be drawn, a preview is turned down
_SECONDS_A_RIVAL, _SECONDS_A_PAGE, _LONGEST_PAUSE = 0.03, 0.15, 2.0


class Pacing:
    def __init__(self, pages: Sized, clock: Callable[[], float] = time.monotonic) -> None:
        self._pages, self._clock, self._lock = pages, clock, threading.Lock()
        self._last_asked: dict[Hashable, float] = {}

    def admit(self, visitor: Hashable) -> bool:
        with self._lock:
            self._last_asked[visitor] = self._clock()
        return len(self._pages) < _CROWD

    def pause(self) -> float:
        """The seconds for which a browser should hold its next request back. Alone, none."""
        with self._lock:
            since = self._clock() - _LATELY_SECONDS
            self._last_asked = {who: at for who, at in self._last_asked.items() if at > since}
            rivals = max(len(self._last_asked) - 1, 0)
        return min(_SECONDS_A_RIVAL * rivals + _SECONDS_A_PAGE * len(self._pages), _LONGEST_PAUSE)


PACING = Pacing(PAGES)
