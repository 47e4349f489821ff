"""What a rate can be. Here it is checked, and laid on a network for one step."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import describe_range, real_number, shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import advice_on_chance, check_chance
from dmpviz.networks.network import Network, as_floats, value_at

Bounds: TypeAlias = tuple[float, float]

PROBABILITY: Bounds = (0.0, 1.0)
NOT_NEGATIVE: Bounds = (0.0, math.inf)
ANY: Bounds = (-math.inf, math.inf)


@dataclass(frozen=True)
class PerContact:
    """The rate 1 − (1 − ``chance``)^w, where the attribute ``contacts`` holds w."""

    chance: float
    contacts: str

    def __post_init__(self) -> None:
        check_chance("chance", self.chance)
        if not isinstance(self.contacts, str):
            raise InputError(f"contacts must name an attribute, not {shown(self.contacts)}.")


SteadyRate: TypeAlias = float | str | PerContact


@dataclass(frozen=True)
class Schedule:
    """A rate that changes. The value listed for step t governs the move from t to t + 1, and holds
    until the next listed step.

    >>> Schedule({0: 0.3, 5: "lockdown"}).at(7)
    'lockdown'
    """

    values: Mapping[int, SteadyRate]

    def __post_init__(self) -> None:
        if not isinstance(self.values, Mapping) or 0 not in self.values:
            raise InputError(
                "A Schedule maps steps to rates and starts at step 0, like {0: 0.3, 5: 0.1}, "
                f"not {shown(self.values)}."
            )
        steps = sorted(whole_number("A Schedule's step", step) for step in self.values)
        object.__setattr__(self, "values", {step: self.values[step] for step in steps})
        for step, value in self.values.items():
            if not isinstance(value, str | PerContact):
                check_chance(f"A Schedule's rate at step {step}", value)

    def __hash__(self) -> int:
        return hash(tuple(self.values.items()))

    def at(self, step: int) -> SteadyRate:
        return self.values[max(start for start in self.values if start <= step)]


Rate: TypeAlias = SteadyRate | Schedule


def check_rate(name: str, rate: object, bounds: Bounds = PROBABILITY) -> None:
    if isinstance(rate, str) or (bounds == PROBABILITY and isinstance(rate, PerContact | Schedule)):
        return
    (check_chance if bounds == PROBABILITY else real_number)(name, rate, *bounds)


def changes_of(rate: Rate) -> set[int]:
    """The steps at which it takes a new value."""
    return set(rate.values) if isinstance(rate, Schedule) else {0}


def with_number(rate: Rate, value: Rate) -> Rate:
    """For a sweep: a number replaces a schedule's first rate, or a contact's chance."""
    if isinstance(value, str | PerContact | Schedule):
        return value
    if isinstance(rate, Schedule):
        return Schedule({**rate.values, 0: _steady_with(rate.values[0], value)})
    return _steady_with(rate, value)


def _steady_with(rate: SteadyRate, value: float) -> SteadyRate:
    return replace(rate, chance=value) if isinstance(rate, PerContact) else value


def on_arcs(network: Network, rate: Rate, step: int = 0, bounds: Bounds = PROBABILITY) -> Floats:
    """The value on each arc, with 0 against a one-way edge and on an idle one."""
    if network.arc_count == 0:
        return np.zeros(0)

    def ends(edge: int) -> object:
        return tuple(network.nodes[end] for end in network.edges[edge])

    values = _values(network, "edge", rate, step, bounds, ends)
    acting = network.arc_edge >= 0
    if network.contacts is not None:
        active = np.zeros(len(network.edges), dtype=np.bool_)
        active[network.contacts.active(step)] = True
        acting &= active[network.arc_edge]
    return np.where(acting, values if isinstance(values, float) else values[network.arc_edge], 0.0)


def on_nodes(network: Network, rate: Rate, step: int = 0, bounds: Bounds = PROBABILITY) -> Floats:
    values = _values(network, "node", rate, step, bounds, network.nodes.__getitem__)
    return np.full(len(network.nodes), values)


def _values(
    network: Network,
    kind: str,
    rate: Rate,
    step: int,
    bounds: Bounds,
    label: Callable[[int], object],
) -> Floats | float:
    if isinstance(rate, Schedule):
        rate = rate.at(step)
    if isinstance(rate, PerContact):
        counts = _attribute(network, kind, rate.contacts, NOT_NEGATIVE, label)
        return at_least_once(rate.chance, counts)
    return _attribute(network, kind, rate, bounds, label) if isinstance(rate, str) else float(rate)


def at_least_once(chance: float, tries: Floats) -> Floats:
    """1 − (1 − chance)^tries, in a form that keeps tiny chances."""
    return np.sign(tries) if chance == 1 else -np.expm1(tries * np.log1p(-chance))


def _attribute(
    network: Network, kind: str, name: str, bounds: Bounds, label: Callable[[int], object]
) -> Floats:
    columns = network.edge_columns if kind == "edge" else network.node_columns
    name = name if kind == "edge" else network.node_column_name(name)
    if name not in columns:
        known = ", ".join(shown(column) for column in columns) or "none"
        raise InputError(f"Unknown {kind} attribute {shown(name)}. The network has: {known}.")
    values = as_floats(columns[name])
    allowed = np.isfinite(values) & (values >= bounds[0]) & (values <= bounds[1])
    if not allowed.all():
        row = int(allowed.argmin())
        value = value_at(columns[name], row)
        advice = advice_on_chance(value) if bounds == PROBABILITY else ""
        if advice:
            advice += f" For a number of contacts, give PerContact(chance, {shown(name)})."
        if value is None and kind == "edge" and network.report and network.report.repeats_merged:
            advice = " If its repeated rows disagree, set repeats to sum, mean or max."
        raise InputError(
            f"The attribute {shown(name)} of {kind} {shown(label(row))} is "
            f"{'missing' if value is None else shown(value)}. "
            f"It must be a {describe_range(*bounds)} on every {kind}.{advice}"
        )
    return values
