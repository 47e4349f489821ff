"""The chance that a sum of weighted coins exceeds a barrier, with each coin in turn held at 0.

The coins are added one by one. Level j lists the distinct partial sums of the first j that are
still undecided: not yet over the barrier, but able to get there. One pass forward gives the chance
of each sum, and one pass back its chance of success. Leaving out coin j joins the two, so all
coins together cost as much as one tail, and nothing is divided out.

With equal weights the sums are simply counts, and `count_tails` needs no lists.
"""

import numpy as np

from dmpviz.base.arrays import Floats, Ints, kernel

# Slots 0 and 1 of the work arrays stand for sums whose outcome is decided.
_FAILED, _PASSED, _FIRST_SUM = 0, 1, 2
_SAME_SUM = 1e-14  # relative to the barrier; 0.1 + 0.2 and 0.3 are one sum


@kernel
def _list_sums(
    weights: Floats, barrier: float, width: int, sums: Floats, links: Ints, level: Ints
) -> int:
    """List the levels, and return the slots used, or -1 if a level has more than ``width`` sums.

    Level j is ``sums[level[j]:level[j + 1]]``, in rising order. ``links[s]`` holds the slots that
    sum s leads to when the next coin is 0 and when it is 1.
    """
    remaining = 0.0
    for weight in weights:
        remaining += weight
    sums[_FIRST_SUM] = 0.0
    level[0], level[1], used = _FIRST_SUM, _FIRST_SUM + 1, _FIRST_SUM + 1
    for j in range(len(weights)):
        remaining = remaining - weights[j] if j + 1 < len(weights) else 0.0
        end = level[j + 1]
        without = added = level[j]
        while added < end:  # merge the two rising lists
            if without < end and sums[without] <= sums[added] + weights[j]:
                parent, coin, value = without, 0, sums[without]
                without += 1
            else:
                parent, coin, value = added, 1, sums[added] + weights[j]
                added += 1
            if value > barrier:
                links[parent, coin] = _PASSED
            elif value + remaining <= barrier:
                links[parent, coin] = _FAILED
            else:
                if used == end or value - sums[used - 1] > _SAME_SUM * barrier:
                    if used - end == width:
                        return -1
                    sums[used] = value
                    used += 1
                links[parent, coin] = used - 1
        level[j + 2] = used
    return used


@kernel
def slots_needed(first_arc: Ints, weights: Floats, barrier: Floats, width: Ints) -> Ints:
    """For each node, the size of its work arrays, or -1 if it has too many distinct sums."""
    capacity = longest = 0
    for i in range(len(barrier)):
        degree = first_arc[i + 1] - first_arc[i]
        capacity, longest = max(capacity, degree * width[i]), max(longest, degree)
    sums, links = np.empty(capacity + 3), np.empty((capacity + 3, 2), dtype=np.int64)
    level = np.empty(longest + 2, dtype=np.int64)
    slots = np.empty(len(barrier), dtype=np.int64)
    for i in range(len(barrier)):
        coins = weights[first_arc[i] : first_arc[i + 1]]
        slots[i] = _list_sums(coins, barrier[i], width[i], sums, links, level)
    return slots


@kernel
def tails(
    first_arc: Ints, weights: Floats, barrier: Floats, chances: Floats, slots: int
) -> tuple[Floats, Floats]:
    """Pr(Σ weights · coins > barrier) for each node, and for each arc with that coin held at 0.

    Coin ``arc`` is 1 with probability ``chances[arc]``. ``slots`` comes from `slots_needed`.
    """
    full, held = np.empty(len(barrier)), np.empty(len(weights))
    sums, links = np.empty(slots), np.empty((slots, 2), dtype=np.int64)
    level = np.empty(len(weights) + 2, dtype=np.int64)
    reach, success = np.empty(slots), np.empty(slots)
    success[_FAILED], success[_PASSED] = 0.0, 1.0
    for i in range(len(barrier)):
        start, degree = first_arc[i], first_arc[i + 1] - first_arc[i]
        if barrier[i] < 0 or degree == 0:
            full[i] = 1.0 if barrier[i] < 0 else 0.0
            for j in range(degree):
                held[start + j] = 1.0
            continue
        used = _list_sums(weights[start : start + degree], barrier[i], slots, sums, links, level)

        for s in range(used):
            reach[s] = 0.0
        reach[_FIRST_SUM] = 1.0
        for j in range(degree):
            held[start + j] = reach[_PASSED]
            for s in range(level[j], level[j + 1]):
                reach[links[s, 0]] += reach[s] * (1 - chances[start + j])
                reach[links[s, 1]] += reach[s] * chances[start + j]
        full[i] = reach[_PASSED]

        for j in range(degree - 1, -1, -1):
            for s in range(level[j], level[j + 1]):
                without, added = success[links[s, 0]], success[links[s, 1]]
                held[start + j] += reach[s] * without
                success[s] = without + chances[start + j] * (added - without)
    return full, held


@kernel
def count_tails(first_arc: Ints, needed: Ints, chances: Floats) -> tuple[Floats, Floats]:
    """As `tails`, for Pr(at least ``needed[i]`` coins are 1). A node costs degree × needed.

    ``reach[j, c]`` is the chance of c ones among the first j coins, and ``success[c]`` that of
    getting from c to enough with the coins still to come.
    """
    full, held = np.empty(len(needed)), np.empty(len(chances))
    store, success, earlier = np.empty(0), np.empty(0), np.empty(0)
    for i in range(len(needed)):
        start, degree, enough = first_arc[i], first_arc[i + 1] - first_arc[i], needed[i]
        if not 0 < enough <= degree:
            full[i] = 1.0 if enough <= 0 else 0.0
            for j in range(degree):
                held[start + j] = full[i]
            continue
        if (degree + 1) * enough > len(store):
            store = np.empty((degree + 1) * enough)
        if enough >= len(success):
            success, earlier = np.empty(enough + 1), np.empty(enough + 1)
        reach = store[: (degree + 1) * enough].reshape((degree + 1, enough))

        for c in range(enough):
            reach[0, c], success[c] = 0.0, 0.0
        reach[0, 0] = success[enough] = earlier[enough] = 1.0
        passed = 0.0
        for j in range(degree):
            chance, held[start + j] = chances[start + j], passed
            passed += chance * reach[j, enough - 1]
            reach[j + 1, 0] = (1 - chance) * reach[j, 0]
            for c in range(enough - 1):
                reach[j + 1, c + 1] = (1 - chance) * reach[j, c + 1] + chance * reach[j, c]
        full[i] = passed

        for j in range(degree - 1, -1, -1):
            chance, later = chances[start + j], 0.0
            for c in range(enough):
                later += reach[j, c] * success[c]
            held[start + j] += later
            for c in range(enough):
                earlier[c] = success[c] + chance * (success[c + 1] - success[c])
            success, earlier = earlier, success
    return full, held
