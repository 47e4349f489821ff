"""A problem and its observations, as the factors of belief propagation.

    own[k, g]   the chance of k's moves along g, given g's signals, and of k's observations
    C(h, g)     for the arc k→i: the chance that k sends h's signals, and i those of g

The start is left out of ``own``, so that many starts can share the factors.
"""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.belief.histories import OVER, Histories
from dmpviz.solvers.belief.signals import QUIET, Signal, Signals
from dmpviz.solvers.dmp.general.halving import DENSE_ENTRIES, Planner
from dmpviz.solvers.dmp.general.quiet import arcs_are_alike
from dmpviz.solvers.dmp.histories import Term
from dmpviz.solvers.problem import Problem, as_rules

_ALWAYS, _NEVER = 0, 1  # the first two slots


class SignalSlots:
    """Gives a column to each chance of a signal that the plan asks for."""

    def __init__(self, signals: Signals) -> None:
        self._signals = signals
        self._slots: dict[tuple[int, tuple[int, ...], Signal, bool], int] = {}

    def of(self, phase: int, term: Term, neighbour_state: int, reverse: bool = False) -> int:
        rules = tuple(self._signals.rules_of(term.source, neighbour_state))
        if term.target == OVER or not rules:
            return _ALWAYS if term.contacts == QUIET else _NEVER
        return self._slots.setdefault((phase, rules, term.contacts, reverse), len(self._slots) + 2)

    def table(self, problem: Problem) -> Floats:
        """(arcs, slots), or one row if all arcs have the same rates."""
        arcs = 1 if arcs_are_alike(problem) else problem.network.arc_count
        table = np.zeros((arcs, len(self._slots) + 2))
        table[:, _ALWAYS] = 1
        for phase, (_, dynamics) in enumerate(problem.phases()):
            placed = as_rules(dynamics)
            for (when, rules, signal, reverse), slot in self._slots.items():
                if when == phase:
                    which = problem.network.reverse[:arcs] if reverse else slice(arcs)
                    rates = [(rule, placed[rule].rate[which]) for rule in rules]
                    table[:, slot] = self._signals.fire(QUIET, rates).get(signal, 0.0)
        return table


class Factors:
    """``problem.initial`` only says which states a node may start in."""

    def __init__(self, problem: Problem, histories: Histories) -> None:
        self.problem, self._histories, steps = problem, histories, problem.steps
        self._chains, self.joins = histories.chains(steps), histories.joins(steps)
        # By history and time.
        self.states = np.array([term.target for term in histories.terms])[self._chains]
        is_signal = np.array([term.contacts != QUIET for term in histories.terms])
        self.signal_count = is_signal[self._chains].sum(axis=1)

        starts, slots = problem.phase_starts(steps), SignalSlots(histories.signals)
        phases = (*(bisect_right(starts, t) - 1 for t in range(steps)), OVER)
        planner = Planner(histories.paths, slots, DENSE_ENTRIES)
        self.plan, self.room = planner.plan(phases, [(OVER, OVER, 0)])
        self.signal_chances = slots.table(problem)

        self._moves = np.ones((len(problem.initial), len(self._chains)))
        ages = np.zeros(len(self._chains), dtype=np.int64)  # how long each has been in its state
        for t, rules in enumerate(problem.rules_by_step(), start=1):
            self._multiply_moves(rules, self._chains[:, t], ages * problem.has_durations)
            ages = np.where(self.states[:, t] == self.states[:, t - 1], ages + 1, 0)

    def _multiply_moves(self, rules: Sequence[PlacedRule], numbers: Ints, ages: Ints) -> None:
        """For one step, from each history's term and age."""
        signals, terms = self._histories.signals, self._histories.terms
        kinds, kind_of = np.unique(ages * len(terms) + numbers, return_inverse=True)
        chances = np.empty((len(self._moves), len(kinds)))
        for column, kind in enumerate(kinds.tolist()):
            age, term = kind // len(terms), terms[kind % len(terms)]
            rates = [(n, rules[n].rate_at(age)) for n in signals.rules_of(term.source, None)]
            chances[:, column] = signals.move(term, rates)
        self._moves *= chances[:, kind_of]

    def own(self, evidence: Floats) -> Floats:
        """``evidence[t, node, state]`` is the chance of what was seen, given that state."""
        own = self._moves.copy()
        for t, seen in enumerate(evidence):
            nodes = np.flatnonzero((seen != 1).any(axis=1))
            own[nodes] *= seen[nodes][:, self.states[:, t]]
        return own

    def marginals(self, beliefs: Floats) -> Floats:
        """(steps + 1, nodes, states), from each node's chance of each history."""
        certain = np.eye(len(self.problem.states))
        return np.stack([beliefs @ certain[states] for states in self.states.T]).clip(0, 1)
