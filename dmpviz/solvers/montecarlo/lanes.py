"""Building blocks for advancing a block of runs side by side, one run to a lane.

States are ``uint8[node, lane]``, so the loops over lanes compile to vector instructions. Random
numbers are a hash of their address (seed, block, time, node, rule, lane). No result can therefore
depend on the order of the work, or on which draws were skipped.
"""

import numpy as np
from numpy.typing import NDArray

from dmpviz.arrays import Bytes, Floats, Ints, kernel

LANES = 256
Counts = NDArray[np.uint32]

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


@kernel
def subkey(key: np.uint64, index: int) -> np.uint64:
    """Output ``index`` of the SplitMix64 generator seeded with ``key``."""
    z = key + _GOLDEN * np.uint64(index + 1)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@kernel
def uniform(key: np.uint64, lane: int) -> float:
    """53 random bits in [0, 1): ``uniform < p`` never holds at p = 0, and always at p = 1."""
    return float(np.int64(subkey(key, lane) >> np.uint64(11))) * 2.0**-53


@kernel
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


@kernel
def take_census(state: Bytes, runs: int, present: Ints, tally: Ints, squares: Floats) -> None:
    """Count the first ``runs`` lanes of one time.

    ``present[i, a]`` becomes the number of runs that have node i in state a, and is added to
    ``tally``. ``squares[a]`` gains the square of each run's number of nodes in a.
    """
    population = np.empty(LANES, dtype=np.uint32)
    for a in range(present.shape[1]):
        wanted = np.uint8(a)
        for lane in range(LANES):
            population[lane] = 0
        for i in range(len(state)):
            found = np.uint32(0)
            for lane in range(runs):
                hit = np.uint32(state[i, lane] == wanted)
                found = np.uint32(found + hit)
                population[lane] += hit
            present[i, a] = found
            tally[i, a] += found
        for lane in range(runs):
            squares[a] += float(population[lane]) ** 2


@kernel
def count_neighbours(
    neighbours: Ints, state: Bytes, present: Ints, wanted: int, counts: Counts, batch: Bytes
) -> bool:
    """How many ``neighbours`` are in the state ``wanted``, by lane. False if none ever is."""
    for lane in range(LANES):
        counts[lane] = 0
    target, any_found = np.uint8(wanted), False
    # Bytes add four times as fast, but hold only 255.
    for start in range(0, len(neighbours), 255):
        for lane in range(LANES):
            batch[lane] = 0
        for k in neighbours[start : start + 255]:
            if present[k, wanted]:
                any_found = True
                for lane in range(LANES):
                    batch[lane] += state[k, lane] == target
        for lane in range(LANES):
            counts[lane] += batch[lane]
    return any_found


@kernel
def fire(
    key: np.uint64, chance: Floats, source: int, target: int, following: Bytes, state: Bytes
) -> None:
    """Move one node, in the lanes where it began the step in ``source`` and is still there."""
    old, new = np.uint8(source), np.uint8(target)
    for lane in range(LANES):
        waiting = (state[lane] == old) & (following[lane] == old)
        fired = waiting & (uniform(key, lane) < chance[lane])
        following[lane] = new if fired else following[lane]
