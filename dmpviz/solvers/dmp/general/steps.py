"""Everything about one step that depends on no rate and no network.

Sliders, sweeps and branches solve one model many times, often on networks so small that planning
would be much of the work. Recent steps are therefore kept. So are their plans alone, which stay
small when a step's lists of rows no longer do.
"""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass
from threading import Lock
from typing import TypeVar

import numpy as np
from cachetools import LRUCache

from dmpviz.base.arrays import Indices, Ints
from dmpviz.solvers.dmp.general.halving import Paths, Phases, Plan, Planner, Room
from dmpviz.solvers.dmp.general.layers import UNBORN, Family, Layer
from dmpviz.solvers.dmp.general.quiet import slots_of

KEPT_BYTES = 5e6  # of steps, and as many of plans

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Step:
    plan: Plan
    room: Room
    order: Indices  # the rows of W, as the plan wants them
    place: Ints  # by bound row and heard state: where the plan leaves B, or −1 if it is not needed
    slots: Ints  # by term and heard state: this step's q
    layer: Layer
    following: Layer
    is_last: bool


def _plan_bytes(plan: Plan) -> int:
    return 2000 + sum(table.nbytes for table in plan)


def _step_bytes(step: Step) -> int:
    rows = step.order.nbytes + step.place.nbytes + 3 * step.following.parent.nbytes
    return _plan_bytes(step.plan) + step.slots.nbytes + rows


_STEPS: LRUCache[Hashable, Step] = LRUCache(KEPT_BYTES, _step_bytes)
_PLANS: LRUCache[Hashable, tuple[Plan, Room]] = LRUCache(KEPT_BYTES, lambda p: _plan_bytes(p[0]))
_LOCK = Lock()


def _kept(cache: LRUCache[Hashable, T], key: Hashable, make: Callable[[], T]) -> T:
    with _LOCK:
        found = cache.get(key)
    if found is None:
        found = make()
        with _LOCK, suppress(ValueError):  # too large to keep
            cache[key] = found
    return found


class Steps:
    """The steps of one run, in turn."""

    def __init__(self, family: Family, dense_entries: float) -> None:
        self.family, self.dense_entries = family, dense_entries
        self.layer, self.paths = family.first_layer(), Paths(family.openings + family.tracked)

    def take(self, phases: Phases, is_last: bool) -> Step:
        """The next one. ``phases`` ends with its own."""
        key = self.family, self.dense_entries, phases, is_last
        step = _kept(_STEPS, key, lambda: self._lay_out(phases, is_last))
        self.layer = step.following
        return step

    def _lay_out(self, phases: Phases, is_last: bool) -> Step:
        family, layer, slots = self.family, self.layer, slots_of(self.family)
        rows = {
            state: found[self.paths.order(layer.shifts, 0, len(phases), (UNBORN, state))]
            for state, found in layer.rows.items()
        }
        order, pairs, columns = [np.empty(0, dtype=np.uint64)], [], 0
        for b in family.heard:
            listening = [a for a in family.bound if a in rows]
            if b in family.bound:  # an acting state's B goes on into F, so every history needs it
                listening = [a for a in listening if b in rows and b in family.listens[a]]
            pairs += [(a, b, columns) for a in listening]
            if listening and b in rows:
                order.append(rows[b])
                columns += len(rows[b])
        place, end = np.full((layer.bound, len(family.heard)), -1), columns
        for a, b, _ in pairs:
            place[rows[a], family.heard.index(b)] = np.arange(end, end + len(rows[a]))
            end += len(rows[a])
        planner, past = Planner(self.paths, slots, self.dense_entries), phases[:-1]
        key = family, self.dense_entries, past
        plan, room = _kept(_PLANS, key, lambda: planner.plan(past, pairs))
        now, following = slots.of_all(phases[-1]), family.extended(layer, is_last)
        return Step(plan, room, np.concatenate(order), place, now, layer, following, is_last)
