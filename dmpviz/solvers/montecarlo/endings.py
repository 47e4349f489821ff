"""What is read from a block of runs at its end: their sizes, and whether any could go on."""

from typing import NamedTuple

import numpy as np

from dmpviz.base.arrays import Bytes, Ints, inner_kernel
from dmpviz.solvers.montecarlo.lanes import LANES, Scratch
from dmpviz.solvers.montecarlo.moves import AGED, ALONE, OVER_BARRIER, REMEMBERED, Moves


class Ending(NamedTuple):
    reached: Ints  # the states that count
    is_forgetful: bool  # a node can leave them again, so every step must be looked at
    looks_for_rest: bool
    # Each thread has its own of these.
    marks: Bytes = np.empty((0, LANES), np.uint8)
    sizes: Ints = np.empty(0, np.int64)
    moving: Ints = np.empty(0, np.int64)  # 1 once a run is found that could go on


@inner_kernel
def mark_reached(state: Bytes, present: Ints, reached: Ints, marks: Bytes, is_first: bool) -> None:
    """Sets ``marks[i, lane]`` where node i is in one of the states ``reached``."""
    for i in range(len(state)):
        row, marked = state[i], marks[i]
        for lane in range(LANES if is_first else 0):
            marked[lane] = 0
        for a in reached:
            wanted = np.uint8(a)
            for lane in range(LANES if present[i, a] else 0):
                marked[lane] |= np.uint8(row[lane] == wanted)


@inner_kernel
def count_sizes(ending: Ending, runs: int, work: Scratch) -> None:
    counts = work.counts
    for lane in range(LANES):
        counts[lane] = 0
    if ending.is_forgetful:
        for i in range(len(ending.marks)):
            marked = ending.marks[i]
            for lane in range(LANES):
                counts[lane] += marked[lane]
    else:
        for a in ending.reached:
            population = work.populations[a]
            for lane in range(LANES):
                counts[lane] += population[lane]
    for lane in range(runs):
        ending.sizes[counts[lane]] += 1


@inner_kernel
def can_move(moves: Moves, phase: int, state: Bytes, heard: Bytes, runs: int) -> bool:
    for m in range(phase * moves.count_each, (phase + 1) * moves.count_each):
        source, contact, kind = moves.states[m, 0], moves.states[m, 2], moves.kind[m]
        for i in range(len(state)):
            for lane in range(runs):
                if state[i, lane] != source:
                    continue
                pull = 0.0
                for live in range(moves.first[m, i], moves.first[m, i + 1]):
                    is_news = kind != REMEMBERED or heard[moves.arc[live], lane] == 0
                    if is_news and state[moves.sender[live], lane] == contact:
                        pull += moves.rate[live]
                if kind in (ALONE, AGED):
                    pull = moves.own[m, i]
                if pull > (moves.own[m, i] if kind == OVER_BARRIER else 0.0):
                    return True
    return False
