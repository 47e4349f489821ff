"""Sharing one pass of a kernel among threads. Each index is handled alike on any of them."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from dmpviz.base.machine import core_count

_VALUES_A_THREAD = 600_000  # with fewer, starting a thread costs more than it saves


def share_out(
    work: Callable[[int, int], object], count: int, values: int, most_threads: int | None = None
) -> None:
    """Call ``work(start, end)`` on pieces of ``range(count)``, which covers so many values."""
    pieces = min(count, most_threads or count, values // _VALUES_A_THREAD, core_count())
    if pieces < 2:
        work(0, count)
        return
    cuts = [count * piece // pieces for piece in range(pieces + 1)]
    with ThreadPoolExecutor(pieces - 1) as pool:
        others = pool.map(work, cuts[1:-1], cuts[2:])
        work(0, cuts[1])
        list(others)
