"""Timing, memory, and the rows of the table."""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass

STEPS, RUNS, SOURCE, LAM = 10, 10_000, 1, 0.3


@dataclass(frozen=True)
class Row:
    work: str
    measured: str
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        verdict = {True: "met", False: "**missed**", None: ""}[self.met]
        return f"| {self.work} | {self.measured} | {self.target} | {verdict} |"


def seconds(work: Callable[[], object], repeats: int = 5, warm: bool = True) -> float:
    """The best time: whatever else the machine is doing can only add to it."""
    if warm:
        work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_bytes(work: Callable[[], object]) -> int:
    """The most that the call holds at once, result included. NumPy and Numba both report here."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def clock(time_taken: float) -> str:
    return f"{time_taken:.3g} s" if time_taken >= 1 else f"{1000 * time_taken:.3g} ms"


def in_units(time_taken: float, unit: float | None) -> str:
    if unit is None:
        return clock(time_taken)
    ratio = time_taken / unit
    rounded = float(f"{max(ratio, 1 / ratio):.2g}")
    share = f"{rounded:g} U" if ratio >= 1 else f"U / {rounded:,g}"
    return f"{share} ({clock(time_taken)})"


def against(work: str, taken: float, unit: float | None, share: float) -> Row:
    target = f"{share:g} U" if share >= 1 else f"U / {1 / share:,.4g}"
    return Row(work, in_units(taken, unit), target, None if unit is None else taken <= share * unit)


def memory(work: str, call: Callable[[], object], limit: float) -> Row:
    peak = peak_bytes(call)
    return Row(f"{work}, memory", f"{peak / 1e6:,.0f} MB", f"{limit / 1e6:,.0f} MB", peak < limit)
