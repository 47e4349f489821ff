"""The infected, kept apart by how long they have been so, where a `Duration` ends the infection."""

import numpy as np

from dmpviz.base.arrays import Floats, Ints, inner_kernel
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.problem import Problem

_INFECTED = 1
_CHUNK = 512  # entries whose sums stay in the cache while all ages pass


class Infected:
    """φ and P_I of SIR or the threshold model. ``sender`` says whose each entry of φ is."""

    def __init__(self, problem: Problem, sender: Ints) -> None:
        self.everyone = np.ones(len(problem.initial))
        self.arcs = _Cohorts(problem, sender)
        self.nodes = _Cohorts(problem, np.arange(len(problem.initial)))

    @staticmethod
    def cost(problem: Problem, steps: int) -> Cost:
        if not problem.has_durations:
            return Cost(0, 0)
        ages = problem.stages(steps).counts[_INFECTED]
        values = (ages + 8.0) * (problem.network.arc_count + len(problem.initial))
        return Cost(8 * values, steps * (5e-5 + 1e-9 * values))

    def phi_left(self, lam: Floats, recovery: PlacedRule) -> Floats:
        """The next φ, without those who catch it in this step."""
        return self.arcs.advance(recovery, 1 - lam)[0]

    def end_step(self, caught: Floats, recovery: PlacedRule, before: Floats, after: Floats) -> None:
        """Adds ``caught`` to φ, and fills in P_I and P_R of ``after`` from its P_S."""
        ill, recovered = self.nodes.advance(recovery, self.everyone)
        newly = before[:, 0] - after[:, 0]
        after[:, 1], after[:, 2] = ill + newly, before[:, 2] + recovered
        self.nodes.by_age[0] += newly
        self.arcs.by_age[0] += caught


class _Cohorts:
    """A mass for each age and each entry of ``holder``, which names its node."""

    def __init__(self, problem: Problem, holder: Ints) -> None:
        self.holder, ages = holder, problem.start_ages
        self.by_age = np.zeros((problem.stages().counts[_INFECTED], len(holder)))
        self.used = 0
        # Those who were infected at the start may each have an age of their own.
        self.founding = np.flatnonzero(problem.initial[holder, _INFECTED])
        self.founders = problem.initial[holder[self.founding], _INFECTED]
        self.founders_age = 0 if ages is None else ages[:, _INFECTED]

    def advance(self, recovery: PlacedRule, kept: Floats) -> tuple[Floats, Floats]:
        """One step on: the mass that is still infected, and the mass that has recovered. Only the
        share ``kept`` of either counts."""
        ill, recovered = np.zeros((2, len(kept)))
        by_age = np.ones(1) if recovery.by_age is None else recovery.by_age
        _grow_older(
            self.by_age, self.used, by_age, recovery.rate[self.holder], kept, ill, recovered
        )
        self.used = min(self.used + 1, len(self.by_age))

        at = self.founding
        chance = recovery.rate_at(self.founders_age)[self.holder[at]]
        recovered[at] += self.founders * kept[at] * chance
        self.founders = self.founders * kept[at] * (1 - chance)
        ill[at] += self.founders
        self.founders_age = self.founders_age + 1
        return ill, recovered


@inner_kernel
def _grow_older(
    mass: Floats, used: int, by_age: Floats, rate: Floats, kept: Floats, ill: Floats, gone: Floats
) -> None:
    """Each of the first ``used`` rows moves one down, and the last takes all older ages."""
    for start in range(0, len(kept), _CHUNK):
        part = slice(start, start + _CHUNK)
        rates, shares, staying, leaving = rate[part], kept[part], ill[part], gone[part]
        for age in range(used - 1, -1, -1):
            row, chance = mass[age, part], by_age[min(age, len(by_age) - 1)]
            for n in range(len(row)):
                counted = row[n] * shares[n]
                row[n] = counted * (1 - chance * rates[n])
                staying[n] += row[n]
                leaving[n] += counted * (chance * rates[n])
            if age + 1 < len(mass):
                older = mass[age + 1, part]
                for n in range(len(row)):
                    older[n] += row[n]
                    row[n] = 0.0
