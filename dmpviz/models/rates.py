"""A rate is a number or the name of an attribute. Here it is checked and laid on a network."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from dmpviz.arrays import Floats
from dmpviz.checks import describe_range, is_number, real_number, shown
from dmpviz.errors import InputError
from dmpviz.networks.network import Columns, Network

Rate: TypeAlias = float | str
Bounds: TypeAlias = tuple[float, float]

PROBABILITY: Bounds = (0.0, 1.0)
NOT_NEGATIVE: Bounds = (0.0, math.inf)
ANY: Bounds = (-math.inf, math.inf)


def check_rate(name: str, rate: object, bounds: Bounds = PROBABILITY) -> None:
    if not isinstance(rate, str):
        real_number(name, rate, *bounds)


def on_arcs(network: Network, rate: Rate, bounds: Bounds = PROBABILITY) -> Floats:
    """The value on each arc, with 0 against a one-way edge."""
    if not isinstance(rate, str):
        return np.where(network.arc_edge >= 0, float(rate), 0.0)
    if network.arc_count == 0:
        return np.zeros(0)

    def ends(edge: int) -> object:
        return tuple(network.nodes[end] for end in network.edges[edge])

    values = _attribute(network.edge_columns, "edge", rate, bounds, ends)
    return np.where(network.arc_edge >= 0, values[network.arc_edge], 0.0)


def on_nodes(network: Network, rate: Rate, bounds: Bounds = PROBABILITY) -> Floats:
    if not isinstance(rate, str):
        return np.full(len(network.nodes), float(rate))
    return _attribute(network.node_columns, "node", rate, bounds, network.nodes.__getitem__)


def _attribute(
    columns: Columns, kind: str, name: str, bounds: Bounds, label: Callable[[int], object]
) -> Floats:
    if name not in columns:
        known = ", ".join(shown(column) for column in columns) or "none"
        raise InputError(f"Unknown {kind} attribute {shown(name)}. The network has: {known}.")
    column = columns[name]
    values = np.array([value if is_number(value) else math.nan for value in column], dtype=float)
    allowed = np.isfinite(values) & (values >= bounds[0]) & (values <= bounds[1])
    if not allowed.all():
        row = int(allowed.argmin())
        found = "missing" if column[row] is None else shown(column[row])
        raise InputError(
            f"The attribute {shown(name)} of {kind} {shown(label(row))} is {found}. "
            f"It must be a {describe_range(*bounds)} on every {kind}."
        )
    return values
