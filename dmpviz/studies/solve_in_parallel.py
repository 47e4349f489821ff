"""Solving one problem in many variations, on all cores."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from dmpviz.base.machine import core_count
from dmpviz.base.progress import Progress, ignore_progress
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import pass_messages
from dmpviz.solvers.problem import Problem

T = TypeVar("T")
R = TypeVar("R")

_SECONDS_A_TASK = 0.15  # how often progress is reported, and a stop is noticed
_THREADS_FROM_ARCS = 5000  # below this, a solve is mostly Python, and threads only queue


def _by_its_method(problem: Problem, budget: Budget) -> Marginals:
    return pass_messages(problem, budget, ignore_progress)


def solve_each(
    items: Sequence[T],
    pose: Callable[[T], Problem],
    read: Callable[[T, Marginals], R],
    cost: Cost,
    budget: Budget,
    progress: Progress,
    solve: Callable[[Problem, Budget], Marginals] = _by_its_method,
) -> list[R]:
    """``read`` of each item's result, in order. ``cost`` is that of one solve."""
    if not items:
        return []
    workers = max(1, min(core_count(), int(budget.memory // cost.memory)))
    if solve is _by_its_method and pose(items[0]).network.arc_count < _THREADS_FROM_ARCS:
        workers = 1
    alone = Budget(budget.memory, budget.seconds)  # the whole round has its turn already

    def task(batch: Sequence[T]) -> list[R]:
        return [read(item, solve(pose(item), alone)) for item in batch]

    size = max(1, int(_SECONDS_A_TASK / max(cost.seconds, 3e-4)))
    batches = [items[start : start + size] for start in range(0, len(items), size)]
    whole = Cost(workers * cost.memory, len(items) * cost.seconds)
    found: list[R] = []
    with budget.reserve(whole, workers, progress) as report, ThreadPoolExecutor(workers) as pool:
        for start in range(0, len(batches), workers):
            for results in pool.map(task, batches[start : start + workers]):
                found += results
            report(len(found) / len(items))
    return found
