"""How well each pair of columns would serve as an edge's ends.

Each sign below gives a pair points, or takes them away:

- both columns draw on the same labels, and are spelled alike;
- a row seldom names one node twice, and may always name the lower one first;
- pairs come again, more often than by chance or at different times, or never do;
- a column with gaps names other rows, as a case list names infectors;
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
from dmpviz.reading.roles.candidates import filled, refers
from dmpviz.reading.tables.grid import Grid, Texts, matches
from dmpviz.reading.tables.numbers import NUMERIC, is_missing, runs_in_order, to_numbers

CLEAR_LEAD = 3.0  # in points
_FEW_ROWS = 8  # show too little to overrule the custom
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


def _is_worded(cells: Texts) -> bool:
    known = filled(cells)
    return 2 * int(matches(known, NUMERIC).sum()) < len(known)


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
        self.worded = {at for at in columns if _is_worded(cells[at])}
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
        # As in a case list, where a few rows name the row of their infector.
        self.referring = {
            (at, key)
            for at, key in permutations(columns, 2)
            if is_missing(cells[at]).mean() > 0.1 and refers(cells[at], cells[key])
        }

    def layouts(self) -> list[Layout]:
        """The best first."""
        found = [self._layout(a, b) for a, b in self.pairs]
        return sorted(
            [*found, *self.grouped_layouts()], key=lambda layout: -round(layout.points, 6)
        )

    def _layout(self, a: int, b: int) -> Layout:
        tail, head = (b, a) if (b, a) in self.referring else (a, b)
        points = self._points(a, b)
        if (tail, head) in self.referring:  # numbers can agree by chance
            points = max(points, 6 if tail in self.worded else 0)
        return Layout((tail,), (head,), points)

    def favourite(self, layouts: list[Layout]) -> Layout | None:
        """The first, if it is good enough for a guess. Columns are never joined unasked."""
        best, *others = layouts
        if not others:
            return best
        if len(best.tail) > 1 or best.points - others[0].points < CLEAR_LEAD:
            return None
        a, b = sorted(ends := (*best.tail, *best.head))
        pair = self.pairs[a, b]
        if [a, b] == self.columns[:2]:
            return best if pair.sharing or not self._is_clock(a) else None
        if {a, b} <= self.worded and (a in self.columns[:2] or len(pair.one) >= _FEW_ROWS):
            return best
        # Against the custom, numbers need labels in common, and enough rows to show it.
        is_shown = len(pair.one) >= _FEW_ROWS and pair.sharing > 0.5
        is_apart = pair.comes_again or 4 * pair.loops <= pair.loops_by_chance
        return best if (is_shown and is_apart) or ends in self.referring else None

    def _is_clock(self, at: int) -> bool:
        """Its numbers run in order, and pass all others or are round."""
        if at not in self.ordered:
            return False
        values = self.numbers[at]
        others = [each.max(initial=0) for other, each in self.numbers.items() if other != at]
        return bool(values.max() > max(others, default=0) or not (values % 10).any())

    def is_as_good(self, a: int, b: int, best: Layout) -> bool:
        """But for the custom, which favours the first columns."""
        return self._points(a, b) + CLEAR_LEAD > best.points or self.pairs[a, b].sharing > 0.5

    def is_only_pair(self, layout: Layout) -> bool:
        """Two columns of names that share some, and then one of numbers."""
        is_first = [*layout.tail, *layout.head] == [0, 1] and len(self.columns) == 3
        return is_first and self.worded == {0, 1} and self.pairs[0, 1].sharing > 0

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
        points += 2 * self._recurs(a, b) + self._keeps_order(a, b)
        return points + (self._custom(a, b, alike) if [a, b] == self.columns[:2] else 0)

    def _recurs(self, a: int, b: int) -> bool:
        """Whether pairs come again at a later time."""
        pair = self.pairs[a, b]
        return (
            pair.comes_again
            and not pair.loops
            and any(
                _distinct(_joined(pair.joint, self.codes[time])) > _distinct(pair.joint)
                for time in self.ordered
                if time not in (a, b)
            )
        )

    def _custom(self, a: int, b: int, alike: bool) -> float:
        """Most for a plain list, in which each edge stands once and the rest are its values."""
        pair = self.pairs[a, b]
        rivals = [each for each in self.pairs.values() if each is not pair]
        is_alone = not any(each.sharing > 0.1 or each.comes_again for each in rivals)
        if (
            self.columns == [0, 1, 2]
            and is_alone
            and _distinct(pair.one) >= _distinct(self.codes[2])
        ):
            return 2 * _AGAINST  # two kinds of node, such as readers and books
        if self.has_header or (a, b) != (0, 1) or not alike or pair.loops:
            return 1
        if not (is_short := len(pair.one) < _FEW_ROWS) and {*self.causes[b]} - {a}:
            return 1  # the second column is another one's class
        if pair.comes_again and not any(each.comes_again for each in rivals):
            return 12  # also two kinds, such as those who were asked and those whom they called
        if pair.repeats:
            return 5 if is_short or pair.comes_again else 1
        if 1 in (_distinct(pair.one), _distinct(pair.other)):  # a star
            return 3 * _AGAINST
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
        twins = sorted(ends for ends in twins if self.pairs[ends].sharing > 0.25)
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
            # A handful of labels that all meet again and again are groups, and no people.
            groups = _distinct(left)
            if b == a + 1 and groups**2 < len(whole.one) / 2 and parts[1].loops > whole.loops:
                points = max(points, self._points(a, c) + 1)
            layouts.append(Layout((a, b), (c, d), points))
        return layouts
