"""Dynamic belief propagation on whole trajectories (the paper's section II).

The message m^{k→i}(σ_k | σ_i) is the chance of k's trajectory when i is held to σ_i. It is kept
for every pair of trajectories, possible or not, so it has K^(2t+1) entries at time t. Nothing here
assumes that nodes move one way.

The sum over the neighbours' trajectories would be exponential in the degree too. So each step's
transition is written as a signed sum of products over neighbours (see `histories`). A *symbol* is
a state together with one such product's factor q, and then

    χ^{k→i}(symbols)      = Σ_{σ_k} m^{k→i}(σ_k | σ_i) ∏_t q_t(σ_k^t)
    m^{i→j}(σ_i | σ_j)    = Σ_symbols own(symbols) ∏_t q_t(σ_j^t) ∏_{k≠j} χ^{k→i}(symbols)

Both sums run over one time after another.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.progress import Progress
from dmpviz.models.rules import PlacedRule
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.dmp.cavity import products
from dmpviz.solvers.dmp.histories import all_terms, quiet_factor
from dmpviz.solvers.problem import Problem
from dmpviz.solvers.scheme import Scheme


class TrajectoryScheme(Scheme):
    longest_seconds = 120.0

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.states = len(problem.states)
        self.terms = all_terms(problem.rules, self.states)
        self.symbols = list(dict.fromkeys((term.source, term.contacts) for term in self.terms))
        self.state_of = np.array([state for state, _ in self.symbols])

    def cost(self, steps: int) -> Cost:
        size, symbols = self.network.arc_count + len(self.network.nodes), len(self.symbols)
        digits = max((steps - 1) * np.log10(self.states**2), steps * np.log10(symbols))
        entries = float(size * self.states * 10 ** min(digits, 100))
        return Cost(8 * 4 * entries, 3e-8 * entries + 1e-4 * steps**2)

    def run(self, probabilities: Floats, progress: Progress) -> None:
        network, steps, arcs = self.network, self.problem.steps, self.network.arc_count
        own = probabilities[0][:, None, :]  # by node, symbols so far and present state
        message = probabilities[0][network.sender]
        is_in = np.eye(self.states)[self.state_of]
        hearing: list[Floats] = []  # for each time: from a pair of states to a symbol, by arc
        telling: list[Floats] = []  # and from a symbol to a pair of states
        ages = np.zeros((1, self.states), dtype=np.int64)  # by symbols so far and present state
        for t, rules in enumerate(self.problem.rules_by_step(), start=1):
            quiet = self._quiet(rules)
            chi = np.ascontiguousarray(_transform(message, [*hearing, quiet.transpose(0, 2, 1)]).T)
            cavity = np.empty(chi.shape)
            full = products(network, chi, cavity)
            ages = ages[:, self.state_of] * self.problem.has_durations
            own = own[:, :, self.state_of, None] * self._own(rules, ages)
            ages = ((ages[:, :, None] + 1) * (is_in > 0)).reshape(-1, self.states)
            own = own.reshape(len(own), -1, self.states)
            probabilities[t] = np.einsum("nhs,hn->ns", own, full)
            if t < steps:
                shape = arcs, len(self.symbols), self.states**2
                hearing.append(
                    np.einsum("cax,as->caxs", quiet, is_in).reshape(shape).swapaxes(1, 2)
                )
                telling.append(
                    np.einsum("ax,cas->caxs", is_in, quiet[network.reverse]).reshape(shape)
                )
                unchanged = np.eye(self.states)[None]
                message = _transform(
                    own[network.sender] * cavity.T[:, :, None], [*telling, unchanged]
                )
            progress(float(self.states**2) ** (t - steps))

    def _quiet(self, rules: Sequence[PlacedRule]) -> Floats:
        """q, by arc, the receiver's symbol and the sender's state."""
        quiet = np.empty((self.network.arc_count, len(self.symbols), self.states))
        for symbol, (_, contacts) in enumerate(self.symbols):
            for state in range(self.states):
                quiet[:, symbol, state] = quiet_factor(rules, contacts, state, slice(None))
        return quiet

    def _own(self, rules: Sequence[PlacedRule], ages: Ints) -> Floats:
        """By node, symbols so far, symbol and next state. ``ages`` has the two in the middle."""
        own = np.zeros((len(self.network.nodes), ages.max() + 1, len(self.symbols), self.states))
        for term, age in product(self.terms, range(own.shape[1])):
            symbol = self.symbols.index((term.source, term.contacts))
            own[:, age, symbol, term.target] = term.own(rules, len(own), age)
        return own[:, ages, np.arange(len(self.symbols))] if ages.any() else own


def _transform(tensors: Floats, matrices: Sequence[Floats]) -> Floats:
    """Each arc's tensor, with a matrix applied along each of its axes in turn. Flattened."""
    size = int(np.prod([matrix.shape[1] for matrix in matrices]))
    for matrix in matrices:
        rest = size // matrix.shape[1]
        # The axis that was first comes out last, so a full round restores their order.
        tensors = tensors.reshape(len(tensors), matrix.shape[1], rest).swapaxes(1, 2) @ matrix
        size = rest * matrix.shape[2]
    return tensors.reshape(len(tensors), size)
