"""One sweep of belief propagation. For the arc k→i, with h a history of i and g one of k:

    χ^{k→i}(h) ∝ Σ_g C(h, g) W(g)
    W(g)       = Σ_u own_k(u ∨ g) (⊗_{l≠i} χ^{l→k})(u)

⊗ multiplies messages of the same trajectory, and joins their signals (∨). The nodes take turns, and
each reads the latest messages. The sums with C wait until there is a bundle of them.
"""

import math
from typing import NamedTuple

from dmpviz.base.arrays import Flags, Floats, Indices, Ints, inner_kernel
from dmpviz.solvers.dmp.general.coupling import contract, write_blocks
from dmpviz.solvers.dmp.general.halving import Plan
from dmpviz.solvers.dmp.general.instructions import WIDTH

# No positive share falls below this, so that a product of two cannot underflow and 0 is a proof.
FLOOR = 1e-140
POSSIBLE = -1  # in place of a node that has no history left


class State(NamedTuple):
    chi: Floats  # by arc and history
    beliefs: Floats  # by node and history
    change: Floats  # by node: how far its last turn moved its beliefs, in total variation
    # Bethe's log Z is the sum of the nodes' terms, less half that of the arcs'.
    node_terms: Floats
    arc_terms: Floats
    overlap: Floats  # by arc: Σ W χ, which is near `FLOOR` where that has cost accuracy


class Scratch(NamedTuple):
    joins: Indices  # by column: those of the trajectories that the node in hand can take
    suffix: Floats  # row j: own, summed against the messages from the j-th on
    products: Floats  # W, the join of the messages before the j-th, the next such join, a message
    waiting: Ints  # the arcs of the bundle
    chances: Floats  # their signals', by slot
    entries: Floats  # of the small blocks of C
    work: Floats  # W, then C W
    stack: Ints


@inner_kernel
def sweep(
    order: Ints,
    first_arc: Ints,
    reverse: Ints,
    own: Floats,
    is_quiet: Flags,
    all_joins: Ints,
    signal_chances: Floats,
    plan: Plan,
    is_damped: bool,
    state: State,
    scratch: Scratch,
) -> int:
    """Gives `POSSIBLE`, or the first node that has no history left."""
    chi, count, lanes = state.chi, own.shape[1], 0
    joins, suffix, waiting = scratch.joins, scratch.suffix, scratch.waiting
    weights, prefix, longer = scratch.products[0], scratch.products[1], scratch.products[2]
    if len(signal_chances) == 1:
        for lane in range(WIDTH):
            waiting[lane] = 0
        _write_coupling(signal_chances, plan, scratch)
    for k in order:
        start, degree = first_arc[k], first_arc[k + 1] - first_arc[k]
        for lane in range(lanes):
            if start <= waiting[lane] < start + degree:
                lanes = _send(lanes, signal_chances, plan, is_damped, state, scratch)
                break

        for u in range(count):
            suffix[degree, u], prefix[u] = own[k, u], 0.0
        for n in range(len(all_joins)):  # the empty join, on every trajectory that k can take
            if is_quiet[all_joins[n, 0]] and own[k, all_joins[n, 2]] > 0:
                prefix[all_joins[n, 0]] = 1.0
        size = _possible_joins(all_joins, own[k], longer, joins)
        _normalise(suffix[degree])
        for j in range(degree - 1, 0, -1):
            _join(joins, size, chi[start + j], 1, suffix[j + 1], 2, suffix[j], 0)

        log_z = 0.0
        for j in range(degree):
            arc, overlap = reverse[start + j], 0.0
            _join(joins, size, prefix, 0, suffix[j + 1], 2, weights, 1)
            for g in range(count):
                scratch.work[g, lanes] = weights[g]
                overlap += weights[g] * chi[start + j, g]
            if overlap == 0:
                return int(k)
            state.overlap[arc], waiting[lanes], lanes = overlap, arc, lanes + 1
            if lanes == WIDTH:
                lanes = _send(lanes, signal_chances, plan, is_damped, state, scratch)
            log_z += math.log(_join(joins, size, prefix, 0, chi[start + j], 1, longer, 2))
            prefix, longer = longer, prefix

        total = change = 0.0
        for u in range(count):
            total += prefix[u] * own[k, u]
        if total == 0:
            return int(k)
        for u in range(count):
            belief = prefix[u] * own[k, u] / total
            change += abs(belief - state.beliefs[k, u]) / 2
            state.beliefs[k, u] = belief
        state.change[k], state.node_terms[k] = change, log_z + math.log(total)
    if lanes:
        _send(lanes, signal_chances, plan, is_damped, state, scratch)
    return POSSIBLE


@inner_kernel
def _possible_joins(all_joins: Ints, own: Floats, leads_on: Floats, joins: Indices) -> int:
    """Keep the joins to which further signals can add up to a history with some weight."""
    size = 0
    for u in range(len(own)):
        leads_on[u] = 0.0
    for n in range(len(all_joins)):
        leads_on[all_joins[n, 0]] += own[all_joins[n, 2]]
    for n in range(len(all_joins)):
        if leads_on[all_joins[n, 2]] > 0:
            for column in range(3):
                joins[column, size] = all_joins[n, column]
            size += 1
    return size


@inner_kernel
def _join(
    joins: Indices, size: int, one: Floats, a: int, other: Floats, b: int, out: Floats, c: int
) -> float:
    """out[c] = Σ one[a] other[b], over the columns a, b and c of the joins, and then normalised."""
    for u in range(len(out)):
        out[u] = 0.0
    for n in range(size):
        out[joins[c, n]] += one[joins[a, n]] * other[joins[b, n]]
    return _normalise(out)


@inner_kernel
def _normalise(values: Floats) -> float:
    """Gives the sum that they had."""
    a = b = c = d = 0.0  # in fours, because each sum has to wait for its own last addition
    for n in range(len(values) // 4):
        a, b = a + values[4 * n], b + values[4 * n + 1]
        c, d = c + values[4 * n + 2], d + values[4 * n + 3]
    for u in range(len(values) - len(values) % 4, len(values)):
        a += values[u]
    scale = 1 / (a + b + c + d)
    for u in range(len(values)):
        value = values[u] * scale
        least = FLOOR if values[u] > 0 else 0.0
        values[u] = value if value > least else least
    return a + b + c + d


@inner_kernel
def _write_coupling(signal_chances: Floats, plan: Plan, scratch: Scratch) -> None:
    for lane in range(WIDTH):
        for slot in range(signal_chances.shape[1]):
            scratch.chances[slot, lane] = signal_chances[scratch.waiting[lane], slot]
    write_blocks(plan.singles, plan.joins, plan.blocks, scratch.chances, 0, scratch.entries)


@inner_kernel
def _send(
    lanes: int, signal_chances: Floats, plan: Plan, is_damped: bool, state: State, scratch: Scratch
) -> int:
    """Finish the waiting messages, and give how many wait then.

    Damping takes the geometric mean with the old message, which keeps zeros, and lets a tiny value
    settle as fast as a large one.
    """
    if len(signal_chances) > 1:
        _write_coupling(signal_chances, plan, scratch)
    contract(plan.blocks, plan.calls, scratch.entries, scratch.work, scratch.stack)
    count = state.chi.shape[1]
    for lane in range(lanes):
        arc = scratch.waiting[lane]
        message, chi = scratch.products[3], state.chi[arc]
        for h in range(count):
            message[h] = scratch.work[count + h, lane]
        state.arc_terms[arc] = math.log(state.overlap[arc] / _normalise(message))
        for h in range(count):
            chi[h] = math.sqrt(message[h] * chi[h]) if is_damped else message[h]
    return 0
