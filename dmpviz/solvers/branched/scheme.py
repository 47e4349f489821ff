"""The weighted sum over the branches. It is exact on trees, and plain DMP with one branch."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import groupby
from operator import attrgetter

import numpy as np

from dmpviz.base.arrays import Floats, kernel
from dmpviz.base.machine import core_count
from dmpviz.base.progress import Progress, ignore_progress, part
from dmpviz.solvers.branched.batch import Batch
from dmpviz.solvers.branched.tree import MOVES_A_BRANCH, Branch, Tree
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.choice import plain_scheme
from dmpviz.solvers.problem import Problem
from dmpviz.solvers.scheme import Scheme

_BATCH_ARCS, _BATCH_BYTES = 6000, 20e6  # past these, a batch saves nothing more
_THREADED_BYTES = 60e6  # for all solves under way. Larger ones use threads by themselves
_THREADS_FROM_ARCS = 5000
_GROWING = 0.1  # of the progress
_MOVE_SECONDS, _BRANCH_BYTES = 1e-4, 900


class BranchedScheme(Scheme):
    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        # A branch may have nodes in any state, which the start may not, and costs more for it.
        mixed = np.broadcast_to(1 / len(problem.states), problem.initial.shape)
        self.dearest = plain_scheme(replace(problem, initial=mixed))
        self._bounds = [0.0]

    @property
    def exponent(self) -> int:
        return self.dearest.exponent

    @property
    def settings(self) -> dict[str, int]:
        return {"steps": self.problem.steps, "branches": self.problem.branches}

    def cost(self, steps: int) -> Cost:
        return self.total_cost(steps)

    def total_cost(self, steps: int, branches: int | None = None) -> Cost:
        branches = self.problem.branches if branches is None else branches
        one, nodes = self.dearest.total_cost(steps), len(self.network.nodes)
        # Each move keeps its states, and about one in each branch a row of chances for all nodes.
        a_move = nodes * (1 + 8 * self.problem.has_durations) + 8 * steps + _BRANCH_BYTES
        tree = MOVES_A_BRANCH * a_move + 8 * self.problem.initial.size
        memory = max(one.memory, min(branches * one.memory, _THREADED_BYTES))
        memory += 8 * self.problem.result_bytes(steps)
        batch = min(branches, self._batch_size(one))
        overhead = 1 if batch == 1 else 0.25
        return Cost(memory + branches * tree, branches * (overhead * one.seconds + _MOVE_SECONDS))

    def _batch_size(self, one: Cost) -> int:
        size = self.network.arc_count + len(self.network.nodes)
        return max(1, min(_BATCH_ARCS // size, int(_BATCH_BYTES / one.memory)))

    def run(self, probabilities: Floats, progress: Progress) -> None:
        if self.problem.steps == 0:
            return
        tree = Tree(self.problem, part(progress, 0, _GROWING))
        flat = probabilities.reshape(len(probabilities), -1)
        for branch in tree.known.values():
            if branch.is_still:
                _add_later(flat, branch.weights.cumsum(), branch.probabilities().reshape(1, -1))
            elif branch.children and not len(branch.doubtful):
                following = branch.children[0][0].probabilities()
                _add_later(flat, branch.weights, following.reshape(1, -1))
        leaves = sorted((b for b in tree.leaves if b.weights.any()), key=attrgetter("earliest"))
        for branch, series in self._solved(tree, leaves, part(progress, _GROWING, 1)):
            _add_later(flat, branch.weights, series)
        self.error_bound = max(self._bounds)
        progress(1.0)

    def _solved(
        self, tree: Tree, leaves: list[Branch], progress: Progress
    ) -> Iterator[tuple[Branch, Floats]]:
        """In their own order, so that the sum is the same on any number of threads."""
        one = self.dearest.total_cost(self.problem.steps)
        size = self._batch_size(one)
        at_times = [list(group) for _, group in groupby(leaves, attrgetter("time"))]
        batches = [group[at : at + size] for group in at_times for at in range(0, len(group), size)]
        workers = 1
        if self.network.arc_count >= _THREADS_FROM_ARCS:
            workers = max(1, min(core_count(), int(_THREADED_BYTES / one.memory)))
        with ThreadPoolExecutor(workers) as pool:
            for first in range(0, len(batches), 4 * workers if workers > 1 else 1):
                if workers == 1:
                    stage = part(progress, first / len(batches), (first + 1) / len(batches))
                    yield from self._solve(tree, batches[first], stage)
                    continue
                for solved in pool.map(
                    partial(self._solve, tree), batches[first : first + 4 * workers]
                ):
                    yield from solved
                progress(min(1.0, (first + 4 * workers) / len(batches)))

    def _solve(
        self, tree: Tree, branches: Sequence[Branch], progress: Progress = ignore_progress
    ) -> list[tuple[Branch, Floats]]:
        """Each with its probabilities 1, 2, … steps on, a row for each step."""
        starts = [branch.probabilities() for branch in branches]
        batch = Batch.of(self.problem, starts, [*map(tree.ages_in, branches)], branches[0].earliest)
        scheme, result = plain_scheme(batch), batch.new_result()
        scheme.run(result, progress)
        self._bounds.append(scheme.error_bound)
        by_branch = result[1:].reshape(batch.steps, len(branches), -1).swapaxes(0, 1)
        return list(zip(branches, np.ascontiguousarray(by_branch), strict=True))


@kernel
def _add_later(result: Floats, weights: Floats, series: Floats) -> None:
    """``result[t + 1 + s] += weights[t] * series[s]``, as far as the result goes."""
    for t in range(len(weights)):
        if weights[t] > 0:
            for s in range(min(len(series), len(result) - 1 - t)):
                row, values = result[t + 1 + s], series[s]
                for i in range(len(row)):
                    row[i] += weights[t] * values[i]
