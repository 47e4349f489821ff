"""Making drags give way to final results when the server is busy."""

import math
import threading
import time
from collections.abc import Callable, Hashable, Sized

from dmpviz.solvers.budget import Budget
from dmpviz.solvers.methods import scheme_for
from dmpviz.solvers.montecarlo.lanes import LANES
from dmpviz.solvers.montecarlo.sampler import admit_sampling
from dmpviz.solvers.problem import Problem
from dmpviz.ui.server.page_queue import PAGES

_LATELY_SECONDS = 1.0
_CROWD = 3  # with this many pages waiting to be drawn, a preview is turned down
_SECONDS_A_RIVAL, _SECONDS_A_PAGE, _LONGEST_PAUSE = 0.03, 0.15, 2.0
# Estimated, on one core: what a frame gives to Monte Carlo, and the most that one block may take.
_FRAME_SECONDS, _SLOWEST_SECONDS = 0.02, 0.06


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
        wanted = _SECONDS_A_RIVAL * self._rivals() + _SECONDS_A_PAGE * len(self._pages)
        return min(wanted, _LONGEST_PAUSE)

    @property
    def is_busy(self) -> bool:
        """One other drag or page is allowed for, since that page is often the visitor's own."""
        return self._rivals() + len(self._pages) > 1

    def _rivals(self) -> int:
        with self._lock:
            since = self._clock() - _LATELY_SECONDS
            self._last_asked = {who: at for who, at in self._last_asked.items() if at > since}
            return max(len(self._last_asked) - 1, 0)


PACING = Pacing(PAGES)


def runs_in_a_frame(problem: Problem, runs: int, times: int = 1) -> int:
    """How many of these runs a frame can afford ``times`` over, in whole blocks. It may be none."""
    block = times * admit_sampling(problem, LANES, Budget(math.inf)).seconds
    if block > _SLOWEST_SECONDS or PACING.is_busy:
        return 0
    return min(runs, LANES * max(1, int(_FRAME_SECONDS / block)))


def fits_a_frame(problem: Problem) -> bool:
    """For a solve that a frame can do without."""
    seconds = scheme_for(problem).total_cost(problem.steps).seconds
    return seconds <= _SLOWEST_SECONDS and not PACING.is_busy
