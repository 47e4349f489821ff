"""``steps=None``: solving for ever longer, until nothing moves any more."""

import copy
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import generator
from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import Progress, part
from dmpviz.models.rules import leads_back
from dmpviz.models.stages import longest_stays
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import pass_messages
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.solvers.problem import Problem

TOLERANCE, MAX_STEPS = 1e-9, 10_000
_FIRST_STEPS = 16  # after the last change of rates or edges
_ROUNDING = 1e-14
_NEWS = 1e-3  # of all that a probability has ever moved: so much is no rounding error
_ADVICE = "That is as far as steps=None goes. Give steps as a number."

# From a problem and its progress: the result, and about how many more steps it needs, or 0.
_Attempt = Callable[[Problem, Progress], tuple[Marginals, float]]


def solve_until_settled(problem: Problem, budget: Budget, progress: Progress) -> Marginals:
    def attempt(longer: Problem, report: Progress) -> tuple[Marginals, float]:
        result = pass_messages(longer, budget, report)
        return result, _steps_to_go(result.probabilities, _window(longer))

    return _until_settled(problem, attempt, progress, TOLERANCE / 2)


def sample_until_settled(
    problem: Problem,
    runs: int,
    rng: int | np.random.Generator | None,
    budget: Budget,
    progress: Progress,
    threads: int | None,
) -> Marginals:
    """Every attempt has the same random numbers, so a longer one goes on where the last ended."""
    random = generator(rng)
    unused = copy.deepcopy(random)

    def attempt(longer: Problem, report: Progress) -> tuple[Marginals, float]:
        random.bit_generator.state = unused.bit_generator.state
        result = sample(longer, runs, random, budget, report, threads, looks_for_rest=True)
        return result, 0 if result.is_settled else math.inf

    return _until_settled(problem, attempt, progress, 0)


def _until_settled(
    problem: Problem, attempt: _Attempt, progress: Progress, negligible: float
) -> Marginals:
    if leads_back(problem.model):
        raise InputError(
            "steps=None needs a model that settles. With a rule that leads back, nodes can go on "
            "moving for ever. Give steps as a number."
        )
    last_change = _last_change(problem)
    if last_change >= MAX_STEPS:
        raise LimitError(f"The rates or edges still change after {MAX_STEPS:,} steps. {_ADVICE}")
    first = last_change + _FIRST_STEPS + 2 * max(longest_stays(problem.model))
    steps, done = min(first, MAX_STEPS), 0.0
    while True:
        try:
            result, to_go = attempt(
                replace(problem, steps=steps), part(progress, done, (done + 1) / 2)
            )
        except LimitError as error:
            raise LimitError(
                f"The spread has not settled in the steps that fit. {error}", error.fits
            ) from None
        if not to_go:
            progress(1.0)
            return _without_its_idle_end(result, negligible)
        if steps == MAX_STEPS:
            raise LimitError(f"The spread has not settled after {MAX_STEPS:,} steps. {_ADVICE}")
        steps, done = min(steps + math.ceil(min(to_go, steps)), MAX_STEPS), (done + 1) / 2


def _last_change(problem: Problem) -> int:
    contacts = problem.network.contacts
    return max(problem.model.changes[-1], 0 if contacts is None else contacts.steps)


def _window(problem: Problem) -> int:
    """How many steps to judge at once. A slow decay needs many, to show above rounding error,
    and all may be still for as long as a `Duration` lasts."""
    return max(2, *longest_stays(problem.model), (problem.steps - _last_change(problem)) // 32)


def _steps_to_go(p: Floats, window: int) -> float:
    """Changes die away geometrically, so the last two windows tell what is left.

    Each probability is judged by itself. The largest change would hide a tiny one that is growing,
    and a slow one that goes on.
    """
    recent = np.ptp(p[-window - 1 :], axis=0)
    moving = recent > np.minimum(_ROUNDING, _NEWS * np.ptp(p, axis=0))
    recent, before = recent[moving], np.ptp(p[-2 * window - 1 : -window], axis=0)[moving]
    if (recent >= before).any():
        return math.inf
    ratio = recent / before
    left = recent / (1 - ratio)
    if left.max(initial=0) < TOLERANCE / 2:
        return 0
    return 1.1 * window * float((np.log(TOLERANCE / 2 / left) / np.log(ratio)).max()) + 2


def _without_its_idle_end(result: Marginals, negligible: float) -> Marginals:
    p = result.probabilities
    moving = [t for t in range(result.steps) if np.abs(p[t] - p[-1]).max() > negligible]
    end = max(moving, default=-1) + 2
    errors = None if result.share_stderr is None else result.share_stderr[:end]
    return replace(result, probabilities=p[:end].copy(), share_stderr=errors, is_settled=True)
