"""The arrays of one run of the general solver, and the sharing of their updates among threads."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from dmpviz.base.arrays import Flags, Floats
from dmpviz.base.progress import Progress
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.dmp.general.ages import staged_family
from dmpviz.solvers.dmp.general.bundles import aligned_empty, bundles_for, padded, row_length
from dmpviz.solvers.dmp.general.coupling import STACK_FIELDS
from dmpviz.solvers.dmp.general.instructions import WIDTH
from dmpviz.solvers.dmp.general.layers import Family
from dmpviz.solvers.dmp.general.quiet import QuietTable
from dmpviz.solvers.dmp.general.steps import Step
from dmpviz.solvers.dmp.general.updates import Scratch, update_arcs, update_nodes
from dmpviz.solvers.dmp.threads import share_out
from dmpviz.solvers.problem import Problem

_VALUES_A_REPORT = 20_000_000  # of χ, between two reports of progress
_EFFORT = 3  # extending a value of χ takes about so many times as long as multiplying by it


def most_threads(arcs: int) -> int:
    """Each has its own scratch, and all of that must stay small beside the messages."""
    return max(1, min(8, arcs // 64))


def _zeros(*shape: int) -> Floats:
    """For where a bundle may have lanes to spare: stray bits there can be very slow numbers."""
    array = aligned_empty(*shape)
    array.fill(0)
    return array


class Messages:
    """They are made at their final size, and the last step needs no new W and no new F."""

    def __init__(self, problem: Problem, family: Family, alike: bool) -> None:
        self.network, self.family = problem.network, family
        self.staged = staged = staged_family(family, problem.stages().counts)
        self.start_ages, self.time = problem.start_ages, 0
        self.ages = np.zeros(len(family.openings), dtype=np.int64)  # by row
        self.by_stage = staged.stages.entered(problem.initial) if staged.has_ages else None
        arcs, initial = self.network.arc_count, problem.initial
        held, rows = family.sizes(max(problem.steps - 1, 0)), family.most_rows(problem.steps)
        self.chi = aligned_empty(padded(arcs), row_length(rows))
        self.weights = aligned_empty(arcs, row_length(held.tracked) if problem.steps > 1 else 0)
        self.own = _zeros(len(initial), row_length(rows))
        for row, opening in enumerate(family.openings):
            self.own[:, row] = initial[:, opening.target]
        self.carried = aligned_empty(bundles_for(arcs), staged.cohorts, int(held.bound), WIDTH)
        self.carried[:, :, : len(family.openings)] = 0
        for place, state in zip(staged.first_cohort, family.acting, strict=False):
            if initial[:, state].any():
                mass = np.empty((len(self.carried), 1, WIDTH))
                mass.ravel()[arcs:] = 0
                initial[:, state].take(self.network.sender, out=mass.ravel()[:arcs], mode="clip")
                self.carried[:, place, : len(family.openings)] = mass
        self.quiet = QuietTable(problem, family, alike)
        self.factors = np.empty((len(staged.terms), len(initial)))  # of own, for each term
        self.of_node = np.empty((len(initial), len(family.heard) + len(staged.free_table)))
        self._rules: Sequence[PlacedRule] | None = None
        self._reached: Flags | None = None

    def begin_step(self, rules: Sequence[PlacedRule], reached: Flags) -> None:
        self.quiet.begin_step(rules)
        if rules is not self._rules or self.start_ages is not None:
            self._write_factors(rules)
        if reached is not self._reached:
            for column, state in enumerate(self.family.heard):
                self.of_node[:, column] = reached[state]
        self._rules, self._reached = rules, reached
        self.time += 1

    def _write_factors(self, rules: Sequence[PlacedRule]) -> None:
        """Whoever has the age `time` has been in that state from the start, and may be older."""
        staged, size, heard = self.staged, len(self.of_node), len(self.family.heard)
        columns = {n: column for column, n in enumerate(staged.free_table[:, 3].tolist(), heard)}
        for number, term in enumerate(staged.terms):
            if rules is self._rules and term.age not in (self.time - 1, self.time):
                continue
            age = None
            if self.start_ages is not None and term.age == self.time:
                age = self.time + self.start_ages[:, staged.stages.state_of[term.source]]
            self.factors[number] = term.own(rules, size, age)
            if number in columns:
                self.of_node[:, columns[number]] = self.factors[number]

    def extend_arcs(self, step: Step, progress: Progress) -> None:
        network, old, new = self.network, step.layer, step.following
        is_first = len(old.shifts) == 1  # every χ is then 1, so that W is own

        def update(offset: int, first: int, end: int) -> None:
            update_arcs(
                network.sender,
                network.sender if is_first else network.reverse,
                self.chi,
                self.own if is_first else self.weights,
                self.carried,
                self.quiet.values,
                self.quiet.is_one_coupling,
                self.of_node,
                self.staged.first_cohort,
                self.staged.first_free,
                self.staged.free_table,
                step.plan,
                step.order,
                step.place,
                step.slots,
                new.parent,
                new.term,
                bundles_for(old.tracked),
                0 if is_first else bundles_for(old.bound),
                0 if step.is_last else new.bound,
                self._scratch(step),
                offset + first,
                offset + end,
            )

        bundles, values = len(self.carried), network.arc_count * padded(len(new.parent))
        pieces = min(bundles, 1 + values // _VALUES_A_REPORT)
        threads = most_threads(network.arc_count)
        for piece in range(pieces):
            if piece:
                progress(piece / pieces)
            first, end = bundles * piece // pieces, bundles * (piece + 1) // pieces
            share_out(partial(update, first), end - first, _EFFORT * values // pieces, threads)

    def _scratch(self, step: Step) -> Scratch:
        """W is needed by row only before the contraction, and χ only after it. So that a bundle
        stays in the cache, W borrows the room of B, and χ that of W."""
        columns, rows = len(step.order), padded(len(step.following.parent))
        ahead = max(rows - columns, 0)
        work = max(step.room.work, columns + padded(step.layer.tracked))
        shared = aligned_empty(ahead + work, WIDTH)
        shared[:ahead] = 0
        return Scratch(
            np.empty((3, WIDTH), dtype=np.int64),
            aligned_empty(step.room.entries, WIDTH),
            shared[ahead:],
            shared[ahead + columns :],
            shared,
            aligned_empty(padded(self.of_node.shape[1]), WIDTH),
            aligned_empty(self.staged.cohorts * step.layer.bound, WIDTH),
            np.empty((step.room.depth, STACK_FIELDS), dtype=np.int64),
        )

    def extend_nodes(self, step: Step, before: Floats, after: Floats) -> None:
        network, new = self.network, step.following
        terms, self.ages = self.staged.terms_of(new, self.ages)
        old = before if self.by_stage is None else self.by_stage
        found = after if self.by_stage is None else np.zeros(old.shape)

        def update(first_arc: int, end_arc: int) -> None:
            """The nodes whose arcs start in this range: equal shares of nodes would be uneven."""
            first, end = network.first_arc[:-1].searchsorted((first_arc, end_arc)).tolist()
            update_nodes(
                network.first_arc,
                self.chi,
                self.weights,
                self.own,
                self.factors,
                self.staged.term_table,
                new.parent,
                terms,
                0 if step.is_last else bundles_for(new.tracked),
                old,
                found,
                aligned_empty(network.most_arcs, WIDTH),
                _zeros(padded(len(new.parent))),
                np.empty(len(self.factors)),
                first,
                end,
            )

        arcs = network.arc_count
        share_out(update, arcs + 1, arcs * padded(len(new.parent)), most_threads(arcs))
        if self.by_stage is not None:
            self.by_stage, after[:] = found, self.staged.stages.summed(found)
