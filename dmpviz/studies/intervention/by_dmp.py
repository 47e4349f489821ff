"""Proposing nodes by a greedy search with DMP as its judge."""

import math
from itertools import combinations

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.errors import LimitError
from dmpviz.base.progress import Progress, ignore_progress, part
from dmpviz.solvers.budget import Budget, duration
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import admit_dmp, pass_messages
from dmpviz.solvers.problem import Problem
from dmpviz.studies.intervention.task import Proposals, Task
from dmpviz.studies.solve_in_parallel import solve_each

# The search is sized from estimated times, so that its answer does not depend on the machine.
EFFORT_SECONDS = 20.0

_FEWEST_TRIED = 6  # in a round, however dear a solve is

_RUNNERS_UP = 30
_LEAST_SECONDS = 1.5e-3

_GAIN = 1e-9  # of a node; less is rounding error


def propose(task: Task, k: int, budget: Budget, progress: Progress, effort: float) -> Proposals:
    """Try every set if they are few. Otherwise add the best node k times, weigh the result against
    two simple rules, and try exchanges."""
    cost = admit_dmp(task.given(task.candidates[:1].tolist()), budget)
    allowed = int(effort * EFFORT_SECONDS / max(cost.seconds, _LEAST_SECONDS))
    if (least := k * _FEWEST_TRIED * cost.seconds) > 2 * budget.seconds:
        raise LimitError(
            f"Choosing {k} nodes would need about {duration(least)}, and the limit is "
            f"{duration(2 * budget.seconds)}. Use fewer nodes or steps, or a cheaper model."
        )
    order = _by_promise(task, budget)
    if math.comb(len(order), min(k, len(order) - k, 20)) <= allowed // 6:
        sets = [list(nodes) for nodes in combinations(order, k)]
        found = np.array(solve_each(sets, task.given, task.merit, cost, budget, progress))
        leading = [_first_best(found), *np.argsort(-found.round(9), kind="stable")[:_RUNNERS_UP]]
        return _proposals([sets[at] for at in leading], order)
    first = min(len(order), max(allowed // 2, _FEWEST_TRIED))
    later = min(first, max((allowed - first) // k, _FEWEST_TRIED))
    exchanges = k > 1 and 2 * k * len(order) <= allowed
    done, planned = 0, first + later * (k - 1) + 3 + exchanges * k * len(order)

    def merits(sets: list[list[int]]) -> Floats:
        nonlocal done
        stage = part(progress, done / planned, (done + len(sets)) / planned)
        done += len(sets)
        return np.array(solve_each(sets, task.given, task.merit, cost, budget, stage))

    # A node's last gain decides whether it is tried again. Untried nodes keep their order.
    chosen: list[int] = []
    close_calls: list[list[int]] = []  # for each round, its nodes from the best down
    gain, merit = np.full(len(order), -np.inf), task.merit([], _solve(task.given([]), budget))
    for count in [first, *[later] * (k - 1)]:
        waiting = [at for at in np.argsort(-gain, kind="stable") if order[at] not in chosen]
        tried = sorted(waiting[:count])
        found = merits([[*chosen, order[at]] for at in tried])
        gain[tried] = found - merit
        close_calls.append([order[tried[at]] for at in np.argsort(-found.round(9), kind="stable")])
        best = _first_best(found)
        chosen, merit = [*chosen, order[tried[best]]], found[best]

    sets = [chosen, task.candidates[:k].tolist(), _nearest(task, order)[:k]]
    found, simple = merits(sets), sets
    chosen, merit = sets[_first_best(found)], found.max()
    for place in range(k * exchanges):
        sets = [[*chosen[:place], n, *chosen[place + 1 :]] for n in order if n not in chosen]
        if (found := merits(sets)).max(initial=-np.inf) > merit + _GAIN:
            chosen, merit = sets[_first_best(found)], found.max()
    progress(1.0)
    by_place = [node for place in zip(*close_calls, strict=False) for node in place]
    return _proposals([chosen, *simple], [*by_place, *order])


def _proposals(sets: list[list[int]], order: list[int]) -> Proposals:
    return Proposals(
        sets, list(dict.fromkeys([*(node for nodes in sets for node in nodes), *order]))
    )


def _first_best(merits: Floats) -> int:
    return int((merits >= merits.max() - _GAIN).argmax())


def _solve(problem: Problem, budget: Budget) -> Marginals:
    return pass_messages(problem, budget, ignore_progress)


def _by_promise(task: Task, budget: Budget) -> list[int]:
    """The candidates by degree, weighted for removal by how soon and surely they are reached."""
    candidates = task.candidates
    if not task.removes:
        return list(candidates.tolist())
    exposure = task.problem.reached(_solve(task.problem, budget)).sum(axis=0)
    promise = (exposure**2 * task.problem.network.degree)[candidates]
    return list(candidates[np.argsort(-promise.round(9), kind="stable")].tolist())


def _nearest(task: Task, order: list[int]) -> list[int]:
    """The start's neighbours first. A ring round it pays only once it is closed, so adding one
    node at a time can miss it."""
    network = task.problem.network
    acts = (task.problem.initial[network.sender, 0] < 1) & (network.arc_edge >= 0)
    ring = set(network.receiver[acts].tolist()) if task.removes else set()
    return sorted(order, key=lambda node: node not in ring)
