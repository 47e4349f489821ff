"""Exact marginals from the master equation over all configurations.

A configuration is a number whose digit i says where node i is. That is its state, or its hidden
stage where there are durations. In the threshold model, a susceptible node also has the set of
neighbours that it has heard from.
"""

import math
from itertools import combinations

import numpy as np

from dmpviz.base.arrays import Floats, Ints, kernel
from dmpviz.base.errors import LimitError
from dmpviz.base.progress import Progress
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.models.rules import PlacedRule
from dmpviz.models.stages import Stages
from dmpviz.models.threshold import Threshold
from dmpviz.models.ties import winning_chances
from dmpviz.networks.network import Network
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.problem import Dynamics, Problem

MAX_TRANSITIONS = 2e10  # over all steps; about a minute at worst
_CHUNK = 4096  # configurations handled at once


def enumerate_configurations(problem: Problem, budget: Budget, progress: Progress) -> Marginals:
    network, model = problem.network, problem.model
    needed = model.needed(network) if isinstance(model, Threshold) else None
    bases = _admit(problem, needed, budget)
    stages, probabilities = problem.stages(), problem.new_result()
    memory = None if needed is None else _Memory(network, needed, stages)
    place_value = np.cumprod([1, *bases[:-1]], dtype=np.int64)
    # Digits past the model's stages are all susceptible.
    state_of = np.eye(len(problem.states))[np.pad(stages.state_of, (0, max(bases) - len(stages)))]

    joint = np.ones(1)
    for row, base in zip(stages.entered(problem.initial), bases, strict=True):
        joint = np.outer(np.pad(row, (0, base - len(stages))), joint).ravel()
    for t, dynamics in enumerate(problem.dynamics_by_step(), start=1):
        following = np.zeros_like(joint)
        possible = np.flatnonzero(joint)
        for start in range(0, len(possible), _CHUNK):
            codes = possible[start : start + _CHUNK]
            digits = codes[:, None] // place_value % bases
            if memory is None or isinstance(dynamics, PlacedRFIM):
                moves = _next_state_chances(network, dynamics, digits, stages)
            else:
                moves = memory.next_chances(dynamics, digits, max(bases))
            probabilities[t] += np.tensordot(joint[codes], moves, axes=1) @ state_of
            if t < problem.steps:
                _distribute(joint[codes], moves, place_value, following)
            progress((t - 1 + (start + len(codes)) / len(possible)) / problem.steps)
        joint = following
    return Marginals(probabilities.clip(0, 1), network.nodes, problem.states)


def _admit(problem: Problem, needed: Ints | None, budget: Budget) -> list[int]:
    """Each node's number of digits, if the job fits."""
    size, stages = len(problem.initial), problem.stages()
    states = len(stages)
    # Each node stays or takes one of its moves, which bounds the transitions of a step.
    if needed is not None:
        degrees = np.diff(problem.network.first_arc).clip(max=40)
        kinds = np.unique(np.column_stack([degrees, needed.clip(max=41)]), axis=0)
        sets = {(d, n): sum(math.comb(d, k) for k in range(n)) for d, n in kinds.tolist()}
        heard = [sets[d, min(n, 41)] for d, n in zip(degrees, needed, strict=True)]
        bases = [count + states - 1 for count in heard]
        choices = [2.0 * states - 3 + count * (count + 3.0) / 2 for count in heard]
    elif isinstance(problem.dynamics, PlacedRFIM):
        bases, choices = [states] * size, [states + 1.0] * size
    else:
        arrows = {(rule.source, rule.target) for rule in problem.dynamics}
        moves = sum(stages.counts[source] for source, _ in arrows)
        bases, choices = [states] * size, [float(states + moves)] * size
    steps, digits = max(problem.steps, 1), float(np.log10(choices).sum())
    if digits + math.log10(steps) > math.log10(MAX_TRANSITIONS):
        largest = int(math.log10(MAX_TRANSITIONS / steps) / max(digits / size, math.log10(2)))
        advice = f"at most {largest} nodes" if largest > 0 else "fewer steps"
        raise LimitError(
            f"Exact enumeration of {size:,} nodes for {problem.steps:,} steps could need "
            f"about 10^{math.ceil(digits + math.log10(steps))} transitions, and the limit is "
            f"{MAX_TRANSITIONS:,.0f}. Use {advice}, or solve or simulate instead."
        )

    def cost(steps: int) -> Cost:
        chunk = 8 * min(_CHUNK, math.prod(bases)) * size * (max(bases) + 4)
        memory = 40 * math.prod(bases) + chunk + 2 * problem.result_bytes(steps)
        return Cost(memory, 3e-9 * steps * 10**digits)

    budget.admit("Exact enumeration", cost, steps=problem.steps)
    return bases


def _next_state_chances(
    network: Network, dynamics: Dynamics, digits: Ints, stages: Stages
) -> Floats:
    """(configurations, nodes, stages): where each node goes next, given where all nodes are."""
    configurations, ages = stages.state_of[digits], stages.age_of[digits]
    arcs = list(enumerate(zip(network.sender, network.receiver, strict=True)))
    chances = np.zeros((*configurations.shape, len(stages)))
    stays = np.ones(configurations.shape)

    def fires(rule: PlacedRule) -> Floats:
        if rule.contact is None:
            return np.asarray(rule.rate_at(ages) * (configurations == rule.source))
        escapes, acts = np.ones(configurations.shape), configurations == rule.contact
        for arc, (k, i) in arcs:
            escapes[:, i] *= 1 - rule.rate[arc] * acts[:, k]
        return np.asarray((1 - escapes) * (configurations == rule.source))

    if isinstance(dynamics, PlacedRFIM):
        pull = np.zeros(configurations.shape)
        for arc, (k, i) in arcs:
            pull[:, i] += dynamics.coupling[arc] * configurations[:, k]
        chances[:, :, 1] = dynamics.flip_chance * (
            (pull > dynamics.barrier) & (configurations == 0)
        )
        stays -= chances[:, :, 1]
    else:
        for source in sorted({rule.source for rule in dynamics}):
            rivals = [rule for rule in dynamics if rule.source == source]
            firing = [fires(rule) for rule in rivals]
            for rule, wins in zip(rivals, winning_chances(firing, rivals[0].is_fair), strict=True):
                chances[:, :, stages.first[rule.target]] += wins
            stays *= math.prod(1 - chance for chance in firing)

    # Rules only lead to other states, so the entry for a node's own state is still free.
    np.put_along_axis(chances, stages.following[digits][:, :, None], stays[:, :, None], axis=2)
    return chances


class _Memory:
    """The threshold model's digits: its stages, and then S with each set that has a member."""

    def __init__(self, network: Network, needed: Ints, stages: Stages) -> None:
        self.network, self.stages = network, stages
        self.on_hearing: list[list[int]] = []  # for each arc, the digit that each digit becomes
        for node, enough in enumerate(needed):
            arcs = range(network.first_arc[node], network.first_arc[node + 1])
            heard = [frozenset(s) for k in range(1, enough) for s in combinations(arcs, k)]
            sets = {0: frozenset[int](), **dict(enumerate(heard, start=len(stages)))}
            digit_of = {members: digit for digit, members in sets.items()}
            for arc in arcs:
                after = {digit: digit_of.get(members | {arc}, 1) for digit, members in sets.items()}
                digits = range(len(heard) + len(stages))
                self.on_hearing.append([after.get(digit, digit) for digit in digits])

    def next_chances(self, rules: tuple[PlacedRule, ...], digits: Ints, base: int) -> Floats:
        stages, lam = self.stages, rules[0].rate
        is_ill = np.isin(digits, stages.of(1))
        chances = np.eye(base)[digits]
        for arc, becomes in enumerate(self.on_hearing):
            sender, node = self.network.sender[arc], self.network.receiver[arc]
            moved = chances[:, node] * (lam[arc] * is_ill[:, sender])[:, None]
            chances[:, node] -= moved
            for digit, new in enumerate(becomes):
                chances[:, node, new] += moved[:, digit]
        for age, stage in enumerate(stages.of(1)):
            here = digits == stage
            recovers = rules[1].rate_at(age) * here
            chances[:, :, stage] -= here
            chances[:, :, stages.following[stage]] += here - recovers
            chances[:, :, stages.first[2]] += recovers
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
