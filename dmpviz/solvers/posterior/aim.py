"""The evidence as the kernels read it, and how outbreaks are scored against it and counted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dmpviz.base.arrays import Flags, Floats, Ints, inner_kernel
from dmpviz.solvers.posterior.evidence import Evidence
from dmpviz.solvers.posterior.tables import Paths, Tables

_SOURCE_ODDS = 0.5  # over the number of candidates: what each source costs while it is sought


class Aim(NamedTuple):
    """The weight of an outbreak beside its chance. Level 0 contradicts an observation."""

    level: NDArray[np.uint16]  # (runs, nodes, steps + 1, states)
    no_entry: Flags  # the same shape
    weights: Floats  # by level
    start: Floats  # (runs, nodes, states)
    needs_source: bool  # some node must start past the first state
    is_settled: Flags  # (runs, nodes): the trajectory is not to be redrawn


def aim_of(evidence: Evidence, possible: Flags) -> Aim:
    """``possible`` is by state."""
    chance = evidence.chance * possible
    chance /= chance.max(axis=3, keepdims=True)
    weights = np.union1d([0.0, 1.0], chance[(chance > 0) & (chance < 1)])
    level = np.searchsorted(weights, chance).astype(np.uint16)
    start = evidence.start.copy()
    if evidence.has_unknown_source:
        candidates = evidence.start_states[..., 1:] & possible[:, 0, :, 1:]
        start[..., 1:] = candidates * _SOURCE_ODDS / candidates.sum(axis=(1, 2), keepdims=True)
    return Aim(
        np.ascontiguousarray(level.swapaxes(1, 2)),
        np.ascontiguousarray(evidence.no_entry.swapaxes(1, 2)),
        weights,
        start,
        evidence.has_unknown_source,
        (possible.sum(axis=3) == 1).all(axis=1),
    )


@inner_kernel
def count_levels(tables: Tables, aim: Aim, outbreaks: Paths, counts: Ints) -> None:
    """Adds to (members, levels) how often each member is at each level."""
    for member in range(len(outbreaks)):
        for run in range(outbreaks.shape[1]):
            for i in range(outbreaks.shape[2]):
                before = -1
                for t in range(outbreaks.shape[3]):
                    state = tables.state_of[outbreaks[member, run, i, t]]
                    counts[member, aim.level[run, i, t, state]] += 1
                    if t and state != before and aim.no_entry[run, i, t, state]:
                        counts[member, 0] += 1
                    before = state


@inner_kernel
def count_states(tables: Tables, outbreaks: Paths, counts: Flags, tally: Floats) -> None:
    """Adds the members that count to (runs, nodes, steps + 1, states)."""
    for member in range(len(outbreaks)):
        if counts[member]:
            for run in range(outbreaks.shape[1]):
                for i in range(outbreaks.shape[2]):
                    for t in range(outbreaks.shape[3]):
                        tally[run, i, t, tables.state_of[outbreaks[member, run, i, t]]] += 1
