"""A checked question: this model, on this network, from this start, for so many steps."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from dmpviz.arrays import Floats
from dmpviz.checks import shown, whole_number
from dmpviz.errors import InputError
from dmpviz.models.catalogue import Model
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.models.rules import PlacedRule
from dmpviz.networks.load import NetworkLike, load_network
from dmpviz.networks.network import Network

# Called with the share of the work that is done. An exception raised in it stops the work.
Progress: TypeAlias = Callable[[float], object]

_SUM_TOLERANCE = 1e-6  # lets single-precision input through


@dataclass(frozen=True, eq=False)
class Problem:
    network: Network
    model: Model
    dynamics: tuple[PlacedRule, ...] | PlacedRFIM
    initial: Floats
    steps: int

    @property
    def states(self) -> tuple[str, ...]:
        return tuple(self.model.states)

    def result_bytes(self, steps: int) -> float:
        return 8.0 * (steps + 1) * self.initial.size

    def new_result(self) -> Floats:
        """The array that a solver fills, with time 0 in place."""
        probabilities = np.zeros((self.steps + 1, *self.initial.shape))
        probabilities[0] = self.initial
        return probabilities


def ignore_progress(_: float) -> None:
    """The callback when the caller gave none."""


def reporter(progress: Progress | None) -> Progress:
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function of one number, not {shown(progress)}.")
    return progress or ignore_progress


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
    elif sources is None:
        start = _from_array(network, model, initial)
    else:
        raise InputError("Give sources or initial, not both: initial replaces sources.")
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
    state = np.zeros(len(network.nodes), dtype=np.int64)
    if chosen := [network.index_of(label, "source") for label in labels]:
        if model.spreading_state is None:
            raise InputError("A model with no contact rule has no spreading state. Give initial.")
        state[chosen] = model.states.index(model.spreading_state)
    return np.eye(len(model.states))[state]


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
