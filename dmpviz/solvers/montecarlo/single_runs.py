"""Runs that are followed one by one, with a draw for each contact, to tell who moved whom."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Bytes, Floats, Ints, kernel
from dmpviz.base.checks import generator, whole_number
from dmpviz.base.progress import Progress, part
from dmpviz.models.rules import leads_back
from dmpviz.models.threshold import Threshold
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.montecarlo.lanes import subkey, uniform
from dmpviz.solvers.montecarlo.moves import AGED, ALONE, OVER_BARRIER, REMEMBERED, Moves, moves_of
from dmpviz.solvers.problem import Problem

NOBODY = -1
_BLOCK_VALUES = 2_000_000
_BYTES_A_ROW = 120


def follow_runs(
    problem: Problem,
    runs: int,
    rng: int | np.random.Generator | None,
    budget: Budget,
    progress: Progress,
) -> Ints:
    """Rows of (run, t, node, state, by), as indices and in that order. ``by`` may be `NOBODY`."""
    runs, network = whole_number("runs", runs, 1, 2**53), problem.network
    seed, size = generator(rng).integers(2**64, dtype=np.uint64), len(network.nodes)

    def cost(steps: int, runs: int) -> Cost:
        rows_a_node = steps + 1 if leads_back(problem.model) else len(problem.states) - 1
        work = (network.arc_count + size) * (len(problem.rules) + 1)
        return Cost(_BYTES_A_ROW * runs * size * rows_a_node, 3e-9 * runs * steps * work)

    needed = budget.admit(f"Outbreaks on {size:,} nodes", cost, steps=problem.steps, runs=runs)
    block, found = max(1, _BLOCK_VALUES // (size + network.arc_count)), []
    with budget.reserve(needed, 1, progress) as report:
        moves = moves_of(problem)
        for first in range(0, runs, block):
            numbers = np.arange(first, min(first + block, runs))
            stage = part(report, first / runs, (first + len(numbers)) / runs)
            rows = np.concatenate(list(_block(problem, moves, seed, numbers, stage)))
            found.append(rows[np.argsort(rows[:, 0], kind="stable")])
    return np.concatenate(found)


def _block(
    problem: Problem, moves: Moves, seed: np.uint64, numbers: Ints, progress: Progress
) -> Iterator[Ints]:
    def rows(t: int, moved: tuple[Ints, ...]) -> Ints:
        run, node = moved
        return np.column_stack([numbers[run], np.full(len(run), t), node, state[moved], by[moved]])

    cumulative = problem.initial.cumsum(axis=1)
    state = _start(seed, numbers, cumulative / cumulative[:, -1:])
    by, entered = np.full(state.shape, NOBODY), np.zeros(state.shape, dtype=np.int64)
    yield rows(0, np.nonzero(state))
    remembers = isinstance(problem.model, Threshold)
    heard = np.zeros((len(numbers), problem.network.arc_count * remembers), dtype=np.uint8)
    for t in range(1, problem.steps + 1):
        phase = int(np.searchsorted(moves.phase_start, t - 1, side="right")) - 1
        before, state = state, _step(moves, phase, seed, numbers, t, state, heard, by, entered)
        yield rows(t, np.nonzero(state != before))
        progress(t / problem.steps)


@kernel
def _start(seed: np.uint64, numbers: Ints, cumulative: Floats) -> Bytes:
    state = np.zeros((len(numbers), len(cumulative)), np.uint8)
    for run in range(len(numbers)):
        key = subkey(subkey(seed, numbers[run]), 0)
        for i in range(len(cumulative)):
            draw = uniform(key, i)
            while draw >= cumulative[i, state[run, i]]:
                state[run, i] += 1
    return state


@kernel
def _step(
    moves: Moves,
    phase: int,
    seed: np.uint64,
    numbers: Ints,
    t: int,
    state: Bytes,
    heard: Bytes,
    by: Ints,
    entered: Ints,
) -> Bytes:
    """The next states. Sets ``by``, and the time ``entered``, for the nodes that move."""
    following = state.copy()
    for run in range(len(numbers)):
        now, rivals = state[run], np.zeros(state.shape[1], np.uint8)
        for move in range(moves.count_each):
            m = phase * moves.count_each + move
            source, target, contact = moves.states[m, 0], moves.states[m, 1], moves.states[m, 2]
            kind, key = moves.kind[m], subkey(subkey(subkey(seed, numbers[run]), t), move)
            for i in range(len(now)):
                if now[i] != source or (rivals[i] and not moves.is_fair[move]):
                    continue
                draws, fired, cause, pull = subkey(key, i), 0, NOBODY, 0.0
                for live in range(moves.first[m, i], moves.first[m, i + 1]):
                    k = moves.sender[live]
                    if now[k] != contact:
                        continue
                    pull += moves.rate[live]
                    if uniform(draws, 2 * k + 1) < moves.rate[live]:
                        fired += 1
                        if uniform(draws, 2 * k + 2) * fired < 1:  # each of them equally often
                            cause = k
                        if kind == REMEMBERED:
                            heard[run, moves.arc[live]] = 1
                own, happens = moves.own[m, i], fired > 0
                if kind == ALONE:
                    happens = uniform(draws, 0) < own
                elif kind == AGED:
                    age = min(t - 1 - entered[run, i], moves.oldest[source])
                    happens = uniform(draws, 0) < own * moves.by_age[m, age]
                elif kind == OVER_BARRIER:
                    happens, cause = pull > own and uniform(draws, 0) < moves.flip_chance, NOBODY
                elif kind == REMEMBERED and happens and own > 1:
                    count = heard[run, moves.first_arc[i] : moves.first_arc[i + 1]].sum()
                    happens, cause = count >= own, NOBODY
                rivals[i] += happens
                if happens and uniform(draws, 2 * len(now) + 1) * rivals[i] < 1:
                    following[run, i], by[run, i] = target, cause
        for i in range(len(now)):
            if following[run, i] != now[i]:
                entered[run, i] = t
    return following


def as_frame(problem: Problem, rows: Ints) -> pd.DataFrame:
    labels = pd.Series(problem.network.nodes)
    # A plain column of whole numbers would turn into floats where `by` is missing.
    causes = labels.convert_dtypes() if labels.dtype.kind in "iu" else labels
    return pd.DataFrame(
        {
            "run": rows[:, 0],
            "t": rows[:, 1],
            "node": labels.array.take(rows[:, 2]),
            "state": pd.Series(problem.states).array.take(rows[:, 3]),
            "by": causes.array.take(rows[:, 4], allow_fill=True),
        }
    )
