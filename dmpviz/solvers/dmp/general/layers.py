"""Which histories a model has at each time, and the rows in which their messages lie.

A history that stays in its state keeps its row, and one that moves gets a new row at the end.
The messages can thus be extended in place.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from dmpviz.base.arrays import Floats, Indices, Ints
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.dmp.histories import Term, all_terms, bound_states, leading_to

UNBORN = -1  # every history opens with a term from here to its state at time 0

_Arrow: TypeAlias = tuple[int, int, int | None, bool]  # a rule without its rate


@dataclass(frozen=True, eq=False)
class Layer:
    """The histories of one time. The first ``bound`` rows end in a bound state, and the first
    ``tracked`` in one that is bound or acting. The others serve only the marginals."""

    rows: dict[int, Indices]  # by last state
    bound: int
    tracked: int
    parent: Indices  # by row: the row that it extends, which is never a later one
    term: Indices  # and by which of `Family.terms`
    # For each time so far: how far a term moved a history's place among those of its last state.
    shifts: tuple[dict[Term, int], ...]


@dataclass(frozen=True)
class Sizes:
    """How many rows a layer has."""

    bound: float
    tracked: float
    rows: float


class Family:
    """All that follows from the rules' states and the occupied ones, whatever the rates."""

    def __init__(self, arrows: Sequence[_Arrow], state_count: int, occupied: Sequence[int]) -> None:
        self.state_count = state_count
        self.contact_of = [arrow[2] for arrow in arrows]
        rules = [PlacedRule(*arrow[:3], np.empty(0), *arrow[3:]) for arrow in arrows]
        possible = set(occupied)
        for source, target, *_ in sorted(arrows, key=lambda arrow: arrow[0]):  # rules lead forward
            if source in possible:
                possible.add(target)
        self.terms = [term for term in all_terms(rules, state_count) if term.source in possible]
        self.bound = [state for state in bound_states(rules) if state in possible]

        # The states of a neighbour that each bound state listens for.
        self.listens = {
            state: {r.contact for r in rules if r.source == state and r.contact is not None}
            for state in self.bound
        }
        contacts = possible & {contact for heard in self.listens.values() for contact in heard}
        self.acting = sorted(leading_to(contacts, rules) & possible - set(self.bound))
        self.heard = self.acting + sorted(contacts & set(self.bound))

        self.openings = [Term(UNBORN, s, (), ()) for s in self.bound if s in occupied]
        leaving = [term for term in self.terms if term.source in self.bound]
        self.stays = [term for term in leaving if term.target == term.source]
        self.moves = [t for t in leaving if t.target in self.bound and t not in self.stays]
        self.exits = [term for term in leaving if term.target in self.acting]
        self.tracked = self.stays + self.moves + self.exits
        # A term that leads elsewhere needs rows only if no other term has its χ.
        carriers: dict[tuple[int, tuple[int, ...]], Term] = {}
        for term in self.tracked + leaving:
            if term.contacts:
                carriers.setdefault((term.source, term.contacts), term)
        self.untracked = [term for term in carriers.values() if term not in self.tracked]
        self.closing = [term for term in carriers.values() if term not in self.stays]

        self.number = {term: index for index, term in enumerate(self.terms)}
        # By a term's source and q: the number of the term whose rows hold its χ.
        self.carrier = {key: self.number[term] for key, term in carriers.items()}
        self.sizes = lru_cache(maxsize=256)(self._sizes)

    @property
    def depth(self) -> int:
        """The most moves in a row between bound states. There are about T^depth histories."""
        longest = dict.fromkeys(self.bound, 0)
        for term in self.moves:  # they are sorted by source
            longest[term.target] = max(longest[term.target], longest[term.source] + 1)
        return max(longest.values(), default=0)

    def firing(self, term: Term, neighbour_state: int) -> tuple[int, ...]:
        """The rules that make up the term's q for a neighbour in this state."""
        return tuple(rule for rule in term.contacts if self.contact_of[rule] == neighbour_state)

    def first_layer(self) -> Layer:
        rows = np.arange(len(self.openings), dtype=np.uint64)
        by_state = {term.target: rows[n : n + 1] for n, term in enumerate(self.openings)}
        return Layer(by_state, len(rows), len(rows), rows, rows, ({},))

    def _appended(self, is_last: bool) -> tuple[list[Term], list[Term], list[Term]]:
        """The terms that make bound, acting and other rows. The last step only feeds marginals."""
        return ([], [], self.closing) if is_last else (self.moves, self.exits, self.untracked)

    def extended(self, layer: Layer, is_last: bool = False) -> Layer:
        parents = [np.arange(layer.bound, dtype=np.uint64)]
        terms = [np.empty(layer.bound, dtype=np.uint64)]
        rows: dict[int, list[Indices]] = defaultdict(list)
        for stay in self.stays:
            if (old := layer.rows.get(stay.source)) is not None:
                terms[0][old] = self.number[stay]
                rows[stay.target].append(old)
        shifts, count, ends = {}, layer.bound, []
        for group in self._appended(is_last):
            for term in group:
                if (old := layer.rows.get(term.source)) is not None:
                    shifts[term] = sum(map(len, rows[term.target]))
                    rows[term.target].append(np.arange(count, count + len(old), dtype=np.uint64))
                    parents.append(old)
                    terms.append(np.full(len(old), self.number[term], dtype=np.uint64))
                    count += len(old)
            ends.append(count)
        return Layer(
            {s: np.concatenate(rows[s]) for s in self.bound + self.acting if rows[s]},
            ends[0],
            ends[1],
            np.concatenate(parents),
            np.concatenate(terms),
            (*layer.shifts, shifts),
        )

    def most_rows(self, steps: int) -> float:
        return max(self.sizes(max(steps - 1, 0)).rows, self.sizes(steps, True).rows)

    def _sizes(self, t: int, is_last: bool = False) -> Sizes:
        """Those of the layer of time t, without making it."""
        if t == 0:
            return Sizes(*[float(len(self.openings))] * 3)
        before = self._bound_counts(t - 1)
        moves, *others = self._appended(is_last)
        groups = self.stays + moves, *others
        return Sizes(*np.cumsum([sum(before[t.source] for t in ts) for ts in groups]).tolist())

    def _bound_counts(self, t: int) -> Floats:
        growth, start = np.zeros((self.state_count, self.state_count)), np.zeros(self.state_count)
        for term in self.stays + self.moves:
            growth[term.target, term.source] += 1
        start[[term.target for term in self.openings]] = 1
        with np.errstate(over="ignore", invalid="ignore"):
            counts = np.linalg.matrix_power(growth, t) @ start
        return np.asarray(np.nan_to_num(counts, nan=1e100).clip(max=1e100))


_family = lru_cache(maxsize=64)(Family)


def family_of(rules: Sequence[PlacedRule], initial: Floats) -> Family:
    """The same object for all problems that differ only in their network and their numbers."""
    arrows = tuple((rule.source, rule.target, rule.contact, rule.is_fair) for rule in rules)
    occupied = tuple(state for state, chances in enumerate(initial.T) if chances.any())
    return _family(arrows, initial.shape[1], occupied)


def as_table(rows: Sequence[Sequence[int]], columns: int) -> Ints:
    """For a kernel, also where there are no rows."""
    return np.array(rows, dtype=np.int64).reshape(len(rows), columns)
