"""Letting Monte Carlo decide among DMP's proposals, since loops can mislead DMP's own ranking.

Rivals are run with the same random numbers, so most of the noise drops out of their differences.
"""

from collections.abc import Sequence

import numpy as np

from dmpviz.base.progress import Progress, ignore_progress, part
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.montecarlo.sampler import admit_sampling, sample
from dmpviz.solvers.problem import Problem
from dmpviz.studies.intervention.task import Proposals, Task
from dmpviz.studies.solve_in_parallel import solve_each

EFFORT_SECONDS = 10.0  # estimated, on one core
_ALL_ARE_TRIED = 200  # up to this many candidates, whatever it takes
_FEWEST_TRIED, _SCREENING_RUNS = 6, 1024
_HEAT, _FINAL, _FINAL_RUNS = 8, 3, 4  # how many go on to each, and the final's runs in `runs`
_PASSES = 2  # of exchanges


class _Referee:
    def __init__(self, task: Task, runs: int, seed: int, budget: Budget) -> None:
        self.task, self.seed, self.budget = task, seed, budget
        self.stages = (min(runs, _SCREENING_RUNS), _HEAT), (runs, _FINAL), (_FINAL_RUNS * runs, 1)
        self.cost = admit_sampling(task.given(task.candidates[:1].tolist()), runs, budget)
        self.seconds_a_run = self.cost.seconds / runs

    def seconds(self, rivals: int) -> float:
        (screening, _), (heat, _), (final, _) = self.stages
        return self.seconds_a_run * (rivals * screening + _HEAT * heat + (_FINAL + 1) * final)

    def best(
        self, sets: list[list[int]], holder: list[int] | None, progress: Progress
    ) -> list[int]:
        """Each stage has fewer rivals and more runs. The ``holder`` goes straight to the final."""
        for stage, (runs, kept) in enumerate(self.stages):
            if kept == 1 and holder is not None:
                sets = [holder, *sets]
            if len(sets) > kept:
                merits = self._merits(sets, runs, stage, part(progress, stage / 3, (stage + 1) / 3))
                sets = [sets[at] for at in np.argsort(-np.round(merits, 9), kind="stable")[:kept]]
        return sets[0]

    def _merits(
        self, sets: list[list[int]], runs: int, stage: int, progress: Progress
    ) -> list[float]:
        def run(problem: Problem, budget: Budget) -> Marginals:
            # Never the runs of the plain seed, which a caller may use to judge the result.
            rng = np.random.default_rng([self.seed, 1 + stage])
            return sample(problem, runs, rng, budget, ignore_progress, threads=1)

        cost = Cost(self.cost.memory, self.seconds_a_run * runs)
        return solve_each(sets, self.task.given, self.task.merit, cost, self.budget, progress, run)


def decide(
    task: Task,
    proposals: Proposals,
    runs: int,
    seed: int,
    budget: Budget,
    progress: Progress,
    effort: float,
) -> list[int]:
    """Builds one more set node by node, takes the best set, and tries to exchange each node.

    What does not fit the effort is left out: first the less promising nodes, then that set.
    """
    referee, k = _Referee(task, runs, seed, budget), len(proposals.sets[0])
    allowed, pool = effort * EFFORT_SECONDS, proposals.nodes
    if len(pool) > _ALL_ARE_TRIED:
        fitting = [n for n in range(len(pool) + 1) if 2 * k * referee.seconds(n) <= allowed]
        pool = pool[: k + max([_FEWEST_TRIED, *fitting])]
    else:
        allowed = max(allowed, (2 * k + 1) * referee.seconds(len(pool)))
    races = min(max(int(allowed / referee.seconds(len(pool) - k)), 1), (1 + _PASSES) * k + 1)
    stages = [part(progress, race / races, (race + 1) / races) for race in range(races)]

    built: list[int] = []
    for _ in range(k if races > 1.5 * k else 0):
        built = referee.best(_with_one_more(built, pool), None, stages.pop(0))
    sets = [*proposals.sets, built] if built else proposals.sets
    chosen, unchanged = referee.best(_distinct(sets), None, stages.pop(0)), 0
    for stage in stages:
        # The newest node gives way first, and whichever takes its place goes to the front.
        *rest, leaving = chosen
        rivals = _with_one_more(rest, [node for node in pool if node != leaving])
        winner = referee.best(rivals, chosen, stage)
        chosen, unchanged = [winner[-1], *rest], unchanged + 1 if winner is chosen else 0
        if unchanged == k:
            break
    progress(1.0)
    return sorted(chosen, key=proposals.nodes.index)


def _with_one_more(chosen: list[int], pool: Sequence[int]) -> list[list[int]]:
    return [[*chosen, node] for node in pool if node not in chosen]


def _distinct(sets: list[list[int]]) -> list[list[int]]:
    return list({frozenset(nodes): nodes for nodes in sets}.values())
