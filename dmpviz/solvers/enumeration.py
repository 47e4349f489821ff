"""Exact marginals from the master equation over all configurations.

A configuration is a number whose digit i, in base ``states``, is the state of node i.
"""

import math

import numpy as np

from dmpviz.arrays import Floats, Ints, kernel
from dmpviz.errors import LimitError
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.progress import Progress
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.problem import Problem

MAX_TRANSITIONS = 2e10  # over all steps; about a minute at worst
_CHUNK = 4096  # configurations handled at once


def enumerate_configurations(problem: Problem, budget: Budget, progress: Progress) -> Marginals:
    _admit(problem, budget)
    size, states = problem.initial.shape
    place_value = states ** np.arange(size, dtype=np.int64)
    probabilities = problem.new_result()

    joint = np.ones(1)
    for row in problem.initial:
        joint = np.outer(row, joint).ravel()
    for t in range(1, problem.steps + 1):
        following = np.zeros_like(joint)
        possible = np.flatnonzero(joint)
        for start in range(0, len(possible), _CHUNK):
            codes = possible[start : start + _CHUNK]
            moves = _next_state_chances(problem, codes[:, None] // place_value % states)
            probabilities[t] += np.tensordot(joint[codes], moves, axes=1)
            if t < problem.steps:
                _distribute(joint[codes], moves, place_value, following)
            progress((t - 1 + (start + len(codes)) / len(possible)) / problem.steps)
        joint = following
    return Marginals(probabilities.clip(0, 1), problem.network.nodes, problem.states)


def _admit(problem: Problem, budget: Budget) -> None:
    size, states = problem.initial.shape
    if isinstance(problem.dynamics, PlacedRFIM):
        choices = states + 1
    else:
        choices = states + len({(rule.source, rule.target) for rule in problem.dynamics})
    # Each node stays or takes one of its moves, so a step has at most choices^nodes transitions.
    steps = max(problem.steps, 1)
    digits = size * math.log10(choices) + math.log10(steps)
    spare_digits = math.log10(MAX_TRANSITIONS / steps)
    if digits > math.log10(MAX_TRANSITIONS):
        largest = int(spare_digits / math.log10(max(choices, 2)))
        advice = f"at most {largest} nodes" if largest > 0 else "fewer steps"
        raise LimitError(
            f"Exact enumeration of {size:,} nodes for {problem.steps:,} steps could need "
            f"about 10^{math.ceil(digits)} transitions, and the limit is {MAX_TRANSITIONS:,.0f}. "
            f"Use {advice}, or solve or simulate instead."
        )

    def cost(steps: int) -> Cost:
        chunk = 8 * min(_CHUNK, states**size) * size * (states + 4)
        memory = 40 * states**size + chunk + 2 * problem.result_bytes(steps)
        return Cost(memory, 3e-9 * steps * choices**size)

    budget.admit("Exact enumeration", cost, steps=problem.steps)


def _next_state_chances(problem: Problem, configurations: Ints) -> Floats:
    """(configurations, nodes, states): where each node goes next, given where all nodes are."""
    network, dynamics = problem.network, problem.dynamics
    arcs = list(enumerate(zip(network.sender, network.receiver, strict=True)))
    chances = np.zeros((*configurations.shape, len(problem.states)))
    stays = np.ones(configurations.shape)

    def move(source: int, target: int, chance: Floats) -> None:
        chance = chance * (configurations == source)
        chances[:, :, target] += stays * chance
        stays[:] *= 1 - chance

    if isinstance(dynamics, PlacedRFIM):
        pull = np.zeros(configurations.shape)
        for arc, (k, i) in arcs:
            pull[:, i] += dynamics.coupling[arc] * configurations[:, k]
        move(0, 1, np.where(pull > dynamics.barrier, dynamics.flip_chance, 0.0))
    else:
        for rule in dynamics:
            if rule.contact is None:
                move(rule.source, rule.target, rule.rate)
                continue
            escapes = np.ones(configurations.shape)
            for arc, (k, i) in arcs:
                escapes[:, i] *= 1 - rule.rate[arc] * (configurations[:, k] == rule.contact)
            move(rule.source, rule.target, 1 - escapes)

    # Rules only lead to other states, so the entry for a node's own state is still free.
    np.put_along_axis(chances, configurations[:, :, None], stays[:, :, None], axis=2)
    return chances


@kernel
def _distribute(weights: Floats, moves: Floats, place_value: Ints, following: Floats) -> None:
    """Add each configuration's weight to its successors. The nodes move independently."""
    codes = np.empty(len(following), dtype=np.int64)
    shares = np.empty(len(following))
    for c in range(len(weights)):
        codes[0], shares[0], count = 0, weights[c], 1
        for node in range(moves.shape[1]):
            outcomes = 0
            for chance in moves[c, node]:
                outcomes += chance > 0
            # Fill from the back, so that the branches so far are overwritten last.
            end = count * outcomes
            for state in range(moves.shape[2]):
                if moves[c, node, state] > 0:
                    end -= count
                    for branch in range(count):
                        codes[end + branch] = codes[branch] + state * place_value[node]
                        shares[end + branch] = shares[branch] * moves[c, node, state]
            count *= outcomes
        for branch in range(count):
            following[codes[branch]] += shares[branch]
