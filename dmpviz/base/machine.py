"""How many cores and how much memory there are to use."""

import math
import os
from functools import cache

import psutil

from dmpviz.base import cgroups
from dmpviz.base.checks import real_number


def core_count() -> int:
    """The cores that this process may run on, or fewer if its CPU quota is less."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(cores or 1, _cpu_quota()))


def memory_limit(max_memory: float | None) -> float:
    """The caller's limit or, by default, half of the memory that this process may use."""
    if max_memory is None:
        return _total_memory() / 2
    return real_number("max_memory", max_memory, low=1)


@cache
def _cpu_quota() -> float:
    return cgroups.cpu_quota()


@cache
def _total_memory() -> float:
    return min(psutil.virtual_memory().total, cgroups.memory_allowed())
