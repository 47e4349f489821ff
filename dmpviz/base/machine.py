"""How many cores and how much memory there are to use."""

import os
from functools import cache
from pathlib import Path

import psutil

from dmpviz.base.checks import real_number


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def memory_limit(max_memory: float | None) -> float:
    """The caller's limit or, by default, half of the machine's memory."""
    if max_memory is None:
        return _total_memory() / 2
    return real_number("max_memory", max_memory, low=1)


@cache
def _total_memory() -> float:
    total = psutil.virtual_memory().total
    try:  # a container may be allowed less than its host has
        return min(total, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):
        return total
