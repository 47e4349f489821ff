"""Single outbreaks, drawn at random."""

from dataclasses import dataclass

import numpy as np

from dmpviz.base.arrays import Ints
from dmpviz.base.errors import InputError
from dmpviz.base.progress import Progress, ignore_progress
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.solvers.problem import Problem

_TRIES = 200


@dataclass(frozen=True, eq=False)
class Outbreak:
    source: int
    history: Marginals  # of one run, so every probability is 0 or 1

    @property
    def last_states(self) -> Ints:
        return np.asarray(self.history.probabilities[-1].argmax(axis=1))


def draw_outbreak(
    problem: Problem, least: int, rng: np.random.Generator, budget: Budget, progress: Progress
) -> Outbreak:
    """From a random source, and drawn again until it has reached ``least`` nodes."""
    possible = np.flatnonzero(problem.not_immune)
    for attempt in range(_TRIES if len(possible) else 0):
        progress(attempt / _TRIES)
        source = int(possible[rng.integers(len(possible))])
        history = sample(problem.starting_at([source]), 1, rng, budget, ignore_progress, threads=1)
        if problem.reached(history)[-1].sum() >= least:
            return Outbreak(source, history)
    raise InputError(
        f"None of {_TRIES} outbreaks reached {least} nodes. Raise the spreading rate or the steps."
    )
