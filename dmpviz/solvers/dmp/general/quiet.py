"""The factors q of this step, and those of earlier steps from which C is made.

They lie in a table of (slots, arcs), whose slot 0 holds 1. C involves only the q for a neighbour
in a bound state, so only those are kept for each phase, on the arc and on its reverse. If all arcs
have the same rates, one bundle of arcs stands for all.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.dmp.general.bundles import aligned_empty, padded
from dmpviz.solvers.dmp.general.instructions import WIDTH
from dmpviz.solvers.dmp.general.layers import Family, as_table
from dmpviz.solvers.dmp.histories import Term
from dmpviz.solvers.problem import Problem, as_rules

_EARLIER, _LAST, _NOW = range(3)  # the only phases, where no history moves between bound states


class Slots:
    """Where in the table each q is. A q is named by its rules, and most terms share theirs."""

    def __init__(self, family: Family) -> None:
        def distinct(states: Sequence[int]) -> list[tuple[int, ...]]:
            return sorted({family.firing(term, s) for term in family.terms for s in states} - {()})

        self.family = family
        self.passing = {q: slot for slot, q in enumerate(distinct(family.acting), start=1)}
        self.kept = {q: place for place, q in enumerate(distinct(family.bound))}

    def count(self, phases: int) -> int:
        return 1 + len(self.passing) + 2 * len(self.kept) * phases

    def of(self, phase: int, term: Term, neighbour_state: int, reverse: bool = False) -> int:
        q = self.family.firing(term, neighbour_state)
        if q in self.kept:
            return self.count(phase) + reverse * len(self.kept) + self.kept[q]
        return self.passing.get(q, 0)

    def of_all(self, phase: int) -> Ints:
        """By term and heard state."""
        terms, heard = self.family.terms, self.family.heard
        return as_table([[self.of(phase, t, state) for state in heard] for t in terms], len(heard))


slots_of = lru_cache(maxsize=64)(Slots)


def arcs_are_alike(problem: Problem) -> bool:
    if problem.network.contacts is not None or problem.network.arc_count == 0:
        return False
    return all(
        rule.rate.min() == rule.rate.max()
        for _, rules in problem.phases()
        for rule in as_rules(rules)
        if rule.contact is not None
    )


def table_shape(problem: Problem, family: Family, alike: bool, steps: int) -> tuple[int, int]:
    phases = problem.phase_count(steps) if family.moves else _NOW + 1
    return slots_of(family).count(phases), WIDTH if alike else padded(problem.network.arc_count)


class QuietTable:
    """``phases`` has the phase of each step begun so far.

    Where no history moves between bound states, all of them stayed put until the last step. The
    steps before that then count as one, with the product of their q. This keeps models such as
    SEIR linear in time, and their memory constant.
    """

    def __init__(self, problem: Problem, family: Family, alike: bool) -> None:
        self.network, self.slots, self.alike = problem.network, slots_of(family), alike
        self.values = aligned_empty(*table_shape(problem, family, alike, problem.steps))
        self.values[0] = self.values[1:, -WIDTH:] = 1
        self.phases: tuple[int, ...] = ()
        self.is_one_coupling = alike or not self.slots.kept  # whether all arcs have the same C
        self._merges = not family.moves
        self._rules: Sequence[PlacedRule] | None = None

    def begin_step(self, rules: Sequence[PlacedRule]) -> None:
        is_new, self._rules = rules is not self._rules, rules
        if self._merges:
            self._merge()
        else:
            self.phases += (self.phases[-1] + is_new if self.phases else 0,)
        if is_new:
            self._write(rules)

    def _merge(self) -> None:
        earlier, last, now = map(self._of_phase, (_EARLIER, _LAST, _NOW))
        if len(self.phases) == 2:
            earlier[:] = last
        elif len(self.phases) > 2:
            earlier *= last
        if self.phases:
            last[:] = now
        self.phases = (_EARLIER, _LAST, _NOW)[-len(self.phases) - 1 :]

    def _of_phase(self, phase: int) -> Floats:
        return self.values[self.slots.count(phase) : self.slots.count(phase + 1)]

    def _write(self, rules: Sequence[PlacedRule]) -> None:
        arcs, kept = self.network.arc_count, self.slots.kept
        now = self._of_phase(self.phases[-1])
        rows = {q: self.values[slot] for q, slot in self.slots.passing.items()}
        rows |= {q: now[place] for q, place in kept.items()}
        for q, whole in rows.items():
            first, *others = (rules[n].rate[:1] if self.alike else rules[n].rate for n in q)
            row = whole if self.alike else whole[:arcs]
            np.subtract(1, first, out=row)
            for rate in others:
                row *= 1 - rate
        forward, back = now[: len(kept)], now[len(kept) :]
        if self.alike:
            back[:] = forward
        else:
            back[:, :arcs] = forward.take(self.network.reverse, axis=1)
