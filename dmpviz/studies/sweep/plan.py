"""Solving a question at every point of a grid."""

import math
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import islice, product
from threading import Event
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from dmpviz.base.checks import fixed_seed, is_number, shown, whole_number
from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.machine import core_count
from dmpviz.base.progress import Progress, ignore_progress
from dmpviz.models.catalogue import Model
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import admit_dmp, pass_messages
from dmpviz.solvers.montecarlo.sampler import admit_sampling, sample
from dmpviz.solvers.problem import Problem
from dmpviz.studies.accuracy.comparison import summary
from dmpviz.studies.accuracy.verdict import judge
from dmpviz.studies.sweep.axis import MAX_CELLS
from dmpviz.studies.sweep.cell import Cell, run_sizes
from dmpviz.studies.sweep.questions import Grid, OfScenario, Question

T = TypeVar("T")
# A cell's mean curves, those with a verdict on them, or only the sizes of its runs.
Wanted: TypeAlias = Literal["curves", "verdict", "sizes"]

_REMOTE_TASKS = 512  # each carries the network, so more cells than this travel in batches
_POLL_SECONDS = 0.2
_PROBES, _PROBED_WORDS = 64, 16  # cells that are costed before the work, and values of one axis
_FREE = Cost(0, 0)


class _Abandoned(Exception):
    """Ends a cell whose sweep has stopped."""


@dataclass(frozen=True, eq=False)
class Plan:
    """A checked sweep. Cells are numbered with the last axis running fastest."""

    question: Question
    axes: Grid
    runs: int
    seed: int
    budget: Budget
    wanted: Wanted = "curves"
    cell_cost: Cost = _FREE  # of the dearest
    models: tuple[Model, ...] = ()  # of the cells that were costed

    @classmethod
    def of_scenario(
        cls, scenario: Scenario, grid: object, budget: Budget, wanted: Wanted = "curves"
    ) -> "Plan":
        axes = checked_grid(grid)
        question = OfScenario.checked(scenario, axes)
        return cls.of(question, axes, scenario.runs, scenario.seed, budget, wanted)

    @classmethod
    def of(
        cls,
        question: Question,
        axes: Grid,
        runs: int,
        rng: int | np.random.Generator | None,
        budget: Budget,
        wanted: Wanted = "curves",
    ) -> "Plan":
        return cls(question, axes, 0, fixed_seed(rng), budget, wanted).with_runs(runs)

    def with_runs(self, runs: int) -> "Plan":
        """Costed anew. It is refused only if none of the cells that are tried can be solved."""
        plan = replace(self, runs=whole_number("runs", runs))
        spread = np.linspace(0, self.size - 1, min(self.size, _PROBES)).round().astype(int)
        refusals: list[Exception] = []
        for probes in (plan._corners(), spread.tolist()):
            costs, models = [], []
            for index in probes:
                try:
                    problem = plan.problem(index)
                    costs.append(plan._cost_of(problem))
                except (InputError, LimitError) as error:
                    refusals.append(error)
                    continue
                plan._admit_table(problem)
                models.append(problem.model)
            if costs:
                dearest = Cost(max(c.memory for c in costs), max(c.seconds for c in costs))
                return replace(plan, cell_cost=dearest, models=tuple(models))
        raise refusals[0]

    def _corners(self) -> list[int]:
        """Cost depends on numbers only through rates of 0 and sizes, so the ends bound it."""
        places = [
            range(len(values))
            if len(values) <= _PROBED_WORDS and not is_number(values[0])
            else {0: 0, len(values) - 1: 0}
            for values in self.axes.values()
        ]
        corners = islice(product(*places), _PROBES)
        return sorted(
            {self.size - 1, *(int(np.ravel_multi_index(at, self.shape)) for at in corners)}
        )

    def _cost_of(self, problem: Problem) -> Cost:
        dmp = _FREE if self.wanted == "sizes" else admit_dmp(problem, self.budget)
        sampling = admit_sampling(problem, self.runs, self.budget) if self.runs else _FREE
        return Cost(dmp.memory + sampling.memory, dmp.seconds + sampling.seconds)

    def _admit_table(self, problem: Problem) -> None:
        cell_bytes = 150.0 * (problem.steps + 1) * len(problem.states)
        if self.size > (fitting := min(MAX_CELLS, int(self.budget.memory / cell_bytes))):
            raise LimitError(
                f"A sweep of {self.size:,} cells and {problem.steps:,} steps is too large. "
                f"Use at most {fitting:,} cells, or fewer steps."
            )

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes.values()))

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def workers(self) -> int:
        return max(1, min(core_count(), int(self.budget.memory // self.cell_cost.memory)))

    def values(self, index: int) -> dict[str, Any]:
        place = map(int, np.unravel_index(index, self.shape))
        return {name: axis[i] for (name, axis), i in zip(self.axes.items(), place, strict=True)}

    def problem(self, index: int) -> Problem:
        return self.question.problem(self.values(index))

    def results(self, problem: Problem, progress: Progress) -> tuple[Marginals, Marginals | None]:
        """Of one cell, by its method and by Monte Carlo."""
        solved = pass_messages(problem, self.budget, progress)
        return solved, self._sampled(problem, progress) if self.runs else None

    def _sampled(self, problem: Problem, progress: Progress) -> Marginals:
        """On one thread, since the cells already keep every core busy."""
        return sample(problem, self.runs, self.seed, self.budget, progress, threads=1)

    def cell(self, index: int, progress: Progress) -> Cell:
        try:
            problem = self.problem(index)
            if self.wanted == "sizes":
                return Cell.of(problem.model, run_sizes(self._sampled(problem, progress)))
            results = self.results(problem, progress)
        except (InputError, LimitError) as error:
            return Cell(missing=str(error))
        verdict = judge(problem, *results) if self.wanted == "verdict" else None
        return Cell.of(problem.model, summary(*results), verdict)

    def map(self, work: Callable[[int], T], progress: Progress) -> list[T]:
        """``work`` on every cell's number, in order."""
        found: list[T] = []
        with ThreadPoolExecutor(self.workers) as pool:
            for first in range(0, self.size, 4 * self.workers):
                found += pool.map(work, range(first, min(first + 4 * self.workers, self.size)))
                progress(len(found) / self.size)
        return found

    def run(
        self,
        indices: Sequence[int],
        executor: Executor | None = None,
        progress: Progress = ignore_progress,
    ) -> Generator[tuple[int, Cell], None, None]:
        """Yield the cells as they finish. Closing the generator stops those still under way."""
        if executor is not None and not isinstance(executor, Executor):
            raise InputError(
                f"executor must be a concurrent.futures.Executor, not {shown(executor)}. "
                "For Dask, pass client.get_executor()."
            )
        with ExitStack() as stack:
            stop, sent = None, replace(self, question=self.question.to_send())
            batch, window = math.ceil(len(indices) / _REMOTE_TASKS) or 1, _REMOTE_TASKS
            if executor is None:
                executor, stop = stack.enter_context(ThreadPoolExecutor(self.workers)), Event()
                stack.callback(stop.set)
                sent, batch, window = self, 1, 4 * self.workers

            batches = (indices[start : start + batch] for start in range(0, len(indices), batch))
            pending: set[Future[list[tuple[int, Cell]]]] = set()
            stack.callback(lambda: [future.cancel() for future in pending])
            done = 0
            while done < len(indices):
                for cells in islice(batches, window - len(pending)):
                    pending.add(executor.submit(_solve_cells, sent, cells, stop))
                finished, pending = wait(pending, _POLL_SECONDS, FIRST_COMPLETED)
                for future in finished:
                    done += len(future.result())
                    yield from future.result()
                progress(done / len(indices))


def checked_grid(grid: object) -> Grid:
    if not isinstance(grid, Mapping) or not grid:
        raise InputError(
            f"grid must map names to values, like {{'lam': [0.1]}}, not {shown(grid)}."
        )
    axes = {}
    for name, values in grid.items():
        listed = isinstance(values, Iterable) and not isinstance(values, str)
        axes[name] = tuple(islice(values, MAX_CELLS + 1)) if listed else ()
        if not axes[name]:
            raise InputError(f"{name} needs a list of one or more values, not {shown(values)}.")
    if (size := math.prod(map(len, axes.values()))) > MAX_CELLS:
        raise LimitError(f"A sweep of {size:,} cells is too large. Use at most {MAX_CELLS:,}.")
    return axes


def _solve_cells(plan: Plan, indices: Sequence[int], stop: Event | None) -> list[tuple[int, Cell]]:
    def check(_: float) -> None:
        if stop is not None and stop.is_set():
            raise _Abandoned

    return [(index, plan.cell(index, check)) for index in indices]
