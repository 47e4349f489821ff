"""Sharing the runs among threads, and turning their counts into marginals."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from dmpviz.checks import generator, whole_number
from dmpviz.machine import core_count
from dmpviz.progress import Progress
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.montecarlo.lanes import LANES
from dmpviz.solvers.montecarlo.moves import Moves, moves_of
from dmpviz.solvers.montecarlo.runs import Worker
from dmpviz.solvers.problem import Problem

_SECONDS_A_TASK = 0.1  # how often progress is reported, and a stop is noticed


def admit_sampling(problem: Problem, runs: int, budget: Budget) -> Cost:
    """The cost of ``runs`` runs on one thread. Raises `LimitError` if it is over the budget."""
    return _admit(problem, moves_of(problem), runs, budget)


def _admit(problem: Problem, moves: Moves, runs: int, budget: Budget) -> Cost:
    job = f"Monte Carlo on {len(problem.network.nodes):,} nodes"
    return budget.admit(job, partial(_cost, problem, moves), steps=problem.steps, runs=runs)


def _cost(problem: Problem, moves: Moves, steps: int, runs: int, workers: int = 1) -> Cost:
    size = len(problem.network.nodes)
    arc_seconds = 1e-11 if moves.common_rate.any() else 2e-10
    step_seconds = 2e-10 * size * (len(moves.kind) + 1) + arc_seconds * len(moves.sender)
    each = problem.result_bytes(steps + 1) + 2 * size * LANES
    return Cost(workers * each + problem.result_bytes(steps), step_seconds * (steps + 1) * runs)


def sample(
    problem: Problem,
    runs: int,
    rng: int | np.random.Generator | None,
    budget: Budget,
    progress: Progress,
    threads: int | None = None,
) -> Marginals:
    runs = whole_number("runs", runs, low=1, high=2**53)
    threads = core_count() if threads is None else whole_number("threads", threads, low=1)
    random = generator(rng)
    size, moves = len(problem.network.nodes), moves_of(problem)
    cost = partial(_cost, problem, moves)
    _admit(problem, moves, runs, budget)
    task_runs = LANES * max(1, int(_SECONDS_A_TASK / cost(problem.steps, LANES).seconds))
    starts = range(0, runs, task_runs)
    workers = min(threads, len(starts))
    while not budget.allows(cost(problem.steps, runs, workers)):
        workers -= 1

    seed = random.integers(2**64, dtype=np.uint64)
    cumulative = problem.initial.cumsum(axis=1)
    cumulative = cumulative / cumulative[:, -1:]  # ends on exactly 1
    squares = np.zeros((problem.steps + 1, len(problem.states)))
    reserved = budget.reserve(cost(problem.steps, runs, workers), workers, progress)
    with reserved as report, ThreadPoolExecutor(workers) as pool:
        crew = [Worker(moves, cumulative, seed, problem.steps) for _ in range(workers)]
        for task in range(0, len(starts), workers):
            shares = [range(s, min(s + task_runs, runs)) for s in starts[task : task + workers]]
            for found in pool.map(Worker.run, crew, shares):
                squares += found
            report(min(1.0, (task + workers) / len(starts)))

    tally = crew[0].tally
    for worker in crew[1:]:
        tally += worker.tally
    mean_population = tally.sum(axis=1) / runs
    variance = (squares / runs - mean_population**2).clip(min=0)
    return Marginals(
        tally / runs,
        problem.network.nodes,
        problem.states,
        runs,
        share_stderr=np.sqrt(variance / runs) / size,
    )
