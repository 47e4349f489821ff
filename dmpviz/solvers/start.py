"""Each node's starting probabilities, from sources, a node attribute or an array."""

from collections.abc import Hashable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import look_up, shown
from dmpviz.base.errors import InputError
from dmpviz.models.catalogue import Model
from dmpviz.models.spelling import state_finder
from dmpviz.networks.network import Network, value_at

_SUM_TOLERANCE = 1e-6  # lets single-precision input through


def from_sources(network: Network, model: Model, sources: Iterable[Hashable] | None) -> Floats:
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
    return start_at(network, model, [network.index_of(label, "source") for label in labels])


def start_at(network: Network, model: Model, chosen: list[int]) -> Floats:
    state = np.zeros(len(network.nodes), dtype=np.int64)
    if chosen:
        if model.spreading_state is None:
            raise InputError("A model with no contact rule has no spreading state. Give initial.")
        state[chosen] = model.states.index(model.spreading_state)
    return np.eye(len(model.states))[state]


def from_column(network: Network, model: Model, name: str) -> Floats:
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


def from_array(network: Network, model: Model, initial: ArrayLike) -> Floats:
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
