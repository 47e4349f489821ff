"""Diseases with the same R, whose illnesses last for different times."""

from functools import cache

import numpy as np
from scipy.optimize import brentq

from dmpviz.base.arrays import Floats
from dmpviz.models.duration import Duration
from dmpviz.scenario.value import Scenario
from dmpviz.studies.lessons.spreading import solved

NUMBERS, MEANS = tuple(tenths / 10 for tenths in range(12, 31, 2)), tuple(range(3, 13))
USUAL_MEAN, DEGREE, STEPS = 6, 6, 100
_LONGEST = 300  # steps, past which a chance of 1/6 leaves nothing


def stay_chances(rates: dict[str, float]) -> Floats:
    """Of lasting 1, 2, … steps."""
    if "mu" in rates:
        return np.asarray(rates["mu"] * (1 - rates["mu"]) ** np.arange(_LONGEST))
    return Duration(rates["mu.mean"], rates["mu.sd"]).chances


def disease(number: float, stay: dict[str, float]) -> Scenario:
    """With the λ that makes R this ``number``. A case has one contact fewer left to infect."""
    chances = stay_chances(stay)
    steps = np.arange(1, len(chances) + 1)
    lam = brentq(lambda lam: (DEGREE - 1) * (1 - chances @ (1 - lam) ** steps) - number, 0, 1)
    network, rates = {"nodes": 1000, "degree": DEGREE}, {"lam": round(lam, 5), **stay}
    return Scenario(
        "regular", network, model="sir", rates=rates, pick="random", count=20, steps=STEPS
    )


def pair(number: float, mean: int, spread: float) -> tuple[Scenario, Scenario]:
    """A chance a step, and a duration whose deviation is the share ``spread`` of its mean."""
    timed = {"mu.mean": mean, "mu.sd": round(mean * spread, 2)}
    return disease(number, {"mu": 1 / USUAL_MEAN}), disease(number, timed)


@cache
def courses(number: float, mean: int, spread: float) -> tuple[Floats, ...]:
    """For each of the `pair`, the (times, states) shares of the nodes."""
    return tuple(solved(each).probabilities.mean(axis=1) for each in pair(number, mean, spread))
