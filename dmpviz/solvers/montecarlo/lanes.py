"""Building blocks for advancing a block of runs side by side, one run to a lane.

States are ``uint8[node, lane]``, so the loops over lanes compile to vector instructions. Random
numbers are a hash of their address (seed, block, time, node, rule, lane). No result can therefore
depend on the order of the work, or on which draws were skipped.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dmpviz.base.arrays import Bytes, Floats, Ints, inner_kernel

LANES = 512
DIGIT = 2**16  # a draw's first 16 bits nearly always decide it

Shorts = NDArray[np.uint16]

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class Scratch(NamedTuple):
    """One thread's work space, with an entry for each lane."""

    counts: NDArray[np.uint32]
    batch: Bytes
    chance: Floats
    limit: Shorts  # `first_digit` of the chance
    words: NDArray[np.uint64]
    digits: Shorts  # the same memory as ``words``: a hash serves four lanes
    populations: NDArray[np.uint32]  # the nodes in each state, at the last census
    trial: Bytes  # where a rule would take the node, if ties are fair
    rivals: Bytes  # and how many of its rules have fired

    @classmethod
    def new(cls, states: int) -> "Scratch":
        words = np.empty(LANES // 4, np.uint64)
        counts, batch = np.empty(LANES, np.uint32), np.empty(LANES, np.uint8)
        chance, limit = np.empty(LANES), np.empty(LANES, np.uint16)
        populations = np.empty((states, LANES), np.uint32)
        trial, rivals = np.empty((2, LANES), np.uint8)
        digits = words.view(np.uint16)
        return cls(counts, batch, chance, limit, words, digits, populations, trial, rivals)


@inner_kernel
def subkey(key: np.uint64, index: int) -> np.uint64:
    """Output ``index`` of the SplitMix64 generator seeded with ``key``."""
    z = key + _GOLDEN * np.uint64(index + 1)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inner_kernel
def uniform(key: np.uint64, index: int) -> float:
    """53 random bits in [0, 1): ``uniform < p`` never holds at p = 0, and always at p = 1."""
    return float(np.int64(subkey(key, index) >> np.uint64(11))) * 2.0**-53


@inner_kernel
def first_digit(chance: float) -> np.uint16:
    return np.uint16(np.int32(min(chance * DIGIT, DIGIT - 1)))


@inner_kernel
def draw_start(key: np.uint64, cumulative: Floats, state: Bytes) -> None:
    for i in range(len(state)):
        node_key = subkey(key, i)
        for lane in range(LANES):
            state[i, lane] = 0
        for edge in cumulative[i]:
            if edge == 0:
                for lane in range(LANES):
                    state[i, lane] += 1
            elif edge < 1:
                for lane in range(LANES):
                    state[i, lane] += uniform(node_key, lane) >= edge


@inner_kernel
def take_census(
    state: Bytes, runs: int, present: Ints, tally: Ints, squares: Floats, work: Scratch
) -> None:
    """Count the first ``runs`` lanes of one time.

    ``present[i, a]`` becomes the number of runs that have node i in state a, and is added to
    ``tally``. ``squares[a]`` gains the square of each run's number of nodes in a.
    """
    batch = work.batch
    for a in range(present.shape[1]):
        wanted, population = np.uint8(a), work.populations[a]
        _clear(population)
        for start in range(0, len(state), 255):
            _clear(batch)
            for i in range(start, min(start + 255, len(state))):
                found = np.uint16(0)
                for lane in range(runs):
                    hit = state[i, lane] == wanted
                    found = np.uint16(found + hit)
                    batch[lane] += hit
                present[i, a] = found
                tally[i, a] += found
            for lane in range(LANES):
                population[lane] += batch[lane]
        for lane in range(runs):
            squares[a] += float(population[lane]) ** 2


@inner_kernel
def count_neighbours(
    neighbours: Ints, state: Bytes, present: Ints, wanted: int, work: Scratch
) -> int:
    """Put in ``work.counts`` how many ``neighbours`` are in the state ``wanted``, by lane.

    Returns the highest count. With up to 255 neighbours, ``work.batch`` holds the counts too.
    """
    counts, batch, target = work.counts, work.batch, np.uint8(wanted)
    _clear(counts)
    highest = np.uint32(0)
    # Bytes add four times as fast, but hold only 255.
    for start in range(0, len(neighbours), 255):
        _clear(batch)
        held = -1  # neighbours are added in pairs, which halves the passes over the batch
        for k in neighbours[start : start + 255]:
            if present[k, wanted] and held < 0:
                held = k
            elif present[k, wanted]:
                one, other, held = state[held], state[k], -1
                for lane in range(LANES):
                    batch[lane] += np.uint8(one[lane] == target) + np.uint8(other[lane] == target)
        if held >= 0:
            one = state[held]
            for lane in range(LANES):
                batch[lane] += one[lane] == target
        for lane in range(LANES):
            counts[lane] += batch[lane]
            highest = max(highest, counts[lane])
    return int(highest)


@inner_kernel
def fire(
    key: np.uint64, source: int, target: int, following: Bytes, state: Bytes, work: Scratch
) -> bool:
    """Move one node in the lanes where it is still in ``source`` and its digit is below the limit.

    Returns whether a digit equals its limit somewhere, which `settle_ties` must then decide.
    """
    words, digits, limit = work.words, work.digits, work.limit
    for word in range(LANES // 4):
        words[word] = subkey(key, word)
    old, new, tied = np.uint8(source), np.uint8(target), False
    for lane in range(LANES):
        waiting = (state[lane] == old) & (following[lane] == old)
        tied |= waiting & (digits[lane] == limit[lane])
        following[lane] = new if waiting & (digits[lane] < limit[lane]) else following[lane]
    return tied


@inner_kernel
def settle_ties(
    key: np.uint64, source: int, target: int, following: Bytes, state: Bytes, work: Scratch
) -> None:
    """Draw 53 more bits against the rest of ``work.chance``, so that no chance is rounded."""
    for lane in range(LANES):
        if state[lane] == following[lane] == source and work.digits[lane] == work.limit[lane]:
            rest = work.chance[lane] * DIGIT - work.limit[lane]
            if uniform(key, LANES + lane) < rest:
                following[lane] = target


@inner_kernel
def join_the_draw(key: np.uint64, following: Bytes, state: Bytes, work: Scratch) -> None:
    """Where ``work.trial`` has moved the node as its n-th rule to fire, let that count with the
    chance 1/n. Each of them then wins equally often."""
    trial, rivals, is_contested = work.trial, work.rivals, False
    for lane in range(LANES):
        fired, is_first = trial[lane] != state[lane], following[lane] == state[lane]
        rivals[lane] = np.uint8(fired) + (np.uint8(0) if is_first else rivals[lane])
        following[lane] = trial[lane] if is_first else following[lane]
        is_contested |= fired & (not is_first)
    for lane in range(LANES if is_contested else 0):
        if trial[lane] != state[lane] and uniform(key, 2 * LANES + lane) * rivals[lane] < 1:
            following[lane] = trial[lane]


@inner_kernel
def _clear(row: Bytes | NDArray[np.uint32]) -> None:
    for lane in range(LANES):
        row[lane] = 0
