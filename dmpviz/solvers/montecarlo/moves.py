"""A model's moves, packed into the flat tables that the compiled runs read."""

from typing import NamedTuple

import numpy as np

from dmpviz.base.arrays import Flags, Floats, Ints
from dmpviz.models.rates import at_least_once
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.models.rules import PlacedRule
from dmpviz.models.threshold import Threshold
from dmpviz.solvers.montecarlo.lanes import DIGIT, Shorts
from dmpviz.solvers.problem import Dynamics, Problem

ALONE, ON_CONTACT, OVER_BARRIER, REMEMBERED, AGED = range(5)


class Moves(NamedTuple):
    """Each phase of constant rates has ``count_each`` rows: its moves, in the order tried."""

    count_each: int
    phase_start: Ints
    kind: Ints
    states: Ints  # source, target and contact
    is_fair: Flags  # for each move of a phase: a tie with it is drawn
    # The arcs of nonzero rate into node i are first[m, i]:first[m, i + 1] in sender and rate.
    first: Ints
    sender: Ints
    rate: Floats
    arc: Ints  # REMEMBERED only: their indices, which lie in first_arc[i]:first_arc[i + 1]
    first_arc: Ints
    common_rate: Floats  # the rate of all those arcs, or 0 if they differ
    counts_like: Ints  # the first move with the same arcs and contact state; they share counts
    by_count: Floats  # with a common rate: the chance of the move, by the number of contacts
    limit_by_count: Shorts  # the first digits of those chances
    own: Floats  # for each node: its rate (ALONE), barrier (OVER_BARRIER) or threshold
    flip_chance: float
    by_age: Floats  # AGED: the chance of the move by age, for the nodes whose own rate is not 0
    limit_by_age: Shorts
    oldest: Ints  # for each state, the age at which the count stops: 0 without a `Duration`


def rules_of(dynamics: Dynamics) -> tuple[PlacedRule, ...]:
    if isinstance(dynamics, PlacedRFIM):
        return (PlacedRule(0, 1, 1, dynamics.coupling),)
    return dynamics


def moves_of(problem: Problem) -> Moves:
    network, model = problem.network, problem.model
    spins = problem.dynamics if isinstance(problem.dynamics, PlacedRFIM) else None
    each, size = len(rules_of(problem.dynamics)), len(network.nodes)
    count = each * problem.phase_count(problem.steps)
    kind, states = np.full(count, ON_CONTACT, dtype=np.int64), np.zeros((count, 3), dtype=np.int64)
    first = np.zeros((count, size + 1), dtype=np.int64)
    common_rate, own = np.zeros(count), np.zeros((count, size))
    by_count = np.zeros((count, network.most_arcs + 1))
    counts_like = np.arange(count, dtype=np.int64)
    oldest = np.array(problem.stages().counts, dtype=np.int64) - 1
    ages = np.arange(oldest.max() + 1)
    by_age = np.zeros((count, len(ages)))
    starts, arcs, rates, listed = [], [np.zeros(0, dtype=np.int64)], [np.zeros(0)], 0
    for phase, (start, dynamics) in enumerate(problem.phases()):
        starts.append(start)
        counters: dict[tuple[int, bytes], int] = {}
        for m, rule in enumerate(rules_of(dynamics), start=phase * each):
            states[m] = rule.source, rule.target, rule.contact or 0
            if rule.contact is None:
                kind[m], own[m] = ALONE, rule.rate
                if rule.by_age is not None:
                    kind[m], by_age[m] = AGED, rule.by_age.take(ages, mode="clip")
                continue
            live = np.flatnonzero(rule.rate)
            counts_like[m] = counters.setdefault((rule.contact, live.tobytes()), m)
            first[m] = listed + np.searchsorted(live, network.first_arc)
            listed += len(live)
            arcs.append(live)
            rates.append(rule.rate[live])
            if len(live) and (rates[-1] == rates[-1][0]).all():
                common_rate[m] = rates[-1][0]
            if spins:
                kind[m], own[m] = OVER_BARRIER, spins.barrier
            elif isinstance(model, Threshold):
                kind[m], own[m] = REMEMBERED, model.needed(network)
            else:
                by_count[m] = at_least_once(
                    common_rate[m], np.arange(by_count.shape[1], dtype=float)
                )

    arc = np.concatenate(arcs)
    return Moves(
        each,
        np.array(starts, dtype=np.int64),
        kind,
        states,
        np.array([rule.is_fair for rule in rules_of(problem.dynamics)], dtype=np.bool_),
        first,
        network.sender[arc],
        np.concatenate(rates),
        arc if isinstance(model, Threshold) else arc[:0].copy(),
        network.first_arc,
        common_rate,
        counts_like,
        by_count,
        _first_digits(by_count),
        own,
        spins.flip_chance if spins else 0.0,
        by_age,
        _first_digits(by_age),
        oldest,
    )


def _first_digits(chances: Floats) -> Shorts:
    return np.minimum(chances * DIGIT, DIGIT - 1).astype(np.uint16)
