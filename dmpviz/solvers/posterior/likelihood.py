"""The chance of whole outbreaks as a function of the free rates.

It is a product over nodes and steps. Where a node stays, each of its chances has failed, so it is
enough to count those by slot. Moves with the same states and the same chances merge into one row.
"""

import math
from typing import NamedTuple

import numpy as np

from dmpviz.base.arrays import Floats, Indices, Ints, inner_kernel, kernel_part
from dmpviz.solvers.montecarlo.lanes import subkey, uniform
from dmpviz.solvers.posterior.formulas import evaluate
from dmpviz.solvers.posterior.tables import ALONE, Paths, Tables, own_slot, winning_chance

_BUCKETS = 256  # a row that loses its bucket to another is listed again, which only costs time
_MOST_TRIES = 100


class Record(NamedTuple):
    """All that the likelihood needs to know of some outbreaks."""

    failures: Ints  # by slot
    row_count: Ints  # one number
    rows: Ints  # source, target, how often, and the end of its chances
    chances: Ints  # rule and slot
    signatures: Indices  # by row: a hash of what it holds
    buckets: Ints
    spans: Ints  # (nodes, states, 2): see `find_spans`
    rates: Floats  # by slot
    fires: Floats  # by rule

    @classmethod
    def new(cls, tables: Tables, runs: int, moves_a_node: int) -> "Record":
        nodes, rules = len(tables.first_arc) - 1, len(tables.source)
        rows = runs * moves_a_node * nodes
        return cls(
            np.zeros(len(tables.formulas.rates), np.int64),
            np.zeros(1, np.int64),
            np.empty((rows, 4), np.int64),
            np.empty((runs * moves_a_node * rules * (nodes + len(tables.sender)), 2), np.int64),
            np.empty(rows, np.uint64),
            np.empty(_BUCKETS, np.int64),
            np.empty((nodes, len(tables.first_stage), 2), np.int64),
            tables.formulas.rates.copy(),
            np.empty(rules),
        )


@kernel_part
def find_spans(state_of: Ints, path: Paths, spans: Ints) -> None:
    """For each state, a range of steps outside of which one node is not in it."""
    for state in range(len(spans)):
        spans[state, 0] = spans[state, 1] = 0
    for t in range(len(path) - 1):
        state = state_of[path[t]]
        if spans[state, 1] == 0:
            spans[state, 0] = t
        spans[state, 1] = t + 1


@inner_kernel
def write_record(tables: Tables, outbreaks: Paths, record: Record) -> None:
    """``outbreaks`` is (runs, nodes, steps + 1)."""
    state_of, spans, failures = tables.state_of, record.spans, record.failures
    failures[:] = 0
    record.buckets[:] = -1
    record.row_count[0] = 0
    for run in range(len(outbreaks)):
        paths = outbreaks[run]
        for i in range(len(paths)):
            find_spans(state_of, paths[i], spans[i])
        for i in range(len(paths)):
            for rule in range(len(tables.source)):
                source, contact = tables.source[rule], tables.contact[rule]
                begin, end = spans[i, source, 0], spans[i, source, 1]
                if contact == ALONE:
                    for t in range(begin, end):
                        if state_of[paths[i, t]] == source == state_of[paths[i, t + 1]]:
                            failures[own_slot(tables, rule, i, paths[i, t], tables.phase[t])] += 1
                elif begin < end:
                    end -= tables.is_plain and state_of[paths[i, end]] != source
                    for arc in range(tables.first_arc[i], tables.first_arc[i + 1]):
                        k = tables.sender[arc]
                        since, until = (
                            max(begin, spans[k, contact, 0]),
                            min(end, spans[k, contact, 1]),
                        )
                        if tables.is_plain:
                            failures[tables.slot[rule, arc, 0]] += max(until - since, 0)
                            continue
                        for t in range(since, until):
                            stays = state_of[paths[i, t]] == source == state_of[paths[i, t + 1]]
                            if stays and state_of[paths[k, t]] == contact:
                                failures[tables.slot[rule, arc, tables.phase[t]]] += 1
            for t in range(len(tables.phase)):
                if state_of[paths[i, t]] != state_of[paths[i, t + 1]]:
                    _add_move(tables, paths, i, t, record)


@kernel_part
def _add_move(tables: Tables, paths: Paths, i: int, t: int, record: Record) -> None:
    source, target = tables.state_of[paths[i, t]], tables.state_of[paths[i, t + 1]]
    row, phase, chances = record.row_count[0], tables.phase[t], record.chances
    begin = end = record.rows[row - 1, 3] if row else 0
    for rule in range(tables.first_rule[source], tables.first_rule[source + 1]):
        if tables.contact[rule] == ALONE:
            chances[end, 0], chances[end, 1] = rule, own_slot(tables, rule, i, paths[i, t], phase)
            end += chances[end, 1] != 0
            continue
        contact = tables.contact[rule]
        for arc in range(tables.first_arc[i], tables.first_arc[i + 1]):
            chances[end, 0], chances[end, 1] = rule, tables.slot[rule, arc, phase]
            end += (chances[end, 1] != 0) & (
                tables.state_of[paths[tables.sender[arc], t]] == contact
            )
    key = subkey(subkey(np.uint64(0), source), target)
    signature = key
    for at in range(begin, end):
        signature += subkey(key, (chances[at, 0] << 32) + chances[at, 1])
    bucket = np.int64(signature % np.uint64(_BUCKETS))
    twin = record.buckets[bucket]
    if twin >= 0 and record.signatures[twin] == signature:
        record.rows[twin, 2] += 1
        return
    record.buckets[bucket], record.signatures[row] = row, signature
    record.rows[row, 0], record.rows[row, 1] = source, target
    record.rows[row, 2], record.rows[row, 3] = 1, end
    record.row_count[0] += 1


@inner_kernel
def log_likelihood(tables: Tables, record: Record, theta: Floats) -> float:
    """Without `fixed_part`."""
    rates, fires, total, at = record.rates, record.fires, 0.0, 0
    if not evaluate(tables.formulas, theta, rates):
        return -math.inf
    for slot in range(1, tables.formulas.free_slots + 1):
        if record.failures[slot]:
            total += record.failures[slot] * math.log1p(-rates[slot])
    for row in range(record.row_count[0]):
        source, chance = record.rows[row, 0], 0.0
        first, end = tables.first_rule[source], tables.first_rule[source + 1]
        for rule in range(first, end):
            fire = 0.0
            while at < record.rows[row, 3] and record.chances[at, 0] == rule:
                fire += (1 - fire) * rates[record.chances[at, 1]]
                at += 1
            fires[rule] = fire
        for rule in range(first, end):
            if tables.target[rule] == record.rows[row, 1]:
                chance += winning_chance(fires, first, end, rule, tables.is_fair[source])
        total += record.rows[row, 2] * math.log(chance) if chance > 0 else -math.inf
    return total


def fixed_part(tables: Tables, record: Record) -> float:
    """The log of the chance that the given rates failed as often as they did."""
    slots = np.flatnonzero(record.failures)
    slots = slots[slots > tables.formulas.free_slots]
    return float(record.failures[slots] @ np.log1p(-tables.formulas.rates[slots]))


@kernel_part
def redraw_rates(tables: Tables, record: Record, theta: Floats, key: np.uint64) -> None:
    """Each in turn, by a slice that shrinks from its whole range. That needs no step size."""
    here = log_likelihood(tables, record, theta)
    for at in range(len(theta)):
        draws, old = subkey(key, at), theta[at]
        level, low, high = here + math.log1p(-uniform(draws, 0)), 0.0, tables.highest[at]
        for attempt in range(1, _MOST_TRIES + 1):
            theta[at] = low + (high - low) * uniform(draws, attempt)
            there = log_likelihood(tables, record, theta)
            if there > level:
                here = there
                break
            low, high = (theta[at], high) if theta[at] < old else (low, theta[at])
            theta[at] = old
