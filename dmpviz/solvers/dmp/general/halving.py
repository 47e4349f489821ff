"""Planning the product of C with W by halving time. `coupling` carries the plan out.

C(h, g) is a product over steps, so it splits at any time. Take the histories h of one end that
pass that time in the state a, and those g of the other that pass it in b. Each is a first half
and a second half, so their part of W is a matrix W_b, and

    B_a = Σ_b  C_first(a, b) · W_b · C_second(a, b)ᵀ

The factor that leaves the smaller array goes first. That array is never larger than both W_b and
B_a, since the two candidates' sizes have the same product as theirs. Each factor is the same kind
of problem on half the time, down to blocks that are small enough to write out. Nothing is divided.

Histories are ordered by state at half time, then by first half, then by second half, and so on
within each half. Every W_b and B_a is then one run of memory.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from dmpviz.base.arrays import Ints
from dmpviz.solvers.dmp.general.layers import UNBORN, as_table
from dmpviz.solvers.dmp.histories import Term

DENSE_ENTRIES = 400  # a block of up to so many is written out
BETWEEN = -1  # in place of an offset: the array between two factors
SPLIT = -1  # in place of an address: the block is not written out

Ends: TypeAlias = tuple[int, int]  # a history's states at the start and the end of a stretch
Phases: TypeAlias = tuple[int, ...]  # a stretch of time, by the phase of each step


class SlotTable(Protocol):
    """Where the factor lies that a neighbour in some state gives to a term. Slot 0 holds 1."""

    def of(self, phase: int, term: Term, neighbour_state: int, reverse: bool = False) -> int: ...


class Plan(NamedTuple):
    """A block is C for one stretch of time, and for given ends of h and of g."""

    # An entry of a block of one step: its address, and the slots of its two q.
    singles: Ints
    # A part of a written-out block, which is the Kronecker product of two smaller blocks: its
    # address, the length of the whole block's rows, the first block and the second.
    joins: Ints
    # Rows, columns, address, first call and end of its calls. The last block is all of C.
    blocks: Ints
    # A factor of a split block: which block it is, where it reads and writes, the size of the
    # array between, its repeats over the half before and the half after it, and whether it adds.
    calls: Ints


class Room(NamedTuple):
    """What a plan needs: bundles for the blocks and for the arrays, and how deep its calls go."""

    entries: int
    work: int
    depth: int


class _Half(NamedTuple):
    """The histories with given ends that pass half time in ``state``."""

    state: int
    offset: int
    first: int  # so many first halves
    second: int  # times so many second halves


def first_half(steps: int) -> int:
    """A power of two near the middle, so that later times meet the same stretches again."""
    return 1 << ((2 * steps // 3).bit_length() - 1)


class Paths:
    """Counts and orders the histories of a stretch of time. One run's steps share it."""

    def __init__(self, terms: Iterable[Term]) -> None:
        self.terms: dict[Ends, list[Term]] = defaultdict(list)
        self._counts: dict[tuple[int, int], Counter[int]] = defaultdict(Counter)
        for term in terms:
            self.terms[term.source, term.target].append(term)
            self._counts[1, term.source][term.target] += 1
        self._halves: dict[tuple[int, Ends], list[_Half]] = {}
        self._orders: dict[tuple[int, int, Ends], Ints] = {}

    def counts(self, steps: int, start: int) -> Counter[int]:
        """By last state."""
        if steps > 1 and (steps, start) not in self._counts:
            half, counts = first_half(steps), self._counts[steps, start]
            for middle, first in self.counts(half, start).items():
                for end, second in self.counts(steps - half, middle).items():
                    counts[end] += first * second
        return self._counts[steps, start]

    def halves(self, steps: int, ends: Ends) -> list[_Half]:
        if (found := self._halves.get((steps, ends))) is None:
            found, half, offset = [], first_half(steps), 0
            for middle, first in self.counts(half, ends[0]).items():
                if second := self.counts(steps - half, middle)[ends[1]]:
                    found.append(_Half(middle, offset, first, second))
                    offset += first * second
            self._halves[steps, ends] = found
        return found

    def order(self, shifts: Sequence[dict[Term, int]], start: int, steps: int, ends: Ends) -> Ints:
        """The sum of `Layer.shifts` along each history, in the order of halving. From time 0 on,
        that is the history's place among the rows of its last state."""
        if (found := self._orders.get((start, steps, ends))) is not None:
            return found
        if steps == 1:
            found = np.array([shifts[start].get(term, 0) for term in self.terms[ends]])
        else:
            half, parts = first_half(steps), []
            for middle, *_ in self.halves(steps, ends):
                first = self.order(shifts, start, half, (ends[0], middle))
                second = self.order(shifts, start + half, steps - half, (middle, ends[1]))
                parts.append((first[:, None] + second).ravel())
            found = np.concatenate(parts)
        if steps.bit_count() == 1:  # the others never come again
            self._orders[start, steps, ends] = found
        return found


class Planner:
    """Makes one `Plan`. Stretches with the same phases share their blocks."""

    def __init__(self, paths: Paths, slots: SlotTable, dense_entries: float) -> None:
        self.paths, self.slots, self.dense_entries = paths, slots, dense_entries
        self.singles: list[tuple[int, ...]] = []
        self.joins: list[tuple[int, ...]] = []
        self.blocks: list[tuple[int, ...]] = []
        self.calls: list[tuple[int, ...]] = []
        self.entries = 0
        self.needs: list[tuple[int, int]] = []  # by block: bundles between factors, and depth
        self.known: dict[tuple[Phases, Ends, Ends], int] = {}

    def plan(self, phases: Phases, pairs: Sequence[tuple[int, int, int]]) -> tuple[Plan, Room]:
        """For each of ``pairs``, (a, b, offset): multiply the W of the g that end in b, which
        starts at that offset, into the B of the h that end in a. These B follow one another."""
        calls, rows, columns = [], 0, 0
        for a, b, offset in pairs:
            block = self._block((UNBORN, *phases), (UNBORN, a), (UNBORN, b))
            calls.append((block, offset, rows, 0, 1, 1, 0))
            rows += self.blocks[block][0]
            columns = max(columns, offset + self.blocks[block][1])
        self._add_split(rows, columns, calls)
        spare, depth = self.needs[-1]
        plan = Plan(
            as_table(self.singles, 3),
            as_table(self.joins, 4),
            as_table(self.blocks, 5),
            as_table(self.calls, 7),
        )
        return plan, Room(self.entries, columns + rows + spare, depth)

    def _block(self, phases: Phases, h: Ends, g: Ends) -> int:
        if (block := self.known.get((phases, h, g))) is not None:
            return block
        steps = len(phases)
        rows, columns = self.paths.counts(steps, h[0])[h[1]], self.paths.counts(steps, g[0])[g[1]]
        if steps == 1:
            self._add_single(phases[0], h, g)
        else:
            early, late = phases[: first_half(steps)], phases[first_half(steps) :]
            parts = [
                (
                    a,
                    b,
                    self._block(early, (h[0], a.state), (g[0], b.state)),
                    self._block(late, (a.state, h[1]), (b.state, g[1])),
                )
                for a in self.paths.halves(steps, h)
                for b in self.paths.halves(steps, g)
            ]
            if rows * columns <= self.dense_entries:
                address = self._add_dense(rows, columns)
                for a, b, first, second in parts:
                    corner = address + a.offset * columns + b.offset
                    self.joins.append((corner, columns, first, second))
            else:
                self._add_split(rows, columns, [call for part in parts for call in _calls(*part)])
        self.known[phases, h, g] = block = len(self.blocks) - 1
        return block

    def _add_single(self, phase: int, h: Ends, g: Ends) -> None:
        """C(h, g) = q_h(k→i, state of g) · q_g(i→k, state of h)."""
        on_i = [self.slots.of(phase, term, g[0]) for term in self.paths.terms[h]]
        on_k = [self.slots.of(phase, term, h[0], reverse=True) for term in self.paths.terms[g]]
        address = self._add_dense(len(on_i), len(on_k))
        pairs = ((first, second) for first in on_i for second in on_k)
        self.singles += [(address + n, *pair) for n, pair in enumerate(pairs)]

    def _add_dense(self, rows: int, columns: int) -> int:
        address = self.entries
        self.entries += rows * columns
        self.blocks.append((rows, columns, address, 0, 0))
        self.needs.append((0, 0))
        return address

    def _add_split(self, rows: int, columns: int, calls: Sequence[tuple[int, ...]]) -> None:
        spare = depth = 0
        for block, _, _, between, _, after, _ in calls:
            spare = max(spare, between + after * self.needs[block][0])
            depth = max(depth, self.needs[block][1])
        self.blocks.append((rows, columns, SPLIT, len(self.calls), len(self.calls) + len(calls)))
        self.calls += calls
        self.needs.append((spare, 1 + depth))


def _calls(a: _Half, b: _Half, first: int, second: int) -> list[tuple[int, ...]]:
    """B_a += C_first · W_b · C_secondᵀ, where the first b writes B_a instead of adding to it."""
    adds = int(b.offset > 0)
    if (between := a.first * b.second) <= b.first * a.second:
        return [
            (first, b.offset, BETWEEN, between, 1, b.second, 0),
            (second, BETWEEN, a.offset, between, a.first, 1, adds),
        ]
    between = b.first * a.second
    return [
        (second, b.offset, BETWEEN, between, b.first, 1, 0),
        (first, BETWEEN, a.offset, between, 1, a.second, adds),
    ]
