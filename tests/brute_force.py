"""The process straight from its definition, over every joint state, age and set of fired rules.

It shares nothing with the package: it reads the plain fields of a model, and a networkx graph.
"""

import math
from collections import defaultdict
from functools import cache
from itertools import product

import numpy as np

import dmpviz as dv


def chance(rate, graph, t, node, age=0, sender=None, layer=None):
    def of(inner, layer=layer):
        return chance(inner, graph, t, node, age, sender, layer)

    data = graph.nodes[node] if sender is None else graph.edges[sender, node]
    match type(rate).__name__:
        case "str":
            return data[rate]
        case "Schedule":
            return of(rate.values[max(step for step in rate.values if step <= t)])
        case "PerContact":
            return 1 - (1 - rate.chance) ** data[rate.contacts]
        case "ByLayer":
            met = [name for name in rate.rates if data.get(f"layer:{name}")]
            return 1 - math.prod(1 - of(rate.rates[name], name) for name in met)
        case "Scaled":
            takes = graph.nodes[node].get(rate.susceptibility, 1)
            return of(rate.rate) * takes * graph.nodes[sender].get(rate.infectiousness, 1)
        case "Duration":
            table = rate.steps if isinstance(rate.steps, dict) else {rate.steps: 1}
            table = dict(enumerate(rate.chances, 1)) if rate.sd else table
            longer = sum(p for steps, p in table.items() if steps > age)
            return table.get(age + 1, 0) / longer if longer else 1
    return rate


def brute_force(graph, model, initial, steps, immune=(), is_active=lambda t, u, v: True):
    """(steps + 1, nodes, states). A node's own record is its state, its age and whom it heard."""
    nodes, states = list(graph), list(model.states)
    counts = isinstance(model, dv.Threshold)
    rules = dv.SIR(model.lam, model.mu).rules if counts else model.rules
    timed = {rule.source for rule in rules if "Duration" in repr(rule.rate)}
    around = {i: list(graph.pred[i] if graph.is_directed() else graph[i]) for i in nodes}

    def tries(rule, t, i, seen):
        return {
            k: chance(rule.rate, graph, t, i, sender=k)
            for k, state in zip(around[i], seen, strict=True)
            if state == rule.contact and k not in immune and is_active(t, k, i)
        }

    def enough(i):
        if isinstance(model.threshold, int):
            return model.threshold
        return max(1, math.ceil(round(model.threshold.fraction * len(around[i]), 9)))

    @cache
    def outcomes(t, i, record, seen):
        (state, age, heard), found = record, defaultdict(float)
        stay = state, (age + 1) * (state in timed), heard
        if i in immune:
            return [(stay, 1.0)]
        if counts and state == "S":
            for fired, p in subsets(tries(rules[0], t, i, seen)):
                now = heard | frozenset(fired)
                found[("I", 0, frozenset()) if len(now) >= enough(i) else ("S", 0, now)] += p
            return list(found.items())
        fires = {
            at: 1 - math.prod(1 - p for p in tries(rule, t, i, seen).values())
            if rule.contact
            else chance(rule.rate, graph, t, i, age)
            for at, rule in enumerate(rules)
            if rule.source == state
        }
        for fired, p in subsets(fires):
            winners = fired if getattr(model, "ties", "") == "random" else fired[:1]
            for record in [(rules[at].target, 0, heard) for at in winners] or [stay]:
                found[record] += p / max(len(winners), 1)
        return list(found.items())

    def joined(choices, weight, into):
        for picks in product(*choices):
            into[tuple(record for record, _ in picks)] += weight * math.prod(p for _, p in picks)

    joint, result = defaultdict(float), np.zeros((steps + 1, len(nodes), len(states)))
    rows = [[1] if i in immune else row for i, row in zip(nodes, initial, strict=True)]
    starts = [[((states[a], 0, frozenset()), p) for a, p in enumerate(row) if p] for row in rows]
    joined(starts, 1.0, joint)
    for t in range(steps + 1):
        following = defaultdict(float)
        for records, weight in joint.items():
            now = dict(zip(nodes, records, strict=True))
            for at, (state, *_) in enumerate(records):
                result[t, at, states.index(state)] += weight
            if t < steps:
                seen = {i: tuple(now[k][0] for k in around[i]) for i in nodes}
                joined([outcomes(t, i, now[i], seen[i]) for i in nodes], weight, following)
        joint = following
    return dv.Marginals(result.clip(0, 1), tuple(nodes), tuple(states))


def subsets(chances):
    """Each set of the keys that can fire together, with its chance."""
    for picks in product((True, False), repeat=len(chances)):
        pairs = list(zip(chances.items(), picks, strict=True))
        if p := math.prod(p if fired else 1 - p for (_, p), fired in pairs):
            yield [key for (key, _), fired in pairs if fired], p
