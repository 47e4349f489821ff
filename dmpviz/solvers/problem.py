"""A checked question: this model, on this network, from this start, for so many steps."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import TypeAlias

import numpy as np

from dmpviz.base.arrays import Flags, Floats, Ints
from dmpviz.base.checks import shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.models.catalogue import Model
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.models.rules import PlacedRule
from dmpviz.models.stages import Stages, hidden_stages, longest_stays
from dmpviz.networks.network import Network
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.start import (
    Initial,
    from_array,
    from_column,
    from_sources,
    start_at,
    with_immunity,
)

Dynamics: TypeAlias = tuple[PlacedRule, ...] | PlacedRFIM

BRANCHED, BRANCHES = "branched", 32  # the method, and its usual budget


@dataclass(frozen=True, eq=False)
class Problem:
    network: Network
    model: Model
    dynamics: Dynamics  # of the first step
    initial: Floats
    steps: int
    method: str = "dmp"  # which of `METHODS` is to solve it, where it is not sampled
    branches: int = BRANCHES  # for branched DMP
    start_ages: Ints | None = None  # by node and state, in a branch that has been under way

    @property
    def states(self) -> tuple[str, ...]:
        return tuple(self.model.states)

    @property
    def rules(self) -> tuple[PlacedRule, ...]:
        """The first step's, where the model has any."""
        return as_rules(self.dynamics)

    @property
    def has_durations(self) -> bool:
        return any(longest_stays(self.model))

    def stages(self, steps: int | None = None) -> Stages:
        return hidden_stages(self.model, self.steps if steps is None else steps)

    def phase_count(self, steps: int) -> int:
        """In how many stretches of constant rates this many steps fall."""
        busy = self._busy_steps(steps)
        return busy + sum(busy <= start < steps for start in self.model.changes) or 1

    def _busy_steps(self, steps: int) -> int:
        """Those up to the first without contacts. Each is a phase of its own."""
        contacts = self.network.contacts
        return 0 if contacts is None else min(steps, contacts.steps + 1)

    def dynamics_by_step(self) -> Iterator[Dynamics]:
        """Within a phase, the same object. Past phases' rates are not kept."""
        dynamics, step = self.dynamics, 0
        for start, following in self.phases():
            yield from repeat(dynamics, start - step)
            dynamics, step = following, start
        yield from repeat(dynamics, self.steps - step)

    def rules_by_step(self) -> Iterator[tuple[PlacedRule, ...]]:
        return map(as_rules, self.dynamics_by_step())

    def phases(self) -> Iterator[tuple[int, Dynamics]]:
        """Each one's first step, and its dynamics."""
        yield 0, self.dynamics
        for step in self.phase_starts(self.steps)[1:]:
            yield step, self.model.place(self.network, step)

    def phase_starts(self, steps: int) -> list[int]:
        busy = max(self._busy_steps(steps), 1)
        return [*range(busy), *(step for step in self.model.changes if busy <= step < steps)]

    def dynamics_at(self, step: int) -> Dynamics:
        is_first = step == 0 or self.phase_count(step + 1) == 1
        return self.dynamics if is_first else self.model.place(self.network, step)

    def with_model(self, model: Model) -> "Problem":
        """It must have the same states."""
        return replace(self, model=model, dynamics=model.place(self.network))

    def by(self, method: str, branches: int = BRANCHES) -> "Problem":
        if whole_number("branches", branches, 1, 2**53) != BRANCHES and method != BRANCHED:
            raise InputError(f'branches applies only with method="{BRANCHED}".')
        return replace(self, method=method, branches=int(branches))

    @property
    def not_immune(self) -> Flags:
        immune = self.network.immune
        return np.ones(len(self.network.nodes), dtype=np.bool_) if immune is None else ~immune

    def starting_at(self, sources: Sequence[int]) -> "Problem":
        """With the nodes of these indices as its sources."""
        return replace(self, initial=start_at(self.network, self.model, list(sources)))

    def without(self, nodes: Sequence[int]) -> "Problem":
        """With the nodes of these indices cut off from all others."""
        network = self.network.without(nodes)
        return replace(self, network=network, dynamics=self.model.place(network))

    def reached(self, result: Marginals) -> Floats:
        """(steps + 1, nodes): the chance that the spread has come to a node."""
        return result.probabilities @ np.isin(self.states, self.model.reached_states)

    def result_bytes(self, steps: int) -> float:
        return 8.0 * (steps + 1) * self.initial.size

    def new_result(self) -> Floats:
        """The array that a solver fills, with time 0 in place."""
        probabilities = np.zeros((self.steps + 1, *self.initial.shape))
        probabilities[0] = self.initial
        return probabilities


def as_rules(dynamics: Dynamics) -> tuple[PlacedRule, ...]:
    return () if isinstance(dynamics, PlacedRFIM) else dynamics


def pose(
    network: Network,
    model: Model,
    sources: Iterable[Hashable] | None,
    initial: Initial | None,
    steps: int,
) -> Problem:
    if not isinstance(model, Model):
        raise InputError(f"model must be a model such as SIR(0.3, 0.2), not {shown(model)}.")
    steps = whole_number("steps", steps, high=2**53)
    if initial is None:
        start = from_sources(network, model, sources)
    elif sources is None and isinstance(initial, str):
        start = from_column(network, model, initial)
    elif sources is None:
        start = from_array(network, model, initial)
    else:
        raise InputError("Give sources or initial, not both: initial replaces sources.")
    for step in model.changes[1:]:  # a bad attribute is refused before the work, not midway
        model.place(network, step)
    return Problem(
        network, model, model.place(network), with_immunity(network, model, start), steps
    )
