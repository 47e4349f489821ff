"""Sharing the runs among threads, and turning their counts into marginals."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from dmpviz.base.checks import generator, whole_number
from dmpviz.base.machine import core_count
from dmpviz.base.progress import Progress
from dmpviz.models.rules import leads_back
from dmpviz.models.threshold import Threshold
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.montecarlo.endings import Ending
from dmpviz.solvers.montecarlo.lanes import LANES
from dmpviz.solvers.montecarlo.moves import moves_of, rules_of
from dmpviz.solvers.montecarlo.runs import Worker
from dmpviz.solvers.problem import Problem

_SECONDS_A_TASK = 0.1  # how often progress is reported, and a stop is noticed


def admit_sampling(problem: Problem, runs: int, budget: Budget) -> Cost:
    """The cost of ``runs`` runs on one thread. Raises `LimitError` if it is over the budget."""
    job = f"Monte Carlo on {len(problem.network.nodes):,} nodes"
    return budget.admit(job, _cost_of(problem), steps=problem.steps, runs=runs)


def _cost_of(problem: Problem) -> Callable[..., Cost]:
    network, rules = problem.network, rules_of(problem.dynamics)
    size, remembers = len(network.nodes), isinstance(problem.model, Threshold)
    rates = [rule.rate for rule in rules if rule.contact is not None]
    is_even = any(np.isin(rate, (0, rate.max(initial=0))).all() for rate in rates)
    arcs = len(rates) * network.arc_count
    if network.contacts is not None:  # in the mean over its steps
        arcs = len(rates) * 2 * len(network.contacts.edge) // max(network.contacts.steps, 1)
    arc_seconds = 4e-10 if remembers else 1e-11 if is_even else 2e-10
    step_seconds = 2e-10 * size * (len(rules) + 1) + arc_seconds * arcs
    a_lane = (3 + 2 * problem.has_durations) * size + remembers * network.arc_count

    def cost(steps: int, runs: int, workers: int = 1) -> Cost:
        each = problem.result_bytes(steps + 1) + a_lane * LANES
        later_tables = (problem.phase_count(steps) - 1) * 16 * (len(rules) * size + 2 * arcs)
        memory = workers * each + problem.result_bytes(steps) + later_tables
        return Cost(memory, step_seconds * (steps + 1) * runs)

    return cost


def sample(
    problem: Problem,
    runs: int,
    rng: int | np.random.Generator | None,
    budget: Budget,
    progress: Progress,
    threads: int | None = None,
    looks_for_rest: bool = False,
) -> Marginals:
    runs = whole_number("runs", runs, low=1, high=2**53)
    threads = core_count() if threads is None else whole_number("threads", threads, low=1)
    random = generator(rng)
    admit_sampling(problem, runs, budget)
    size, cost = len(problem.network.nodes), _cost_of(problem)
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
        moves = moves_of(problem)
        reached = np.flatnonzero(np.isin(problem.states, problem.model.reached_states))
        ending = Ending(reached, leads_back(problem.model), looks_for_rest)
        crew = [Worker(moves, cumulative, seed, problem.steps, ending) for _ in range(workers)]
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
        sizes=np.sum([worker.ending.sizes for worker in crew], axis=0),
        is_settled=looks_for_rest and not any(worker.ending.moving[0] for worker in crew),
    )
