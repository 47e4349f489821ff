"""A checked question: this model, on this network, from this start, for so many steps."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import look_up, shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.models.catalogue import Model
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.models.rules import PlacedRule
from dmpviz.models.spelling import state_finder
from dmpviz.networks.load import NetworkLike, load_network
from dmpviz.networks.network import Network, value_at
from dmpviz.solvers.marginals import Marginals

Dynamics: TypeAlias = tuple[PlacedRule, ...] | PlacedRFIM

_SUM_TOLERANCE = 1e-6  # lets single-precision input through


@dataclass(frozen=True, eq=False)
class Problem:
    network: Network
    model: Model
    dynamics: Dynamics  # of the first step
    initial: Floats
    steps: int

    @property
    def states(self) -> tuple[str, ...]:
        return tuple(self.model.states)

    @property
    def rules(self) -> tuple[PlacedRule, ...]:
        """The first step's, where the model has any."""
        return as_rules(self.dynamics)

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
        busy = self._busy_steps(self.steps)
        yield 0, self.dynamics
        for step in [*range(1, busy), *(s for s in self.model.changes if s >= max(busy, 1))]:
            if step < self.steps:
                yield step, self.model.place(self.network, step)

    def starting_at(self, sources: Sequence[int]) -> "Problem":
        """With the nodes of these indices as its sources."""
        return replace(self, initial=_start_at(self.network, self.model, list(sources)))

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
    network: NetworkLike,
    model: Model,
    sources: Iterable[Hashable] | None,
    initial: ArrayLike | None,
    steps: int,
) -> Problem:
    network = load_network(network)
    if not isinstance(model, Model):
        raise InputError(f"model must be a model such as SIR(0.3, 0.2), not {shown(model)}.")
    steps = whole_number("steps", steps, high=2**53)
    if initial is None:
        start = _from_sources(network, model, sources)
    elif sources is None and isinstance(initial, str):
        start = _from_column(network, model, initial)
    elif sources is None:
        start = _from_array(network, model, initial)
    else:
        raise InputError("Give sources or initial, not both: initial replaces sources.")
    for step in model.changes[1:]:  # a bad attribute is refused before the work, not midway
        model.place(network, step)
    return Problem(network, model, model.place(network), start, steps)


def _from_sources(network: Network, model: Model, sources: Iterable[Hashable] | None) -> Floats:
    if sources is None:
        if not model.starts_unaided:
            raise InputError("Nothing would happen without a start. Give sources or initial.")
        sources = ()
    if isinstance(sources, str | bytes) or not isinstance(sources, Iterable):
        raise InputError(f"sources must be a list of node labels, such as [{shown(sources)}].")
    labels = list(sources)
    # True would pass for the label 1, and a mapping's values would be ignored.
    if isinstance(sources, dict) or any(isinstance(label, bool | np.bool_) for label in labels):
        raise InputError(
            f"sources must list node labels, not {shown(sources)}. For a mask or for "
            "probabilities, give initial."
        )
    return _start_at(network, model, [network.index_of(label, "source") for label in labels])


def _start_at(network: Network, model: Model, chosen: list[int]) -> Floats:
    state = np.zeros(len(network.nodes), dtype=np.int64)
    if chosen:
        if model.spreading_state is None:
            raise InputError("A model with no contact rule has no spreading state. Give initial.")
        state[chosen] = model.states.index(model.spreading_state)
    return np.eye(len(model.states))[state]


def _from_column(network: Network, model: Model, name: str) -> Floats:
    """A node with no value starts in the first state."""
    column = look_up("node attribute in initial:", name, network.node_columns)
    find_state = state_finder(model.states)
    states = np.zeros(len(network.nodes), dtype=np.int64)
    for node in range(len(states)):
        if (value := value_at(column, node)) is None:
            continue
        if (state := find_state(str(value))) is None:
            raise InputError(
                f"The attribute {shown(name)} of node {shown(network.nodes[node])} is "
                f"{shown(value)}. It must be one of the states {', '.join(model.states)}."
            )
        states[node] = state
    return np.eye(len(model.states))[states]


def _from_array(network: Network, model: Model, initial: ArrayLike) -> Floats:
    shape = len(network.nodes), len(model.states)
    wanted = f"initial must be an array of numbers of shape {shape}, nodes by states"
    try:
        start = np.array(initial, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        raise InputError(f"{wanted}, not {shown(initial)}.") from None
    if start.shape != shape:
        raise InputError(f"{wanted}, not of shape {start.shape}.")

    totals = np.where((start >= 0) & (start <= 1), start, np.nan).sum(axis=1)
    valid = np.abs(totals - 1) <= _SUM_TOLERANCE
    if not valid.all():
        row = int(valid.argmin())
        raise InputError(
            f"The initial probabilities of node {shown(network.nodes[row])} are "
            f"{shown(start[row].tolist())}. Each must be from 0 to 1, and they must sum to 1."
        )
    start /= start.sum(axis=1, keepdims=True)
    return start
