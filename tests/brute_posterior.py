"""The posterior straight from its definition: forward and backward over all joint states."""

import math
from collections import defaultdict
from functools import cache
from itertools import product

import numpy as np

from tests.brute_force import chance, subsets


def brute_posterior(graph, model, starts, steps, weigh, is_active=lambda t, u, v: True):
    """The (steps + 1, nodes, states) probabilities, or None, and the likelihood.

    ``starts`` are equally likely (nodes, states) arrays. ``weigh(t, before, now)`` gives the chance
    of what was seen at t, from each node's state then and a step earlier.
    """
    nodes, states = list(graph), list(model.states)
    around = graph.pred if graph.is_directed() else graph.adj
    timed = {rule.source for rule in model.rules if "Duration" in repr(rule.rate)}

    @cache
    def outcomes(t, i, state, age, seen):
        def fires(rule):
            if rule.contact is None:
                return chance(rule.rate, graph, t, i, age)
            acting = [k for k, other in seen if other == rule.contact and is_active(t, k, i)]
            return 1 - math.prod(1 - chance(rule.rate, graph, t, i, sender=k) for k in acting)

        rules, found = [rule for rule in model.rules if rule.source == state], defaultdict(float)
        for fired, p in subsets(dict(enumerate(map(fires, rules)))):
            winners = fired if getattr(model, "ties", "") == "random" else fired[:1]
            stay = state, (age + 1) * (state in timed)
            for record in [(rules[at].target, 0) for at in winners] or [stay]:
                found[record] += p / max(len(winners), 1)
        return list(found.items())

    def by_node(records):
        return {node: state for node, (state, _) in zip(nodes, records, strict=True)}

    def joint(choices, t, before):
        for picks in product(*choices):
            records = tuple(record for record, _ in picks)
            if p := math.prod(p for _, p in picks) * weigh(t, before, by_node(records)):
                yield records, p

    @cache
    def following(t, records):
        now = by_node(records)
        choices = [
            outcomes(t, i, *record, tuple((k, now[k]) for k in around[i]))
            for i, record in zip(nodes, records, strict=True)
        ]
        return list(joint(choices, t + 1, now))

    @cache
    def future(t, records):
        return 1.0 if t == steps else sum(p * future(t + 1, r) for r, p in following(t, records))

    past, result = defaultdict(float), np.zeros((steps + 1, len(nodes), len(states)))
    for start in starts:
        choices = [[((states[a], 0), p) for a, p in enumerate(row) if p] for row in start]
        for records, p in joint(choices, 0, None):
            past[records] += p / len(starts)
    for t in range(steps + 1):
        later = defaultdict(float)
        for records, weight in past.items():
            for at, (state, _) in enumerate(records):
                result[t, at, states.index(state)] += weight * future(t, records)
            for after, p in following(t, records) if t < steps else ():
                later[after] += weight * p
        past = later
    likelihood = result[0, 0].sum()
    return (result / likelihood if likelihood else None), likelihood


def by_tests(rows, states, error=0.0):
    """A ``weigh`` for rows of (node, t, state)."""
    wrong = error / (len(states) - 1)
    return lambda t, _, now: math.prod(
        1 - error if now[node] == state else wrong for node, when, state in rows if when == t
    )


def each_as_source(graph, model):
    """The ``starts`` for one unknown source."""
    certain, spreading = np.eye(len(model.states)), list(model.states).index(model.spreading_state)
    return [certain[[spreading * (node == source) for node in graph]] for source in graph]
