"""One population of outbreaks, on its way from the prior to the posterior.

An observation that an outbreak contradicts costs it the factor exp(−β). β rises from 0 by as much
as keeps the effective size up. After each rise the members are resampled and stirred.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.solvers.posterior.aim import Aim, count_levels, count_states
from dmpviz.solvers.posterior.forward import run_forward
from dmpviz.solvers.posterior.likelihood import Record
from dmpviz.solvers.posterior.stirring import Space, stir
from dmpviz.solvers.posterior.tables import Tables

_KEPT = 0.7  # of the effective size, at each rise
_LAST_BETA = 60.0  # a contradiction that survives this has got stuck
_MOST_HALVINGS = 30
_RISING_SHARE = 0.35  # of the work, for the progress bar


@dataclass(frozen=True, eq=False)
class Task:
    """What all populations share."""

    tables: Tables
    aim: Aim  # at β = ∞
    moves_a_node: int
    chunk: int  # members to stir between two reports


class Population:
    def __init__(self, task: Task, size: int, sweeps: int, seed: int) -> None:
        self._task, self._sweeps, self._random = task, sweeps, np.random.default_rng(seed)
        tables, shape = task.tables, task.aim.level.shape
        self._aim = task.aim._replace(is_settled=np.zeros_like(task.aim.is_settled))
        self._record, self._space = (
            Record.new(tables, shape[0], task.moves_a_node),
            Space.new(tables),
        )
        self._outbreaks = np.zeros((size, *shape[:3]), np.uint16)
        self._thetas = np.zeros((size, len(tables.highest)))
        self.done = 0.0  # the share of its work
        self.tally = np.zeros(shape)  # (runs, nodes, steps + 1, states)
        self.rates: list[Floats] = []  # of the members that were tallied, after each sweep

    def work(self) -> Iterator[None]:
        """Pauses often. If it gets stuck, it ends with nothing tallied."""
        task, rates, least = self._task, self._record.rates, int(self._aim.needs_source)
        for outbreaks, thetas, key in self._chunks():
            run_forward(task.tables, self._aim.start, least, rates, outbreaks, thetas, key)
            yield
        beta, rises = 0.0, 0
        while (beta := self._rise(beta)) < math.inf:
            if beta > _LAST_BETA:
                return
            rises += 1
            self.done = _RISING_SHARE * rises / (rises + 30)
            yield from self._stir()
        self._aim = task.aim
        yield from self._to_one_source()
        for sweep in range(-(self._sweeps // 4), self._sweeps):
            yield from self._stir() if sweep < 0 else self.go_on(1)
            self.done += (1 - self.done) / (self._sweeps - sweep)

    def go_on(self, sweeps: int) -> Iterator[None]:
        """Stirs and tallies, once it has arrived."""
        for _ in range(sweeps):
            yield from self._stir()
            counts = self._further_sources() == 0
            count_states(self._task.tables, self._outbreaks, counts, self.tally)
            self.rates.append(self._thetas[counts])

    def _chunks(self) -> Iterator[tuple[np.ndarray, Floats, np.uint64]]:
        for first in range(0, len(self._outbreaks), self._task.chunk):
            own = slice(first, first + self._task.chunk)
            key = self._random.integers(2**64, dtype=np.uint64)
            yield self._outbreaks[own], self._thetas[own], key

    def _stir(self) -> Iterator[None]:
        for outbreaks, thetas, key in self._chunks():
            stir(self._task.tables, self._aim, self._record, self._space, outbreaks, thetas, key)
            yield

    def _rise(self, beta: float) -> float:
        """The next β, for which the members are resampled."""
        final = self._task.aim.weights
        counts = np.zeros((len(self._outbreaks), len(final)), np.int64)
        count_levels(self._task.tables, self._aim, self._outbreaks, counts)
        costs = -np.log(final[1:])
        # A test that may err stops costing more once it has its own weight.
        soft = counts[:, 1:] @ (costs - costs.clip(max=beta))
        if not (is_out := counts[:, 0] > 0).all():
            weights = _relative(np.where(is_out, np.inf, soft))
            if _effective_share(weights) >= _KEPT:
                self._resample(weights)
                return math.inf
        costs = np.append(np.inf, costs)
        rises = max(0.5, 0.15 * beta) * 0.75 ** np.arange(30)
        more = np.minimum.outer(beta + rises, costs) - costs.clip(max=beta)
        choices = _relative(more @ counts.T)
        best = min(int(np.sum(_effective_share(choices) < _KEPT)), len(rises) - 1)
        self._resample(choices[best])
        beta += float(rises[best])
        self._aim = self._aim._replace(weights=final.clip(min=math.exp(-beta)))
        return beta

    def _to_one_source(self) -> Iterator[None]:
        """Where the observations favour several sources, each is made dearer until one is usual."""
        for _ in range(_MOST_HALVINGS):
            if np.mean((further := self._further_sources()) == 0) >= 0.5:
                return
            self._resample(_relative(further * math.log(2)))
            start = self._aim.start.copy()
            start[..., 1:] /= 2
            self._aim = self._aim._replace(start=start)
            yield from self._stir()

    def _further_sources(self) -> np.ndarray:
        if not self._aim.needs_source:
            return np.zeros(len(self._outbreaks), np.int64)
        return np.asarray((np.count_nonzero(self._outbreaks[..., 0], axis=2) - 1).sum(axis=1))

    def _resample(self, weights: Floats) -> None:
        """Systematically: each member is kept its expected number of times, rounded either way."""
        edges = weights.cumsum()
        points = (self._random.random() + np.arange(len(edges))) / len(edges) * edges[-1]
        kept = np.searchsorted(edges, points, side="right").clip(max=np.flatnonzero(weights)[-1])
        self._outbreaks, self._thetas = self._outbreaks[kept], self._thetas[kept]


def _relative(costs: Floats) -> Floats:
    return np.asarray(np.exp(costs.min(axis=-1, keepdims=True) - costs))


def _effective_share(weights: Floats) -> Floats:
    return np.asarray(weights.mean(axis=-1) ** 2 / (weights**2).mean(axis=-1))
