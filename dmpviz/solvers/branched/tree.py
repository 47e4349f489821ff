"""Growing the branches.

A branch gives every node independent state probabilities. Two exact moves replace it by others:

    split     on one node that is in doubt: a branch for each state that it may be in
    advance   when no node is in doubt: all then move independently, so the next step is one branch

Equal branches are one object. With constant rates that holds across times too, so a branch has a
weight for each time, and weight can come back to one that was replaced already. It is then passed
down the same way again.

With durations a branch also holds each node's hidden stage. A node in doubt is in that stage if it
is in its state, and has just entered any other.
"""

import heapq
from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import blake2b
from itertools import count

import numpy as np

from dmpviz.base.arrays import Bytes, Floats, Ints, kernel
from dmpviz.base.progress import Progress
from dmpviz.solvers.branched.step import Step, exact_step
from dmpviz.solvers.dmp.histories import leading_to
from dmpviz.solvers.problem import Problem

MOVES_A_BRANCH = 40  # of the budget. Moves are cheap beside the solves, but not free
_IN_DOUBT = 255  # no state has this index


@dataclass(eq=False, slots=True)
class Branch:
    number: int
    time: int  # 0 for all where rates are constant
    state: Bytes
    stage: Ints | None
    doubtful: Ints  # the nodes in doubt, in the order in which to split them
    chances: Floats  # theirs, by state
    activity: float  # Σ degree × P(acting): with more, no single chance matters much
    weights: Floats  # by the time at which the process is here
    is_still: bool = False  # nothing can move, so it needs no solve
    # Once it is replaced: by what, each with its chance, and the weight yet to be passed on.
    children: list[tuple["Branch", float]] = field(default_factory=list)
    unpassed: Floats | None = None

    def probabilities(self) -> Floats:
        return _spelled_out(self.state, self.doubtful, self.chances)

    @property
    def earliest(self) -> int:
        return int((self.weights > 0).argmax())


class Tree:
    """``leaves`` are the branches to solve. There are at most ``problem.branches``."""

    def __init__(self, problem: Problem, progress: Progress) -> None:
        self.problem, self.steps = problem, problem.steps
        self.is_steady = problem.phase_count(problem.steps) == 1
        self.degree = problem.network.degree.astype(np.float64)
        self.is_acting, self.stages = _acting_states(problem), problem.stages()
        # DMP is exact for one step, so a branch is worth splitting by the steps left after that.
        self.steps_left = np.arange(self.steps, 0, -1) - 1.0
        self.known: dict[bytes, Branch] = {}
        self.leaves: dict[Branch, None] = {}
        self._waiting: list[tuple[float, int, Branch]] = []
        self._returned: list[tuple[int, int, int, Branch]] = []
        self._step_at = lru_cache(maxsize=4)(self._step_from)

        stage = np.zeros(len(self.degree), dtype=np.int64) if problem.has_durations else None
        self.root = self._from_probabilities(problem.initial, stage, 0)
        self._add(self.root, np.eye(1, self.steps)[0])
        self._grow(progress)
        self._step_at.cache_clear()

    def ages_in(self, branch: Branch) -> Ints | None:
        """By node and state: how long it has been there, if that is where it is."""
        if (stage := branch.stage) is None:
            return None
        ages = np.zeros(self.problem.initial.shape, dtype=np.int64)
        ages[np.arange(len(stage)), self.stages.state_of[stage]] = self.stages.age_of[stage]
        return ages

    def _grow(self, progress: Progress) -> None:
        budget, next_pass = self.problem.branches, 0
        for moves in count():
            # Each pass can touch every branch, so a large tree makes them more rarely.
            if moves >= next_pass or not self._waiting:
                self._pass_returned_weight()
                next_pass = moves + 1 + moves // 32
                progress(min(1.0, max(len(self.leaves), moves / MOVES_A_BRANCH) / budget))
            branch = self._most_urgent()
            if branch is None and self._returned:
                continue
            if branch is None or moves >= MOVES_A_BRANCH * budget or budget == 1:
                break
            outcomes = np.count_nonzero(branch.chances[0]) if len(branch.doubtful) else 1
            if len(self.leaves) - 1 + outcomes > budget:
                break
            del self.leaves[branch]
            branch.children = self._split(branch) if len(branch.doubtful) else self._advance(branch)
            self._pass_on(branch, branch.weights.copy())
        self._pass_returned_weight()

    def _most_urgent(self) -> Branch | None:
        while self._waiting:
            if (branch := heapq.heappop(self._waiting)[2]) in self.leaves:
                return branch
        return None

    def _split(self, branch: Branch) -> list[tuple[Branch, float]]:
        node, chances, children = branch.doubtful[0], branch.chances[0].tolist(), []
        acting = sum(chance for a, chance in enumerate(chances) if self.is_acting[a])
        for state, chance in enumerate(chances):
            if chance > 0:
                known = branch.state.copy()
                known[node] = state
                activity = branch.activity + self.degree[node] * (self.is_acting[state] - acting)
                rest = branch.stage, branch.doubtful[1:], branch.chances[1:]
                children.append((self._branch(branch.time, known, *rest, activity), chance))
        return children

    def _advance(self, branch: Branch) -> list[tuple[Branch, float]]:
        ages = older = None
        if branch.stage is not None:
            ages, older = self.stages.age_of[branch.stage], self.stages.following[branch.stage]
        following = self._step_at(branch.time)(branch.state, ages)
        time = 0 if self.is_steady else branch.time + 1
        return [(self._from_probabilities(following, older, time), 1)]

    def _step_from(self, time: int) -> Step:
        problem = self.problem
        return exact_step(problem.network, problem.dynamics_at(time), len(problem.states))

    def _from_probabilities(self, probabilities: Floats, stage: Ints | None, time: int) -> Branch:
        state, stakes, activity = _assess(probabilities, self.degree, self.is_acting)
        doubtful = np.flatnonzero(state == _IN_DOUBT)
        doubtful = doubtful[np.argsort(-stakes[doubtful], kind="stable")]
        return self._branch(time, state, stage, doubtful, probabilities[doubtful], activity)

    def _branch(
        self,
        time: int,
        state: Bytes,
        stage: Ints | None,
        doubtful: Ints,
        chances: Floats,
        activity: float,
    ) -> Branch:
        content = time.to_bytes(8) + state.tobytes() + doubtful.tobytes() + chances.tobytes()
        if stage is not None:
            moved = (state != _IN_DOUBT) & (state != self.stages.state_of[stage])
            stage = np.where(moved, self.stages.first.take(state, mode="clip"), stage)
            content += self.stages.age_of[stage].astype(np.uint16).tobytes()
            content += self.stages.state_of[stage[doubtful]].astype(np.uint8).tobytes()
        key = blake2b(content, digest_size=16).digest()
        if key not in self.known:
            weights = np.zeros(self.steps)
            branch = Branch(
                len(self.known), time, state, stage, doubtful, chances, activity, weights
            )
            branch.is_still = activity < 0.5 and not len(doubtful) and self._nothing_applies(state)
            self.known[key] = branch
            if not branch.is_still:
                self.leaves[branch] = None
        return self.known[key]

    def _nothing_applies(self, state: Bytes) -> bool:
        present, rules = {None, *np.flatnonzero(np.bincount(state)).tolist()}, self.problem.rules
        return bool(rules) and not any({rule.source, rule.contact} <= present for rule in rules)

    def _add(self, branch: Branch, weights: Floats) -> None:
        branch.weights += weights
        if not branch.children:
            urgency = float(branch.weights @ self.steps_left) / (1 + branch.activity) ** 2
            if urgency > 0 and not branch.is_still:
                heapq.heappush(self._waiting, (-urgency, branch.number, branch))
        elif branch.unpassed is not None:
            branch.unpassed += weights
        elif weights.any():
            branch.unpassed = weights.copy()
            order = int((weights > 0).argmax()), -len(branch.doubtful), branch.number
            heapq.heappush(self._returned, (*order, branch))

    def _pass_on(self, branch: Branch, weights: Floats) -> None:
        if not len(branch.doubtful):
            weights = np.concatenate(([0.0], weights[:-1]))
        for child, chance in branch.children:
            self._add(child, chance * weights)

    def _pass_returned_weight(self) -> None:
        while self._returned:
            branch = heapq.heappop(self._returned)[3]
            weights, branch.unpassed = branch.unpassed, None
            if weights is not None:
                self._pass_on(branch, weights)


def _acting_states(problem: Problem) -> Floats:
    """1 for the states after the first that can act on a neighbour, now or later."""
    contacts = {rule.contact for rule in problem.rules if rule.contact is not None}
    acting = leading_to(contacts, problem.rules) if problem.rules else {1}
    return np.array([float(state in acting - {0}) for state in range(len(problem.states))])


@kernel
def _assess(
    probabilities: Floats, degree: Floats, is_acting: Floats
) -> tuple[Bytes, Floats, float]:
    """Each node's state or `_IN_DOUBT`, how much hangs on that doubt, and the activity."""
    state, stakes, activity = np.empty(len(degree), np.uint8), np.empty(len(degree)), 0.0
    for i in range(len(degree)):
        possible, likeliest = 0, 0
        for a in range(len(is_acting)):
            possible += probabilities[i, a] > 0
            activity += degree[i] * is_acting[a] * probabilities[i, a]
            if probabilities[i, a] > probabilities[i, likeliest]:
                likeliest = a
        state[i] = likeliest if possible == 1 else _IN_DOUBT
        stakes[i] = degree[i] ** 2 * (1 - probabilities[i, likeliest])
    return state, stakes, activity


@kernel
def _spelled_out(state: Bytes, doubtful: Ints, chances: Floats) -> Floats:
    probabilities = np.zeros((len(state), chances.shape[1]))
    for i in range(len(state)):
        if state[i] != _IN_DOUBT:
            probabilities[i, state[i]] = 1.0
    for row in range(len(doubtful)):
        for a in range(chances.shape[1]):
            probabilities[doubtful[row], a] = chances[row, a]
    return probabilities
