"""Solving a model over a grid of parameter values."""

import math
from collections.abc import Callable, Generator, Hashable, Iterable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from itertools import islice
from threading import Event
from typing import Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import fixed_seed, shown, whole_number
from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.machine import core_count
from dmpviz.base.progress import Progress, ignore_progress, reporter
from dmpviz.models.catalogue import Model
from dmpviz.models.vary import varied
from dmpviz.networks.network import Network
from dmpviz.reading.load import NetworkLike, load_network
from dmpviz.scenario.value import NET, Scenario
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import admit_dmp, pass_messages
from dmpviz.solvers.montecarlo.sampler import admit_sampling, sample
from dmpviz.solvers.problem import BRANCHES, Problem, pose
from dmpviz.solvers.start import Initial
from dmpviz.studies.accuracy.comparison import summary

T = TypeVar("T")
Cell: TypeAlias = Mapping[str, Floats]  # what `summary` gives for one point of the grid

MAX_CELLS = 1_000_000
_REMOTE_TASKS = 512  # each carries the network, so more cells than this travel in batches
_POLL_SECONDS, _KEPT_NETWORKS = 0.2, 64
_FREE = Cost(0, 0)


def sweep(
    network: NetworkLike,
    model: Model,
    grid: Mapping[str, Iterable[float | str]],
    sources: Iterable[Hashable] | None = None,
    steps: int = 10,
    *,
    method: str = "dmp",
    branches: int = BRANCHES,
    runs: int = 0,
    rng: int | np.random.Generator | None = None,
    executor: Executor | None = None,
    initial: Initial | None = None,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> pd.DataFrame:
    """Solve ``model`` at every combination of the values in ``grid``.

    The result has a column for each swept parameter, then ``t``, ``state`` and ``dmp``, the mean
    over nodes by ``method``.
    With ``runs`` it also has ``mc``, ``mean_error`` and ``noise_floor``. Every cell
    uses the same seed, so it equals `simulate` with that seed.

    The cells run on all cores, or on ``executor``, which is left running. The result does not
    depend on where they ran. The other arguments are those of `solve` and `simulate`.

    >>> from dmpviz import SIR
    >>> sweep("karate", SIR(0.3, 0.2), {"lam": [0.1, 0.5]}, sources=[0], steps=3).shape
    (24, 4)
    """
    problem = pose(load_network(network), model, sources, initial, steps).by(method, branches)
    plan = Plan.of(problem, grid, runs, rng, Budget.of(max_memory))
    report = reporter(progress)
    with closing(plan.run(range(plan.size), executor, report)) as finished:
        return plan.frame(dict(finished))


class _Abandoned(Exception):
    """Ends a cell whose sweep has stopped."""


@dataclass(frozen=True, eq=False)
class Plan:
    """A checked sweep. Cells are numbered with the last axis running fastest."""

    network: Network
    model: Model
    initial: Floats
    steps: int
    method: tuple[str, int]  # with its branches
    axes: Mapping[str, tuple[Any, ...]]
    runs: int
    seed: int
    budget: Budget
    cell_cost: Cost = _FREE
    scenario: Scenario | None = None  # only where an axis is a setting of its network
    _networks: dict[tuple[Any, ...], Problem] = field(default_factory=dict)  # the last few

    @classmethod
    def of_scenario(
        cls, scenario: Scenario, grid: Mapping[str, Iterable[float]], budget: Budget
    ) -> "Plan":
        """Its ``grid`` may also have a generator's settings, such as ``net.rewiring``."""
        varies = scenario if any(name.startswith(NET) for name in grid) else None
        return cls.of(scenario.problem(), grid, scenario.runs, scenario.seed, budget, varies)

    @classmethod
    def of(
        cls,
        problem: Problem,
        grid: Mapping[str, Iterable[float | str]],
        runs: int,
        rng: int | np.random.Generator | None,
        budget: Budget,
        scenario: Scenario | None = None,
    ) -> "Plan":
        question = problem.network, problem.model, problem.initial, problem.steps
        plan = cls(
            *question,
            (problem.method, problem.branches),
            _axes(grid),
            whole_number("runs", runs),
            fixed_seed(rng),
            budget,
            scenario=scenario,
        )
        table_bytes = 150.0 * plan.size * (plan.steps + 1) * len(problem.states)
        if plan.size > MAX_CELLS or table_bytes > budget.memory:
            fitting = min(MAX_CELLS, int(plan.size * budget.memory / table_bytes))
            raise LimitError(
                f"A sweep of {plan.size:,} cells and {plan.steps:,} steps is too large. "
                f"Use at most {fitting:,} cells, or fewer steps."
            )
        for name, values in plan.axes.items():
            for value in values:
                if scenario is not None and name.startswith(NET):
                    scenario.with_numbers({name: value})
                    continue
                changed = varied(plan.model, {name: value})
                if isinstance(value, str):  # an attribute, which only the network can check
                    changed.place(plan.network)
        # Cost depends on the values only through rates of 0 and sizes, so the two corners bound it.
        costs = [plan.cost_of(plan.problem(index)) for index in (0, plan.size - 1)]
        return replace(plan, cell_cost=max(costs, key=lambda cost: cost.seconds))

    def cost_of(self, problem: Problem) -> Cost:
        dmp = admit_dmp(problem, self.budget)
        sampling = admit_sampling(problem, self.runs, self.budget) if self.runs else _FREE
        return Cost(dmp.memory + sampling.memory, dmp.seconds + sampling.seconds)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes.values()))

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def values(self, index: int) -> dict[str, Any]:
        place = np.unravel_index(index, self.shape)
        return {name: axis[i] for (name, axis), i in zip(self.axes.items(), place, strict=True)}

    def problem(self, index: int) -> Problem:
        values, (network, initial) = self.values(index), (self.network, self.initial)
        if self.scenario is not None:
            settings = {name: values.pop(name) for name in self.axes if name.startswith(NET)}
            generated = self._generated(self.scenario, settings)
            network, initial = generated.network, generated.initial
        model = varied(self.model, values)
        return Problem(network, model, model.place(network), initial, self.steps, *self.method)

    def _generated(self, scenario: Scenario, settings: Mapping[str, float]) -> Problem:
        """Each network has its own hubs, and its own usual source."""
        key = tuple(settings.values())
        if (problem := self._networks.get(key)) is None:
            if len(self._networks) >= _KEPT_NETWORKS:
                self._networks.clear()
            problem = self._networks[key] = scenario.with_numbers(settings).problem()
        return problem

    def results(self, index: int, progress: Progress) -> tuple[Marginals, Marginals | None]:
        """Of one cell, by its method and by Monte Carlo."""
        problem = self.problem(index)
        solved, sampled = pass_messages(problem, self.budget, progress), None
        if self.runs:  # the cells already keep every core busy
            sampled = sample(problem, self.runs, self.seed, self.budget, progress, threads=1)
        return solved, sampled

    def map(self, read: Callable[[Marginals, Marginals | None], T], progress: Progress) -> list[T]:
        """``read`` of every cell's `results`, in order."""
        found: list[T] = []
        with ThreadPoolExecutor(self.workers) as pool:
            for first in range(0, self.size, 4 * self.workers):
                cells = range(first, min(first + 4 * self.workers, self.size))
                found += pool.map(lambda index: read(*self.results(index, ignore_progress)), cells)
                progress(len(found) / self.size)
        return found

    @property
    def workers(self) -> int:
        return max(1, min(core_count(), int(self.budget.memory // self.cell_cost.memory)))

    def run(
        self, indices: Sequence[int], executor: Executor | None, progress: Progress
    ) -> Generator[tuple[int, Cell], None, None]:
        """Yield the cells as they finish. Closing the generator stops those still under way."""
        if executor is not None and not isinstance(executor, Executor):
            raise InputError(
                f"executor must be a concurrent.futures.Executor, not {shown(executor)}. "
                "For Dask, pass client.get_executor()."
            )
        with ExitStack() as stack:
            stop, sent = None, self if executor is None else replace(self, _networks={})
            batch, window = math.ceil(len(indices) / _REMOTE_TASKS) or 1, _REMOTE_TASKS
            if executor is None:
                executor, stop = stack.enter_context(ThreadPoolExecutor(self.workers)), Event()
                stack.callback(stop.set)
                batch, window = 1, 4 * self.workers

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

    def frame(self, cells: Mapping[int, Cell]) -> pd.DataFrame:
        """The tidy table of the given cells, in the grid's order."""
        order, states = sorted(cells), tuple(self.model.states)
        cell, t, state = np.indices((len(order), self.steps + 1, len(states))).reshape(3, -1)
        places = np.unravel_index(np.array(order, dtype=np.int64)[cell], self.shape)
        table = {
            name: pd.Series(axis).array.take(place)
            for (name, axis), place in zip(self.axes.items(), places, strict=True)
        }
        table |= {"t": t, "state": pd.Series(states).array.take(state)}
        for name in ("dmp", "mc", "mean_error", "noise_floor") if self.runs else ("dmp",):
            table[name] = np.array([cells[index][name] for index in order]).ravel()
        return pd.DataFrame(table)


def _axes(grid: object) -> dict[str, tuple[Any, ...]]:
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
    return axes


def _solve_cells(plan: Plan, indices: Sequence[int], stop: Event | None) -> list[tuple[int, Cell]]:
    def check(_: float) -> None:
        if stop is not None and stop.is_set():
            raise _Abandoned

    return [(index, summary(*plan.results(index, check))) for index in indices]
