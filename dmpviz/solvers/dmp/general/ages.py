"""A family's terms between hidden stages, which is all that a `Duration` changes.

A history knows when it entered its state, so its age only picks its own factor, and C stays as it
is. The mass F of an acting state gets a *cohort* for each age. Without durations there is one
stage for each state, and one cohort.
"""

from functools import lru_cache

import numpy as np

from dmpviz.base.arrays import Indices, Ints
from dmpviz.models.stages import Stages
from dmpviz.solvers.dmp.general.layers import Family, Layer, as_table
from dmpviz.solvers.dmp.histories import staged_terms


class StagedFamily:
    def __init__(self, family: Family, counts: tuple[int, ...]) -> None:
        self.stages = stages = Stages(counts)
        self.has_ages = len(stages) > len(counts)
        self.terms = staged_terms(family.terms, stages)
        states = stages.state_of.tolist()
        plain = [term for state in states for term in family.terms if term.source == state]
        # By a term of the family and an age: the number of that term here.
        self.number = np.zeros((len(family.terms), max(counts)), dtype=np.uint64)
        for number, (term, staged) in enumerate(zip(plain, self.terms, strict=True)):
            self.number[family.number[term], staged.age] = number

        # For each term: its source, its target, and the term whose rows hold its χ, or −1.
        carriers = (family.carrier.get((term.source, term.contacts)) for term in plain)
        self.term_table = as_table(
            [
                (t.source, t.target, -1 if carrier is None else int(self.number[carrier, t.age]))
                for t, carrier in zip(self.terms, carriers, strict=True)
            ],
            3,
        )
        cohort = {s: n for n, s in enumerate(s for a in family.acting for s in stages.of(a))}
        self.first_cohort: Ints = np.cumsum([0, *(counts[state] for state in family.acting)])
        # For each term between acting states: its target and source cohorts, its source's place in
        # `heard`, and its number. Those into cohort c are first_free[c]:first_free[c + 1].
        self.free_table = as_table(
            sorted(
                (cohort[t.target], cohort[t.source], family.acting.index(states[t.source]), number)
                for number, t in enumerate(self.terms)
                if t.source in cohort and t.target in cohort
            ),
            4,
        )
        self.first_free: Ints = self.free_table[:, 0].searchsorted(np.arange(len(cohort) + 1))

    @property
    def cohorts(self) -> int:
        return int(self.first_cohort[-1])

    def terms_of(self, layer: Layer, ages: Ints) -> tuple[Indices, Ints]:
        """From the ages of the rows before it: each row's term here, and its new age."""
        if not self.has_ages:
            return layer.term, ages
        terms = self.number[layer.term, ages[layer.parent]]
        return terms, self.stages.age_of[self.term_table[terms, 1]]


staged_family = lru_cache(maxsize=32)(StagedFamily)
