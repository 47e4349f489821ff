"""Every rate on a network as a function of the free rates θ, in a form that a kernel can evaluate.

Sites with the same function share a slot, and slot 0 is the rate 0. A slot's rate is

    outer · (1 − ∏ (1 − scale · (1 − (1 − θ)^power)))

with a factor for each of its terms, which are the layers in which its two nodes meet.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dmpviz.base.arrays import Floats, Ints, inner_kernel
from dmpviz.base.errors import InputError
from dmpviz.models.catalogue import Model
from dmpviz.models.rates import ByLayer, PerContact, Rate, Scaled, Schedule, kinds_in
from dmpviz.models.sites import NOT_NEGATIVE, RateKind, Site
from dmpviz.models.vary import varied

FIXED = -1  # in place of a free rate's index: the term's chance is its scale
TINY = 1.234e-9  # a value at which a free rate makes a move possible, but never certain

_ROUNDING = 1e-12


class Free(float):
    """Stands in a model for the free rate with this ``index``, wherever that ends up."""

    index: int

    def __new__(cls, index: int) -> "Free":
        marker = super().__new__(cls, TINY)
        marker.index = index
        return marker


def marked(model: Model, free: Sequence[str]) -> Model:
    return varied(model, {name: Free(at) for at, name in enumerate(free)}) if free else model


def free_in(rate: Rate) -> set[int]:
    """The indices of the free rates in a marked model's rate."""
    inner = (part for kind in kinds_in(rate) for part in kind.parts.values())
    return {part.index for part in (rate, *inner) if isinstance(part, Free)}


class Formulas(NamedTuple):
    """The slots from 1 to ``free_slots`` depend on θ. The rates of all others are in ``rates``."""

    free_slots: int
    rates: Floats  # at θ = TINY
    outer: Floats
    first_term: Ints
    which: Ints
    scale: Floats
    power: Floats


@inner_kernel
def evaluate(formulas: Formulas, theta: Floats, rates: Floats) -> bool:
    """Writes the rates that depend on θ, and says whether all of them are chances."""
    for slot in range(1, formulas.free_slots + 1):
        rate = 0.0
        for term in range(formulas.first_term[slot], formulas.first_term[slot + 1]):
            chance, power = formulas.scale[term], formulas.power[term]
            if formulas.which[term] != FIXED:
                value = theta[formulas.which[term]]
                chance *= value if power == 1 else -math.expm1(power * math.log1p(-value))
            if chance > 1 + _ROUNDING:
                return False
            rate += (1 - rate) * chance
        rate *= formulas.outer[slot]
        if rate > 1 + _ROUNDING:
            return False
        rates[slot] = min(rate, 1.0)
    return True


@dataclass(frozen=True, eq=False)
class _Term:
    which: int
    scale: Floats | float
    power: Floats | float = 1.0


class Slots:
    """Collects the formulas. Until `finished`, fixed slots count down from −1."""

    def __init__(self) -> None:
        self._free: dict[tuple[float, tuple[tuple[int, float, float], ...]], int] = {}
        self._fixed: list[Floats] = []

    def of_numbers(self, rates: Floats) -> Ints:
        distinct, index = np.unique(rates, return_inverse=True)
        before = sum(map(len, self._fixed))
        self._fixed.append(distinct)
        return np.where(rates > 0, -1 - before - index, 0)

    def of_rate(self, rate: Rate, site: Site, placed: Floats) -> Ints:
        """``placed`` is the rate as the marked model lays it."""
        if not free_in(rate) or not (live := np.flatnonzero(placed)).size:
            return self.of_numbers(placed)
        outer, terms = _terms(rate, site)
        parts = [outer, *(part for term in terms for part in (term.scale, term.power))]
        columns = np.column_stack([np.broadcast_to(part, placed.shape)[live] for part in parts])
        varying = columns[:, (columns != columns[0]).any(axis=0)]
        _, first, index = np.unique(
            varying if varying.size else np.zeros(len(live)), True, True, axis=0
        )
        found = []
        for row in columns[first].tolist():
            each = zip((term.which for term in terms), row[1::2], row[2::2], strict=True)
            key = row[0], tuple(term for term in each if term[1] and term[2])
            found.append(self._free.setdefault(key, len(self._free) + 1))
        slots = np.zeros(len(placed), dtype=np.int64)
        slots[live] = np.array(found)[index.ravel()]
        return slots

    def finished(self, free_count: int, *tables: np.ndarray) -> Formulas:
        """Also gives the fixed slots in ``tables`` their final numbers."""
        for table in tables:
            np.subtract(len(self._free), table, out=table, where=table < 0)
        terms = np.array([term for _, own in self._free for term in own]).reshape(-1, 3)
        formulas = Formulas(
            len(self._free),
            np.concatenate([np.zeros(len(self._free) + 1), *self._fixed]),
            np.array([0.0, *(outer for outer, _ in self._free)]),
            np.cumsum([0, 0, *(len(own) for _, own in self._free)], dtype=np.int64),
            terms[:, 0].astype(np.int64),
            terms[:, 1].copy(),
            terms[:, 2].copy(),
        )
        evaluate(formulas, np.full(free_count, TINY), formulas.rates)
        return formulas


def highest_values(formulas: Formulas, free_count: int) -> Floats:
    """For each free rate, 1, or less if a factor would take a chance past 1."""
    highest, rates = np.ones(free_count), formulas.rates.copy()
    for at, alone in enumerate(np.eye(free_count)):
        low, high = float(evaluate(formulas, alone, rates)), 1.0
        while high - low > _ROUNDING * high:
            middle = (low + high) / 2
            is_valid = evaluate(formulas, middle * alone, rates)
            low, high = (middle, high) if is_valid else (low, middle)
        # Clear of the rounding that `evaluate` forgives, so that the model itself accepts it.
        highest[at] = 1 if low == 1 else low * (1 - 2 * _ROUNDING)
    return highest


def _terms(rate: Rate, site: Site) -> tuple[Floats | float, list[_Term]]:
    """The outer factor and the terms, for each node or arc."""
    if isinstance(rate, Free):
        return 1.0, [_Term(rate.index, 1.0)]
    if not free_in(rate):
        if isinstance(rate, str):
            return 1.0, [_Term(FIXED, site.spread(site.attribute(rate, NOT_NEGATIVE)))]
        return 1.0, [_Term(FIXED, rate.laid(site) if isinstance(rate, RateKind) else float(rate))]
    if isinstance(rate, Schedule):
        return _terms(rate.at(site.step), site)
    if isinstance(rate, PerContact) and isinstance(rate.chance, Free):
        tries = site.spread(site.attribute(rate.contacts, NOT_NEGATIVE))
        return 1.0, [_Term(rate.chance.index, 1.0, tries)]
    if isinstance(rate, Scaled):
        outer, terms = _terms(rate.rate, site)
        return outer * rate.factors(site.network), terms
    if isinstance(rate, ByLayer):
        terms = []
        for layer in site.network.layer_names:
            within = replace(site, layer=layer)
            outer, (term,) = _terms(rate.rates[layer], within)
            terms.append(replace(term, scale=within.acting() * outer * term.scale))
        return 1.0, terms
    raise InputError(f"The numbers of a {type(rate).__name__} can be given, but not fitted.")
