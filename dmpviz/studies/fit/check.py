"""A model beside the observed curve: what would the same observers have counted in its runs?"""

import math
from dataclasses import dataclass, replace

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.checks import counted
from dmpviz.base.progress import Progress
from dmpviz.models.catalogue import Model
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.posterior.forward import run_forward
from dmpviz.solvers.posterior.sampler import sweep_seconds
from dmpviz.solvers.posterior.tables import table_bytes, tables_of
from dmpviz.studies.observations.observe import Observed
from dmpviz.studies.observations.rows import NEVER

BAND = 0.9  # of the runs lie within it at each step
_RUNS, _SECONDS = (100, 400), 0.04
_BLOCK_CELLS = 500_000
_MOST_CURVES = 3


@dataclass(frozen=True, eq=False)
class Count:
    """By step, with NaN where nothing was counted."""

    title: str
    state: str
    observed: Floats
    low: Floats
    middle: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Check:
    counts: list[Count]

    @property
    def covered(self) -> tuple[int, int]:
        """How many observed points after the start lie in their band, and how many there are."""
        inside = [((c.low <= c.observed) & (c.observed <= c.high))[1:].sum() for c in self.counts]
        return int(sum(inside)), int(sum(np.isfinite(c.observed[1:]).sum() for c in self.counts))

    @property
    def suits(self) -> bool:
        inside, points = self.covered
        return 3 * inside >= 2 * points

    def sentence(self, model: str) -> str:
        inside, points = self.covered
        words = f"The band of {model} covers {inside:,} of {counted(points, 'observed point')}."
        return words + " The model may not suit these data." * (not self.suits)


def check_model(observed: Observed, model: Model, budget: Budget, progress: Progress) -> Check:
    """Always from the same random numbers, so that the band moves smoothly with the rates."""
    problem = replace(observed.problem, model=model)
    shape = (len(observed.runs), len(problem.initial), problem.steps + 1)
    each = sweep_seconds(observed) / 4
    runs, block = int(np.clip(_SECONDS / each, *_RUNS)), max(1, _BLOCK_CELLS // math.prod(shape))

    def cost(runs: int) -> Cost:
        return Cost(
            table_bytes(problem, problem.steps) + 20.0 * block * math.prod(shape), runs * each
        )

    needed, random = budget.admit("The model's band", cost, runs=runs), np.random.default_rng(0)
    with budget.reserve(needed, 1, progress) as report:
        tables, found = tables_of(problem), []
        for first in range(0, runs, block):
            outbreaks = np.zeros((min(block, runs - first), *shape), np.uint16)
            thetas, key = np.zeros((len(outbreaks), 0)), random.integers(2**64, dtype=np.uint64)
            run_forward(tables, observed.start, 0, tables.formulas.rates, outbreaks, thetas, key)
            found.append(_counted(observed, tables.state_of.astype(np.uint8)[outbreaks], random))
            report(min(1.0, (first + block) / runs))
    shares = [(1 - BAND) / 2, 0.5, (1 + BAND) / 2]
    bands = np.quantile(np.concatenate(found, axis=1), shares, axis=1, method="nearest")
    seen = _seen(observed)
    return Check([Count(*seen[at], *bands[:, at]) for at in range(len(seen))])


def _entries(observed: Observed) -> list[tuple[int, Ints]]:
    """The states whose entries are counted, each with the nodes that were followed for it."""
    moved, entries = observed.moved, []
    for state in sorted({rule.target for rule in observed.problem.rules}, key=lambda s: (not s, s)):
        if ((moved.state == state) & (moved.t != 0)).any() or observed.complete[:, state].any():
            nodes = np.flatnonzero(observed.complete[:, state])
            entries.append(
                (state, nodes if len(nodes) else np.unique(moved.node[moved.state == state]))
            )
    return entries[:_MOST_CURVES]


def _seen(observed: Observed) -> list[tuple[str, str, Floats]]:
    moved, tested, states = observed.moved, observed.tested, observed.problem.states
    times, seen = observed.problem.steps + 1, []
    run = moved.run_indices(observed.runs)
    for state, nodes in _entries(observed):
        own = (moved.state == state) & np.isin(moved.node, nodes) & (moved.t != NEVER)
        rows = np.unique(
            np.column_stack([moved.t, moved.node, run])[own & (moved.t < times)], axis=0
        )
        new = np.bincount(rows[:, 0], minlength=times)
        new[0] = max(new[0], (observed.start[:, nodes, state] == 1).sum()) * (state > 0)
        seen.append((f"entered {states[state]}", states[state], new.cumsum().astype(float)))
    if len(tested.t):
        positive = np.bincount(tested.t, tested.state > 0, times)
        positive[np.bincount(tested.t, minlength=times) == 0] = np.nan
        spreading = observed.problem.model.spreading_state or states[-1]
        seen.append((f"tested past {states[0]}", spreading, positive))
    return seen


def _counted(observed: Observed, states: np.ndarray, random: np.random.Generator) -> Floats:
    """From (members, runs, nodes, steps + 1) to (curves, members, steps + 1), as in `_seen`."""
    curves, tested = [], observed.tested
    for state, nodes in _entries(observed):
        enters = states[:, :, nodes] == state
        enters[..., 1:] &= ~enters[..., :-1]
        enters[..., 0] &= state > 0
        curves.append(enters.sum(axis=(1, 2)).cumsum(axis=1))
    if len(tested.t):
        paths, error = states[:, tested.run_indices(observed.runs), tested.node] > 0, observed.error
        asked = tested.t[:, None] == np.arange(states.shape[3])
        asked |= np.ptp(tested.t) == 0  # a snapshot's nodes can be followed at all times
        truly, total = (paths & asked).sum(axis=1), asked.sum(axis=0)
        missed = random.binomial(truly, error / max(len(observed.problem.states) - 1, 1))
        positive = truly - missed + random.binomial(total - truly, error)
        curves.append(np.where(total > 0, positive, np.nan))
    return np.array(curves, dtype=float).reshape(len(curves), len(states), states.shape[3])
