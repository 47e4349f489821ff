"""A model's moves, packed into the flat tables that the compiled runs read."""

from typing import NamedTuple

import numpy as np

from dmpviz.arrays import Floats, Ints
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.montecarlo.lanes import DIGIT, Shorts
from dmpviz.solvers.problem import Problem

ALONE, ON_CONTACT, OVER_BARRIER = range(3)


class Moves(NamedTuple):
    """Row m describes the m-th move to be tried."""

    kind: Ints
    states: Ints  # source, target and contact
    # The arcs of nonzero rate into node i are first[m, i]:first[m, i + 1] in sender and rate.
    first: Ints
    sender: Ints
    rate: Floats
    common_rate: Floats  # the rate of all those arcs, or 0 if they differ
    counts_like: Ints  # the first move with the same arcs and contact state; they share counts
    by_count: Floats  # with a common rate: the chance of the move, by the number of contacts
    limit_by_count: Shorts  # the first digits of those chances
    own: Floats  # for each node: its rate (ALONE) or its barrier (OVER_BARRIER)
    flip_chance: float


def moves_of(problem: Problem) -> Moves:
    network, dynamics = problem.network, problem.dynamics
    spins = dynamics if isinstance(dynamics, PlacedRFIM) else None
    if isinstance(dynamics, PlacedRFIM):
        rules = [PlacedRule(0, 1, 1, dynamics.coupling)]
    else:
        rules = list(dynamics)

    count, size = len(rules), len(network.nodes)
    kind = np.full(count, OVER_BARRIER if spins else ON_CONTACT, dtype=np.int64)
    first = np.zeros((count, size + 1), dtype=np.int64)
    common_rate, own = np.zeros(count), np.zeros((count, size))
    by_count = np.zeros((count, network.most_arcs + 1))
    counts_like = np.arange(count, dtype=np.int64)
    counters: dict[tuple[int, bytes], int] = {}
    senders, rates = [np.zeros(0, dtype=np.int64)], [np.zeros(0)]
    for m, rule in enumerate(rules):
        if rule.contact is None:
            kind[m], own[m] = ALONE, rule.rate
            continue
        live = np.flatnonzero(rule.rate)
        counts_like[m] = counters.setdefault((rule.contact, live.tobytes()), m)
        first[m] = sum(map(len, senders)) + np.searchsorted(live, network.first_arc)
        senders.append(network.sender[live])
        rates.append(rule.rate[live])
        if len(live) and (rates[-1] == rates[-1][0]).all():
            common_rate[m] = rates[-1][0]
        if spins:
            own[m] = spins.barrier
        else:
            by_count[m] = _at_least_one(common_rate[m], by_count.shape[1])

    states = [(rule.source, rule.target, rule.contact or 0) for rule in rules]
    return Moves(
        kind,
        np.array(states, dtype=np.int64).reshape(count, 3),
        first,
        np.concatenate(senders),
        np.concatenate(rates),
        common_rate,
        counts_like,
        by_count,
        np.minimum(by_count * DIGIT, DIGIT - 1).astype(np.uint16),
        own,
        spins.flip_chance if spins else 0.0,
    )


def _at_least_one(rate: float, length: int) -> Floats:
    """1 − (1 − rate)^count for each count, in a form that keeps tiny rates."""
    count = np.arange(length, dtype=np.float64)
    return np.sign(count) if rate == 1 else -np.expm1(count * np.log1p(-rate))
