"""Whole runs of the process, a block at a time."""

import numpy as np

from dmpviz.arrays import Bytes, Floats, Ints, kernel
from dmpviz.solvers.montecarlo.lanes import (
    LANES,
    Counts,
    count_neighbours,
    draw_start,
    fire,
    subkey,
    take_census,
)
from dmpviz.solvers.montecarlo.moves import ALONE, ON_CONTACT, Moves


@kernel
def run_blocks(
    moves: Moves,
    cumulative: Floats,
    seed: np.uint64,
    first_run: int,
    end_run: int,
    tally: Ints,
    squares: Floats,
) -> None:
    """Add the runs from ``first_run``, a multiple of LANES, to ``tally`` and ``squares``."""
    size = len(cumulative)
    state, following = np.empty((size, LANES), np.uint8), np.empty((size, LANES), np.uint8)
    present = np.empty((size, tally.shape[2]), np.int64)
    for start in range(first_run, end_run, LANES):
        block_key = subkey(seed, start // LANES)
        for t in range(len(tally)):
            if t == 0:
                draw_start(subkey(block_key, t), cumulative, state)
            else:
                _step(moves, subkey(block_key, t), state, present, following)
                state, following = following, state
            take_census(state, min(LANES, end_run - start), present, tally[t], squares[t])


@kernel
def _step(moves: Moves, key: np.uint64, state: Bytes, present: Ints, following: Bytes) -> None:
    """All nodes move at once: every chance is read from ``state``."""
    chance = np.empty(LANES)
    counts, batch = np.empty(LANES, np.uint32), np.empty(LANES, np.uint8)
    for i in range(len(state)):
        for lane in range(LANES):
            following[i, lane] = state[i, lane]
    for m in range(len(moves.kind)):
        move_key = subkey(key, m)
        source, target = moves.states[m, 0], moves.states[m, 1]
        for i in range(len(state)):
            if not present[i, source]:
                continue
            if moves.kind[m] == ALONE:
                possible = moves.own[m, i] > 0
                for lane in range(LANES):
                    chance[lane] = moves.own[m, i]
            elif moves.kind[m] == ON_CONTACT:
                possible = _contact_chance(moves, m, i, state, present, counts, batch, chance)
            else:
                possible = _flip_chance(moves, m, i, state, present, counts, batch, chance)
            if possible:
                fire(subkey(move_key, i), chance, source, target, following[i], state[i])


@kernel
def _contact_chance(
    moves: Moves,
    m: int,
    i: int,
    state: Bytes,
    present: Ints,
    counts: Counts,
    batch: Bytes,
    chance: Floats,
) -> bool:
    """The chance that some contact fires, by lane. False if no neighbour is in that state."""
    start, end, contact = moves.first[m, i], moves.first[m, i + 1], moves.states[m, 2]
    if moves.common_rate[m] > 0:
        if not count_neighbours(moves.sender[start:end], state, present, contact, counts, batch):
            return False
        by_count = moves.by_count[m]
        for lane in range(LANES):
            chance[lane] = by_count[counts[lane]]
        return True

    for lane in range(LANES):
        chance[lane] = 0.0
    for arc in range(start, end):
        k, rate = moves.sender[arc], moves.rate[arc]
        if present[k, contact]:
            for lane in range(LANES):
                chance[lane] += (1 - chance[lane]) * (rate if state[k, lane] == contact else 0.0)
    return bool(start < end)


@kernel
def _flip_chance(
    moves: Moves,
    m: int,
    i: int,
    state: Bytes,
    present: Ints,
    counts: Counts,
    batch: Bytes,
    chance: Floats,
) -> bool:
    """The chance that a down spin flips, by lane. False if it is 0 in every lane."""
    start, end, up = moves.first[m, i], moves.first[m, i + 1], moves.states[m, 2]
    pull = chance  # the same storage, in two phases
    coupling, barrier = moves.common_rate[m], moves.own[m, i]
    if coupling > 0:
        count_neighbours(moves.sender[start:end], state, present, up, counts, batch)
        for lane in range(LANES):
            pull[lane] = coupling * counts[lane]
    else:
        for lane in range(LANES):
            pull[lane] = 0.0
        for arc in range(start, end):
            k, coupling = moves.sender[arc], moves.rate[arc]
            for lane in range(LANES):
                pull[lane] += coupling * state[k, lane]

    possible = False
    for lane in range(LANES):
        possible |= pull[lane] > barrier
        chance[lane] = moves.flip_chance if pull[lane] > barrier else 0.0
    return possible
