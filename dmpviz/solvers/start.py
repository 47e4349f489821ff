"""Each node's starting probabilities, from sources, a node attribute, labels or an array."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import is_number, look_up, shown
from dmpviz.base.errors import InputError
from dmpviz.models.catalogue import Model
from dmpviz.models.spelling import state_finder
from dmpviz.networks.network import Network, value_at

Initial: TypeAlias = ArrayLike | Mapping[Any, Any]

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


def with_immunity(network: Network, model: Model, start: Floats) -> Floats:
    """Immune nodes start in the first state, unless that was ruled out."""
    if network.immune is None:
        return start
    if (clashes := network.immune & (start[:, 0] == 0)).any():
        node = int(clashes.argmax())
        raise InputError(
            f"Node {shown(network.nodes[node])} is immune, so it cannot start in "
            f"{model.states[int(start[node].argmax())]}."
        )
    return np.where(network.immune[:, None], np.eye(len(model.states))[0], start)


def from_column(network: Network, model: Model, name: str) -> Floats:
    """A node with no value starts in the first state."""
    name = network.node_column_name(name)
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


def from_array(network: Network, model: Model, initial: Initial) -> Floats:
    """Whatever carries labels is aligned by them. One row holds for all nodes."""
    shape, values = (len(network.nodes), len(model.states)), initial
    if isinstance(initial, pd.DataFrame):
        values = _from_frame(network, model, initial)
    elif isinstance(initial, Mapping | pd.Series):
        values = _from_pairs(network, model, list(initial.items()))
    wanted = f"initial must be an array of numbers of shape {shape}, nodes by states, or one row"
    try:
        start = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        raise InputError(f"{wanted}, not {shown(initial)}.") from None
    if start.shape == shape[1:]:
        start = np.tile(start, (shape[0], 1))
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


def _from_frame(network: Network, model: Model, frame: pd.DataFrame) -> Any:
    """An axis that pandas has only numbered goes by position, unless those are the labels."""
    if frame.shape[1] == len(model.states) and list(frame.columns) == list(range(frame.shape[1])):
        columns = list(range(len(model.states)))
    else:
        states = [_state_index(model, name, "column") for name in frame.columns]
        columns = _places(states, model.states, "column for the state")
    try:
        nodes = [network.index_of(label, "node in initial:") for label in frame.index]
    except InputError:
        if not (isinstance(frame.index, pd.RangeIndex) and frame.index.start == 0):
            raise
        return frame.iloc[:, columns]
    return frame.iloc[_places(nodes, network.nodes, "row for the node"), columns]


def _places(found: list[int], names: Any, what: str) -> list[int]:
    """Where each of ``names`` stands. ``found`` holds their indices, and must have each once."""
    counts = np.bincount(np.array(found, dtype=np.int64), minlength=len(names))
    if (counts != 1).any():
        at = int((counts != 1).argmax())
        amount = "more than one" if counts[at] else "no"
        raise InputError(f"initial has {amount} {what} {shown(names[at])}.")
    return list(np.argsort(found).tolist())


def _state_index(model: Model, name: object, place: str) -> int:
    if (state := state_finder(model.states)(str(name))) is None:
        raise InputError(
            f"initial has the {place} {shown(name)}, which is none of the states "
            f"{', '.join(model.states)}."
        )
    return state


def _from_pairs(network: Network, model: Model, pairs: list[tuple[Any, Any]]) -> Any:
    """From states to their probabilities, or from nodes to their states."""
    certain = np.eye(len(model.states))
    if pairs and all(is_number(value) for _, value in pairs):
        if not any(state_finder(model.states)(str(key)) is not None for key, _ in pairs):
            raise InputError(
                f"initial must map nodes to states, such as {{{shown(network.nodes[0])}: "
                f"{shown(model.states[-1])}}}, or states to probabilities, "
                f"not {shown(dict(pairs))}."
            )
        return sum(value * certain[_state_index(model, key, "key")] for key, value in pairs)
    rows: dict[int, Any] = {}
    for label, value in pairs:
        if (node := network.index_of(label, "node in initial:")) in rows:
            raise InputError(f"initial names the node {shown(label)} twice.")
        if isinstance(value, list | tuple | np.ndarray):
            rows[node] = value
        else:
            rows[node] = certain[
                0 if pd.isna(value) is True else _state_index(model, value, "value")
            ]
    return [rows.get(node, certain[0]) for node in range(len(network.nodes))]
