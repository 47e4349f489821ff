"""How well each pair of columns would serve as an edge's ends.

Each sign below gives a pair points, or takes them away:

- both columns draw on the same labels, and are spelled alike;
- a row seldom names one node twice, and may always name the lower one first;
- pairs come again, more often than by chance or at different times, or never do;
- a column that follows from another is that node's class, and no node;
- by custom the ends come first.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pyarrow as pa

from dmpviz.base.arrays import Ints
from dmpviz.reading.tables.grid import Grid, matches
from dmpviz.reading.tables.numbers import NUMERIC, is_missing, runs_in_order, to_numbers

CLEAR_LEAD = 3.0  # in points
FEW_ROWS = 8  # show too little to overrule the custom
_ROWS, _MOST_TWINS = 10_000, 20
_AGAINST = 8.0  # what a sign costs that all but rules a pair out


@dataclass(frozen=True)
class Layout:
    """Each end is one column, or a group and a member of it."""

    tail: tuple[int, ...]
    head: tuple[int, ...]
    points: float


@dataclass(frozen=True, eq=False)
class _Pair:
    """Two columns, with one code for each label."""

    one: Ints
    other: Ints

    @cached_property
    def counts(self) -> tuple[Ints, Ints]:
        size = max(self.one.max(), self.other.max()) + 1
        return np.bincount(self.one, minlength=size), np.bincount(self.other, minlength=size)

    @cached_property
    def sharing(self) -> float:
        """The labels in both columns, as a share of those expected if they drew on one set."""
        one, other = self.counts
        mentions = (one + other)[one + other > 0].clip(max=50)
        expected = (1 - 0.5 ** (mentions - 1)).sum()
        return min(1.0, float(((one > 0) & (other > 0)).sum() / (expected + 0.5)))

    @cached_property
    def loops(self) -> int:
        return int((self.one == self.other).sum())

    @cached_property
    def loops_by_chance(self) -> float:
        return float(self.counts[0] @ self.counts[1]) / len(self.one)

    @cached_property
    def joint(self) -> Ints:
        return _joined(self.one, self.other)

    @cached_property
    def repeats(self) -> int:
        """How many pairs of rows are equal."""
        return _equal_rows(self.joint)

    @cached_property
    def repeats_by_chance(self) -> float:
        rows = len(self.one)
        return _equal_rows(self.one) * _equal_rows(self.other) / max(rows * (rows - 1) / 2, 1)

    @cached_property
    def comes_again(self) -> bool:
        """Clearly more often than by chance."""
        return self.repeats > self.repeats_by_chance + 1 + math.sqrt(self.repeats_by_chance)

    def points(self) -> float:
        points = 2.5 * float(np.log2(self.sharing + 0.03))
        if self.loops < self.loops_by_chance / 4:
            points += min(self.loops_by_chance, 4)
        elif self.loops:
            points -= 2 + (_AGAINST - 2) * min(1, 4 * self.loops / len(self.one))
        if self.repeats == 0:
            points += min(self.repeats_by_chance / 2, 2)
        elif self.comes_again:
            chance = self.repeats_by_chance
            points += min((self.repeats - chance) / (chance + 1) ** 0.5, 4)
        return points


def _joined(one: Ints, other: Ints) -> Ints:
    return np.unique(one * (other.max() + 1) + other, return_inverse=True)[1]


def _equal_rows(codes: Ints) -> int:
    counts = np.bincount(codes)
    return int(counts @ (counts - 1)) // 2


def _distinct(codes: Ints) -> int:
    return int(np.count_nonzero(np.bincount(codes)))


class Evidence:
    def __init__(self, body: Grid, columns: list[int], has_header: bool) -> None:
        self.columns, self.has_header = columns, has_header
        sample = body.select(slice(None, None, 1 + len(body) // _ROWS))
        if len(columns) == sample.widths.max():  # a row that is only copied shows nothing new
            rows = pd.DataFrame(
                {at: sample.column(at).dictionary_encode().indices for at in columns}
            )
            sample = sample.select(~rows.duplicated().to_numpy())
        cells = {at: sample.column(at) for at in columns}
        coded = pa.concat_arrays(list(cells.values())).dictionary_encode().indices.to_numpy()
        self.codes = dict(zip(columns, coded.astype(np.int64).reshape(len(cells), -1), strict=True))
        self.worded = {at for at in columns if matches(cells[at], NUMERIC).mean() < 0.5}
        self.gapped = {at for at in columns if matches(cells[at], r"^(|\\N)$").any()}
        self.numbers = {
            at: to_numbers(cells[at].filter(~is_missing(cells[at])), ".")
            for at in columns
            if at not in self.worded
        }
        self.ordered = [at for at, values in self.numbers.items() if runs_in_order(values)]
        self.pairs = {
            (a, b): _Pair(self.codes[a], self.codes[b]) for a, b in combinations(columns, 2)
        }

    def layouts(self) -> list[Layout]:
        """The best first."""
        found = [Layout((a,), (b,), self._points(a, b)) for a, b in self.pairs]
        return sorted(
            [*found, *self.grouped_layouts()], key=lambda layout: -round(layout.points, 6)
        )

    def is_believable(self, layout: Layout) -> bool:
        """Whether it could be taken unasked. Against the custom, that needs signs of its own."""
        (a, *more), (b, *_) = layout.tail, layout.head
        if more:
            return False
        pair, may_be_class = self.pairs[a, b], bool(self.causes[a] or self.causes[b])
        if [a, b] == self.columns[:2]:
            is_plain = len(pair.one) < FEW_ROWS or (len(self.columns) == 3 and not pair.repeats)
            rivals = (each.sharing for each in self.pairs.values() if not each.loops)
            is_rivalled = max(rivals, default=0) >= pair.sharing + 0.3
            return is_plain or not (is_rivalled or (may_be_class and len(self.columns) > 3))
        if may_be_class or 5 * pair.loops > len(pair.one):
            return False
        if (
            {a, b} <= self.worded
            and (pair.sharing or len(self.worded) == 2)
            and sum(at < a for at in self.columns) < 2
        ):
            return True
        has_sign = pair.comes_again or pair.loops_by_chance > 4 * pair.loops + 2 or a in self.worded
        return len(pair.one) >= FEW_ROWS and pair.sharing > 0.5 and has_sign

    def _points(self, a: int, b: int) -> float:
        pair, alike = self.pairs[a, b], (a in self.worded) == (b in self.worded)
        points = pair.points() - 4 * (not alike) - len({a, b} & self.gapped) / 2
        points += 2 * ({a, b} <= self.worded and len(self.worded) == 2)
        if any(
            {x, y}.isdisjoint({a, b}) and x != y for x in self.causes[a] for y in self.causes[b]
        ):
            points -= _AGAINST
        elif self.causes[a] or self.causes[b]:
            points -= _AGAINST / 2
        points += 2 * ((a, b) in self.recurring) + self._keeps_order(a, b)
        return points + (self._custom(pair, alike) if [a, b] == self.columns[:2] else 0)

    @cached_property
    def recurring(self) -> dict[tuple[int, int], int]:
        """The pairs that come again at a later time, and the column of those times."""
        return {
            ends: time
            for ends, pair in self.pairs.items()
            for time in self.ordered
            if time not in ends and pair.comes_again and not pair.loops
            if _distinct(_joined(pair.joint, self.codes[time])) > _distinct(pair.joint)
        }

    def _custom(self, pair: _Pair, alike: bool) -> float:
        """Most for a plain list, in which each edge stands once and the rest are its values."""
        first = self.columns[0]
        if first in self.ordered and not pair.sharing and self._is_clock(first):
            return 0
        for ends, time in self.recurring.items():
            if time in self.columns[:2] and self.pairs[ends].sharing >= min(pair.sharing, 0.9):
                return 0
        rows, is_short = len(pair.one), len(pair.one) < FEW_ROWS
        rivals = [each for each in self.pairs.values() if each is not pair]
        is_alone = not any(each.sharing > 0.1 or each.comes_again for each in rivals)
        if (
            self.columns == [0, 1, 2]
            and is_alone
            and _distinct(pair.one) >= _distinct(self.codes[2])
        ):
            return 2 * _AGAINST  # two kinds of node, such as readers and books
        if self.has_header or self.columns[:2] != [0, 1] or not alike or pair.loops:
            return 1
        if pair.repeats:
            return 5 if is_short or pair.comes_again else 1
        if 1 in (_distinct(pair.one), _distinct(pair.other)):  # a star
            return 3 * _AGAINST
        counts_rows = 0 in self.ordered and _distinct(pair.one) == rows
        is_chain = (pair.one[1:] == pair.other[:-1]).mean() > 0.5 if rows > 1 else True
        is_doubtful = counts_rows or (1 in self.ordered and 0 not in self.ordered)
        if is_doubtful and rows > 5 and not (is_chain or self._keeps_order(0, 1) > 2):
            return 1
        if len(self.columns) == 3 and self._keeps_order(0, 1):
            return 9
        return 7 if is_short else 4 if len(self.columns) == 3 else 2

    def _keeps_order(self, a: int, b: int) -> float:
        """Programs list an edge's lower end first. That counts as far as chance would not do it."""
        one, other = (self.numbers.get(at, np.zeros(0)) for at in (a, b))
        if not len(one) == len(other) == len(self.codes[a]):
            return 0
        low, high = (one, other) if one[0] < other[0] else (other, one)
        if not (low < high).all():
            return 0
        by_chance = np.searchsorted(np.sort(low), high).mean() / len(low)
        return float(min(-len(low) * np.log(by_chance), 4))

    def _is_clock(self, at: int) -> bool:
        """Its numbers pass all others, or are round."""
        values = self.numbers[at]
        others = [each.max(initial=0) for other, each in self.numbers.items() if other != at]
        return bool(values.max() > max(others, default=0) or not (values % 10).any())

    @cached_property
    def causes(self) -> dict[int, list[int]]:
        """For each column, those with more labels from which it follows."""
        found: dict[int, list[int]] = {at: [] for at in self.columns}
        sizes = {at: _distinct(codes) for at, codes in self.codes.items()}
        for at, cause in permutations(self.columns, 2):
            joint = self.pairs[min(at, cause), max(at, cause)].joint
            is_tested = len(joint) - sizes[cause] >= 3
            is_coarser = 1 < sizes[at] < 0.9 * sizes[cause]  # and not just another name
            if is_tested and is_coarser and sizes[cause] == _distinct(joint):
                found[at].append(cause)
        return found

    def grouped_layouts(self) -> list[Layout]:
        """As in household, member, household, member, where neither tells people apart alone."""
        twins = sorted(self.pairs, key=lambda ends: -self.pairs[ends].sharing)[:_MOST_TWINS]
        twins = sorted(ends for ends in twins if self.pairs[ends].sharing > 0.3)
        layouts = []
        for (a, c), (b, d) in combinations(twins, 2):
            if len({a, b, c, d}) < 4 or c - a != d - b:
                continue
            left, right = (np.append(self.codes[x], self.codes[y]) for x, y in ((a, c), (b, d)))
            people = _joined(left, right)
            if _distinct(people) < 1.2 * max(_distinct(left), _distinct(right)):
                continue
            whole, parts = _Pair(*people.reshape(2, -1)), (self.pairs[a, c], self.pairs[b, d])
            # A member's number meets itself in another group.
            points = whole.points() + (2 if all(part.loops > whole.loops for part in parts) else -3)
            # Contacts keep to their group, which by custom stands before the member.
            for group, member, custom in ((parts[0], (b, d), 1), (parts[1], (a, c), -1)):
                excess = group.loops - group.loops_by_chance
                if excess > math.sqrt(len(whole.one)) / 2 + 1:
                    points = max(points, self._points(*member) + custom + excess / len(whole.one))
            layouts.append(Layout((a, b), (c, d), points))
        return layouts
