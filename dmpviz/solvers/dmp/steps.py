"""Everything about one step that depends on no rate and no network. Short ones are kept."""

from contextlib import suppress
from dataclasses import dataclass
from threading import Lock

import numpy as np
from cachetools import LRUCache

from dmpviz.base.arrays import Indices, Ints
from dmpviz.solvers.dmp.halving import Paths, Phases, Plan, Planner, Room
from dmpviz.solvers.dmp.layers import UNBORN, Family, Layer
from dmpviz.solvers.dmp.quiet import slots_of

KEPT_BYTES = 4e6


@dataclass(frozen=True, eq=False)
class Step:
    plan: Plan
    room: Room
    order: Indices  # the rows of W, as the plan wants them
    place: Ints  # by heard state and bound row: where the plan leaves B, or −1 if it is not needed
    slots: Ints  # by term and heard state: this step's q
    layer: Layer
    following: Layer

    @property
    def bytes(self) -> int:
        arrays = *self.plan, self.order, self.place, self.slots
        return 4000 + sum(array.nbytes for array in arrays) + 3 * self.following.parent.nbytes


# Sweeps and branches solve one model many times, often on networks where planning is the most work.
_KEPT: LRUCache[tuple[Family, Phases, float], Step] = LRUCache(KEPT_BYTES, lambda step: step.bytes)
_LOCK = Lock()


class Steps:
    """The steps of one run, in turn."""

    def __init__(self, family: Family, dense_entries: float) -> None:
        self.family, self.dense_entries = family, dense_entries
        self.layer, self.paths = family.first_layer(), Paths(family)

    def take(self, phases: Phases) -> Step:
        """The next one. ``phases`` ends with its own."""
        key = self.family, phases, self.dense_entries
        with _LOCK:
            step = _KEPT.get(key)
        if step is None:
            step = self._plan(phases)
            with _LOCK, suppress(ValueError):  # too large to keep
                _KEPT[key] = step
        self.layer = step.following
        return step

    def _plan(self, phases: Phases) -> Step:
        family, layer, slots = self.family, self.layer, slots_of(self.family)
        rows = {
            state: found[self.paths.order(layer.shifts, 0, len(phases), (UNBORN, state))]
            for state, found in layer.rows.items()
        }
        order, pairs, columns = [np.empty(0, dtype=np.uint64)], [], 0
        for b in filter(rows.__contains__, family.heard):
            # An acting state's B goes on into F, so every history needs it.
            listening = [
                a for a in family.bound if a in rows and b in (*family.acting, *family.listens[a])
            ]
            if listening:
                pairs += [(a, b, columns) for a in listening]
                order.append(rows[b])
                columns += len(rows[b])
        place, end = np.full((len(family.heard), layer.bound), -1), columns
        for a, b, _ in pairs:
            place[family.heard.index(b), rows[a]] = np.arange(end, end + len(rows[a]))
            end += len(rows[a])
        plan, room = Planner(self.paths, slots, self.dense_entries).plan(phases[:-1], pairs)
        now = slots.of_all(phases[-1])
        return Step(plan, room, np.concatenate(order), place, now, layer, family.extended(layer))
