"""Choosing nodes to start from, or to remove, by a greedy search with DMP as its judge."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.checks import real_number, whole_number
from dmpviz.base.errors import LimitError
from dmpviz.base.progress import Progress, ignore_progress, part, reporter
from dmpviz.models.catalogue import Model
from dmpviz.networks.load import NetworkLike, load_network
from dmpviz.solvers.budget import Budget, duration
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import admit_dmp, pass_messages
from dmpviz.solvers.problem import BRANCHES, Problem, pose
from dmpviz.studies.solve_in_parallel import solve_each

# The search is sized from estimated times, so that its answer does not depend on the machine.
EFFORT_SECONDS = 20.0
_FEWEST_TRIED = 6  # in a round, however dear a solve is
_LEAST_SECONDS = 1.5e-3
_GAIN = 1e-9  # of a node; less is rounding error


def choose_sources(
    network: NetworkLike,
    model: Model,
    k: int,
    steps: int = 10,
    *,
    effort: float = 1,
    method: str = "dmp",
    branches: int = BRANCHES,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> list[Hashable]:
    """``k`` nodes from which, by DMP, the spread reaches most nodes within ``steps``.

    Past small cases the search is greedy, so the best set is not guaranteed. It tries every
    node in every round where that is quick, and otherwise the most promising.
    ``effort=10`` tries ten times as many.

    >>> import networkx as nx
    >>> from dmpviz import SI
    >>> choose_sources(nx.path_graph(6), SI(0.9), 2, steps=1)
    [1, 4]
    """
    network = load_network(network)
    task = Task(
        pose(network, model, network.nodes[:1], None, steps).by(method, branches), removes=False
    )
    return task.labels(search(task, k, Budget.of(max_memory), reporter(progress), effort))


def choose_vaccinees(
    network: NetworkLike,
    model: Model,
    k: int,
    sources: Iterable[Hashable] | None = None,
    steps: int = 10,
    *,
    initial: ArrayLike | None = None,
    effort: float = 1,
    method: str = "dmp",
    branches: int = BRANCHES,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> list[Hashable]:
    """``k`` nodes whose removal, by DMP, leaves the fewest nodes reached within ``steps``.

    Sources are never chosen. The search is that of `choose_sources`.

    >>> import networkx as nx
    >>> from dmpviz import SI
    >>> choose_vaccinees(nx.path_graph(6), SI(0.9), 1, sources=[1])
    [2]
    """
    task = Task(pose(network, model, sources, initial, steps).by(method, branches), removes=True)
    return task.labels(search(task, k, Budget.of(max_memory), reporter(progress), effort))


@dataclass(frozen=True, eq=False)
class Task:
    problem: Problem
    removes: bool  # otherwise the chosen nodes are the sources

    @cached_property
    def candidates(self) -> Ints:
        """From the highest degree down."""
        order = np.argsort(-self.problem.network.degree, kind="stable")
        return order[self.problem.initial[order, 0] > 0] if self.removes else order

    def labels(self, chosen: Sequence[int]) -> list[Hashable]:
        return [self.problem.network.nodes[node] for node in chosen]

    def given(self, chosen: Sequence[int]) -> Problem:
        return (self.problem.without if self.removes else self.problem.starting_at)(chosen)

    def size(self, chosen: Sequence[int], result: Marginals) -> Floats:
        """The expected number of nodes reached, by time. Removed nodes do not count."""
        reached = self.problem.reached(result)
        return np.asarray(reached.sum(axis=1) - self.removes * reached[:, list(chosen)].sum(axis=1))

    def merit(self, chosen: Sequence[int], result: Marginals) -> float:
        return float(self.size(chosen, result)[-1]) * (-1 if self.removes else 1)


def search(task: Task, k: int, budget: Budget, progress: Progress, effort: float = 1) -> list[int]:
    """Try every set if they are few. Otherwise add the best node k times, weigh the result against
    two simple rules, and try exchanges."""
    k = whole_number("k", k, high=len(task.candidates))
    effort = real_number("effort", effort, low=0.01, high=1e9)
    if k == 0:
        return []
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
        return sets[_first_best(found)]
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
    gain, merit = np.full(len(order), -np.inf), task.merit([], _solve(task.given([]), budget))
    for count in [first, *[later] * (k - 1)]:
        waiting = [at for at in np.argsort(-gain, kind="stable") if order[at] not in chosen]
        tried = sorted(waiting[:count])
        found = merits([[*chosen, order[at]] for at in tried])
        gain[tried] = found - merit
        best = _first_best(found)
        chosen, merit = [*chosen, order[tried[best]]], found[best]

    sets = [chosen, task.candidates[:k].tolist(), _nearest(task, order)[:k]]
    found = merits(sets)
    chosen, merit = sets[_first_best(found)], found.max()
    for place in range(k * exchanges):
        sets = [[*chosen[:place], n, *chosen[place + 1 :]] for n in order if n not in chosen]
        if (found := merits(sets)).max(initial=-np.inf) > merit + _GAIN:
            chosen, merit = sets[_first_best(found)], found.max()
    progress(1.0)
    return chosen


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
