"""Whole runs of the process, a block at a time."""

import numpy as np

from dmpviz.base.arrays import Bytes, Floats, Ints, inner_kernel
from dmpviz.solvers.montecarlo.endings import Ending, can_move, count_sizes, mark_reached
from dmpviz.solvers.montecarlo.lanes import (
    LANES,
    Scratch,
    Shorts,
    count_neighbours,
    draw_start,
    fire,
    first_digit,
    join_the_draw,
    settle_ties,
    subkey,
    take_census,
)
from dmpviz.solvers.montecarlo.moves import AGED, ALONE, ON_CONTACT, REMEMBERED, Moves

_FEW_COUNTS = 16  # up to this many, a pass for each count beats a look-up for each lane


class Worker:
    """One thread's arrays. ``tally`` counts the runs by time, node and state."""

    def __init__(
        self, moves: Moves, cumulative: Floats, seed: np.uint64, steps: int, ending: Ending
    ) -> None:
        size, states = cumulative.shape
        self.moves, self.cumulative, self.seed = moves, cumulative, seed
        self.tally = np.zeros((steps + 1, size, states), np.int64)
        state, following = np.empty((size, LANES), np.uint8), np.empty((size, LANES), np.uint8)
        heard = np.empty((moves.first_arc[-1] * (REMEMBERED in moves.kind), LANES), np.uint8)
        self.ending = ending._replace(
            marks=np.empty((size * ending.is_forgetful, LANES), np.uint8),
            sizes=np.zeros(size + 1, np.int64),
            moving=np.zeros(1, np.int64),
        )
        present = np.empty((size, states), np.int64)
        ages = np.empty((size * bool(moves.oldest.any()) or 1, LANES), np.uint16)
        self.space = state, following, present, heard, ages, Scratch.new(states)

    def run(self, runs: range) -> Floats:
        """Add ``runs``, which start at a multiple of LANES, to the tally.

        Returns, for each time and state, their sum of squared numbers of nodes in it.
        """
        squares = np.zeros(self.tally.shape[::2])
        _run_blocks(
            self.moves,
            self.cumulative,
            self.seed,
            runs.start,
            runs.stop,
            self.tally,
            squares,
            self.ending,
            *self.space,
        )
        return squares


@inner_kernel
def _run_blocks(
    moves: Moves,
    cumulative: Floats,
    seed: np.uint64,
    first_run: int,
    end_run: int,
    tally: Ints,
    squares: Floats,
    ending: Ending,
    state: Bytes,
    following: Bytes,
    present: Ints,
    heard: Bytes,
    ages: Shorts,
    work: Scratch,
) -> None:
    """``ages`` is 0 outside the states that count it. If none does, one row serves all nodes."""
    for start in range(first_run, end_run, LANES):
        block_key = subkey(seed, start // LANES)
        phase, runs = 0, min(LANES, end_run - start)
        for arc in range(len(heard)):
            for lane in range(LANES):
                heard[arc, lane] = 0
        for i in range(len(ages)):
            for lane in range(LANES):
                ages[i, lane] = 0
        for t in range(len(tally)):
            if t == 0:
                draw_start(subkey(block_key, t), cumulative, state)
            else:
                if phase + 1 < len(moves.phase_start) and moves.phase_start[phase + 1] == t - 1:
                    phase += 1
                key = subkey(block_key, t)
                _step(moves, phase, key, state, present, following, heard, ages, work)
                _grow_older(moves.oldest, state, present, following, ages)
                state, following = following, state
            take_census(state, runs, present, tally[t], squares[t], work)
            if ending.is_forgetful:
                mark_reached(state, present, ending.reached, ending.marks, t == 0)
        count_sizes(ending, runs, work)
        if ending.looks_for_rest and not ending.moving[0]:
            ending.moving[0] = can_move(moves, phase, state, heard, runs)


@inner_kernel
def _step(
    moves: Moves,
    phase: int,
    key: np.uint64,
    state: Bytes,
    present: Ints,
    following: Bytes,
    heard: Bytes,
    ages: Shorts,
    work: Scratch,
) -> None:
    """All nodes move at once: every chance is read from ``state``."""
    for i in range(len(state)):
        for lane in range(LANES):
            following[i, lane] = state[i, lane]
        counted, highest = -1, 0
        for move in range(moves.count_each):
            m = phase * moves.count_each + move
            source, target = moves.states[m, 0], moves.states[m, 1]
            if not present[i, source]:
                continue
            draw = subkey(subkey(key, move), i)
            if moves.kind[m] == REMEMBERED:
                _listen(moves, m, i, draw, state, present, following, heard, work)
                continue
            by_count = moves.kind[m] == ON_CONTACT and moves.common_rate[m] > 0
            if by_count:
                neighbours = moves.sender[moves.first[m, i] : moves.first[m, i + 1]]
                if counted != moves.counts_like[m]:
                    highest = count_neighbours(neighbours, state, present, moves.states[m, 2], work)
                    counted = moves.counts_like[m]
                possible = highest > 0
                _look_up_limits(moves.limit_by_count[m], highest, len(neighbours), work)
            elif moves.kind[m] == AGED:
                age, limits = ages[min(i, len(ages) - 1)], moves.limit_by_age[m]
                possible = moves.own[m, i] > 0
                for lane in range(LANES):
                    work.limit[lane] = limits[age[lane]]
            else:
                possible = _chances(moves, m, i, state, present, work)
            if not possible:
                continue
            outcome = work.trial if moves.is_fair[move] else following[i]
            for lane in range(LANES if moves.is_fair[move] else 0):
                outcome[lane] = state[i, lane]
            if fire(draw, source, target, outcome, state[i], work):
                if by_count:  # the full chances are only needed now
                    for lane in range(LANES):
                        work.chance[lane] = moves.by_count[m, work.counts[lane]]
                elif moves.kind[m] == AGED:
                    for lane in range(LANES):
                        work.chance[lane] = moves.by_age[m, ages[min(i, len(ages) - 1), lane]]
                settle_ties(draw, source, target, outcome, state[i], work)
            if moves.is_fair[move]:
                join_the_draw(draw, following[i], state[i], work)


@inner_kernel
def _grow_older(oldest: Ints, state: Bytes, present: Ints, following: Bytes, ages: Shorts) -> None:
    for a in range(len(oldest)):
        wanted, last = np.uint8(a), np.uint16(oldest[a])
        for i in range(len(state) if last else 0):
            now, then, age = state[i], following[i], ages[i]
            for lane in range(LANES if present[i, a] else 0):
                older = (
                    min(np.uint16(age[lane] + 1), last) if then[lane] == wanted else np.uint16(0)
                )
                age[lane] = older if now[lane] == wanted else age[lane]


@inner_kernel
def _listen(
    moves: Moves,
    m: int,
    i: int,
    key: np.uint64,
    state: Bytes,
    present: Ints,
    following: Bytes,
    heard: Bytes,
    work: Scratch,
) -> None:
    """The threshold model: mark the arcs that transmit now, and move i if enough ever have."""
    source, target, contact = moves.states[m, 0], moves.states[m, 1], moves.states[m, 2]
    chance, limit, counts, any_news = work.chance, work.limit, work.counts, False
    for live in range(moves.first[m, i], moves.first[m, i + 1]):
        k, rate, marks = moves.sender[live], moves.rate[live], heard[moves.arc[live]]
        if not present[k, contact]:
            continue
        any_news, digit, draw = True, first_digit(rate), subkey(key, k)
        for lane in range(LANES):
            limit[lane] = digit if state[k, lane] == contact else np.uint16(0)
        if fire(draw, 0, 1, marks, marks, work):
            for lane in range(LANES):
                chance[lane] = rate if state[k, lane] == contact else 0.0
            settle_ties(draw, 0, 1, marks, marks, work)
    if not any_news:
        return
    for lane in range(LANES):
        counts[lane] = 0
    for arc in range(moves.first_arc[i], moves.first_arc[i + 1]):
        for lane in range(LANES):
            counts[lane] += heard[arc, lane]
    for lane in range(LANES):
        if state[i, lane] == source and counts[lane] >= moves.own[m, i]:
            following[i, lane] = target


@inner_kernel
def _look_up_limits(limits: Shorts, highest: int, degree: int, work: Scratch) -> None:
    """``work.limit = limits[work.counts]``."""
    counts, batch, limit = work.counts, work.batch, work.limit
    if highest > _FEW_COUNTS or degree > 255:
        for lane in range(LANES):
            limit[lane] = limits[counts[lane]]
    elif highest:
        for lane in range(LANES):
            limit[lane] = 0
        for count in range(1, highest + 1):
            wanted, value = np.uint8(count), limits[count]
            for lane in range(LANES):
                limit[lane] |= value if batch[lane] == wanted else np.uint16(0)


@inner_kernel
def _chances(moves: Moves, m: int, i: int, state: Bytes, present: Ints, work: Scratch) -> bool:
    """Fill ``work.chance`` and ``work.limit`` for any other move. False if it cannot happen."""
    chance, limit, own = work.chance, work.limit, moves.own[m, i]
    start, end, contact = moves.first[m, i], moves.first[m, i + 1], moves.states[m, 2]
    if moves.kind[m] == ALONE:
        digit = first_digit(own)
        for lane in range(LANES):
            chance[lane], limit[lane] = own, digit
        return bool(own > 0)

    if moves.kind[m] == ON_CONTACT:
        for lane in range(LANES):
            chance[lane] = 0.0
        for arc in range(start, end):
            k, rate = moves.sender[arc], moves.rate[arc]
            if present[k, contact]:
                for lane in range(LANES):
                    chance[lane] += (1 - chance[lane]) * (
                        rate if state[k, lane] == contact else 0.0
                    )
    else:
        _add_up_pull(moves, m, i, state, present, work)
        for lane in range(LANES):
            chance[lane] = moves.flip_chance if chance[lane] > own else 0.0
    for lane in range(LANES):
        limit[lane] = first_digit(chance[lane])
    return True


@inner_kernel
def _add_up_pull(moves: Moves, m: int, i: int, state: Bytes, present: Ints, work: Scratch) -> None:
    """Put in ``work.chance`` the summed couplings of a spin's up neighbours."""
    start, end, up = moves.first[m, i], moves.first[m, i + 1], moves.states[m, 2]
    pull, counts, coupling = work.chance, work.counts, moves.common_rate[m]
    if coupling > 0:
        count_neighbours(moves.sender[start:end], state, present, up, work)
        for lane in range(LANES):
            pull[lane] = coupling * counts[lane]
        return
    for lane in range(LANES):
        pull[lane] = 0.0
    for arc in range(start, end):
        k, coupling = moves.sender[arc], moves.rate[arc]
        for lane in range(LANES):
            pull[lane] += coupling * state[k, lane]
