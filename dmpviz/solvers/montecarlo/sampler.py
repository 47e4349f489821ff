"""Sharing the runs among threads, and turning their counts into marginals."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from dmpviz.arrays import Floats
from dmpviz.checks import generator, whole_number
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.montecarlo.lanes import LANES
from dmpviz.solvers.montecarlo.moves import moves_of
from dmpviz.solvers.montecarlo.runs import run_blocks
from dmpviz.solvers.problem import Problem, Progress

_SECONDS_A_TASK = 0.1  # how often progress is reported, and a stop is noticed


def sample(
    problem: Problem,
    runs: int,
    rng: int | np.random.Generator | None,
    budget: Budget,
    progress: Progress,
    threads: int | None = None,
) -> Marginals:
    runs = whole_number("runs", runs, low=1, high=2**53)
    threads = _core_count() if threads is None else whole_number("threads", threads, low=1)
    random = generator(rng)
    size, moves = len(problem.network.nodes), moves_of(problem)
    arc_seconds = 2e-11 if moves.common_rate.any() else 2e-10
    step_seconds = 1e-9 * size * (len(moves.kind) + 1) + arc_seconds * len(moves.sender)

    def cost(steps: int, runs: int, workers: int = 1) -> Cost:
        each = problem.result_bytes(steps + 1) + 2 * size * LANES
        return Cost(workers * each + problem.result_bytes(steps), step_seconds * (steps + 1) * runs)

    budget.admit(f"Monte Carlo on {size:,} nodes", cost, steps=problem.steps, runs=runs)
    task_runs = LANES * max(1, int(_SECONDS_A_TASK / cost(problem.steps, LANES).seconds))
    starts = range(0, runs, task_runs)
    workers = min(threads, len(starts))
    while not budget.allows(cost(problem.steps, runs, workers)):
        workers -= 1

    seed = random.integers(2**64, dtype=np.uint64)
    cumulative = problem.initial.cumsum(axis=1)
    cumulative = cumulative / cumulative[:, -1:]  # ends on exactly 1
    tallies = np.zeros((workers, problem.steps + 1, *problem.initial.shape), dtype=np.int64)
    squares = np.zeros((problem.steps + 1, len(problem.states)))

    def work(worker: int, start: int) -> Floats:
        found = np.zeros_like(squares)
        end = min(start + task_runs, runs)
        run_blocks(moves, cumulative, seed, start, end, tallies[worker], found)
        return found

    with ThreadPoolExecutor(workers) as pool:
        for task in range(0, len(starts), workers):
            for found in pool.map(work, range(workers), starts[task : task + workers]):
                squares += found
            progress(min(1.0, (task + workers) / len(starts)))

    for tally in tallies[1:]:
        tallies[0] += tally
    mean_population = tallies[0].sum(axis=1) / runs
    variance = (squares / runs - mean_population**2).clip(min=0)
    return Marginals(
        tallies[0] / runs,
        problem.network.nodes,
        problem.states,
        runs,
        share_stderr=np.sqrt(variance / runs) / size,
    )


def _core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
