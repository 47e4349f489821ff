"""Which test would say most about the source."""

import numpy as np
from scipy.special import entr

from dmpviz.base.arrays import Floats
from dmpviz.base.progress import Progress, part
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.methods import pass_messages
from dmpviz.solvers.problem import Problem
from dmpviz.studies.source.inference import Inference, stand_ins

_MOST_SUSPECTS = 64


def best_test(
    problem: Problem, found: Inference, budget: Budget, progress: Progress
) -> tuple[int, int] | None:
    """A node and a time, or None if no test would help. ``found`` is given the tests so far.

    A test's worth is the mutual information of its result and the source. Each suspect's course is
    taken from plain DMP, which knows nothing of the earlier tests. So the worth is capped by how
    uncertain the result still is.
    """
    probabilities, suspects = found.probabilities, stand_ins(found.source_odds, _MOST_SUSPECTS)
    mean, noise = np.zeros_like(probabilities), np.zeros(probabilities.shape[:2])
    for done, (suspect, share) in enumerate(suspects.items()):
        report = part(progress, done / len(suspects), (done + 1) / len(suspects))
        course = pass_messages(problem.starting_at([suspect]), budget, report).probabilities
        mean += share * course
        noise += share * _entropy(course)
    worth = np.minimum(_entropy(mean) - noise, _entropy(probabilities))
    t, node = np.unravel_index(worth.argmax(), worth.shape)
    return (int(node), int(t)) if worth[t, node] > 1e-6 else None


def _entropy(probabilities: Floats) -> Floats:
    return np.asarray(entr(probabilities).sum(axis=-1))
