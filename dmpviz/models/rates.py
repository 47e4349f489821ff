"""What a rate can be. Here it is checked, and laid on a network for one step."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import real_number, shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import check_chance
from dmpviz.models.duration import Duration
from dmpviz.models.sites import NOT_NEGATIVE, PROBABILITY, Bounds, Per, RateKind, Site
from dmpviz.networks.network import Network

Rate: TypeAlias = float | str | RateKind
SteadyRate: TypeAlias = Rate  # where it is no `Schedule`

_ROUNDING = 1e-12  # 0.1 times 10 may come out above 1


@dataclass(frozen=True)
class PerContact(RateKind):
    """The rate 1 − (1 − ``chance``)^w, where the attribute ``contacts`` holds w."""

    chance: float
    contacts: str

    def __post_init__(self) -> None:
        check_chance("chance", self.chance)
        if not isinstance(self.contacts, str):
            raise InputError(f"contacts must name an attribute, not {shown(self.contacts)}.")

    @property
    def parts(self) -> Mapping[str, Any]:
        return {"": self.chance}

    def with_parts(self, parts: Mapping[str, Any]) -> Self:
        return replace(self, chance=parts[""])

    def laid(self, site: Site) -> Floats:
        return site.spread(at_least_once(self.chance, site.attribute(self.contacts, NOT_NEGATIVE)))


@dataclass(frozen=True)
class Schedule(RateKind):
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
            check = check_chance if isinstance(value, Schedule) else check_rate
            check(f"A Schedule's rate at step {step}", value)

    def __hash__(self) -> int:
        return hash(tuple(self.values.items()))

    def at(self, step: int) -> SteadyRate:
        return self.values[max(start for start in self.values if start <= step)]

    @property
    def parts(self) -> Mapping[str, Any]:
        return {f"@{step}" if step else "": rate for step, rate in self.values.items()}

    def with_parts(self, parts: Mapping[str, Any]) -> Self:
        return replace(self, values=dict(zip(self.values, parts.values(), strict=True)))

    def laid(self, site: Site) -> Floats | float:
        return _laid(self.at(site.step), site)


@dataclass(frozen=True)
class ByLayer(RateKind):
    """A contact rate of any kind for each of the network's layers. Two nodes that meet in several
    layers get an independent chance in each.

    >>> ByLayer({"household": 0.2, "school": Schedule({0: 0.05, 10: 0})}).rates["household"]
    0.2
    """

    rates: Mapping[str, Rate]

    only_per = "edge"

    def __post_init__(self) -> None:
        if not (isinstance(self.rates, Mapping) and self.rates):
            raise InputError(
                'ByLayer maps layers to rates, like {"household": 0.2, "school": 0.05}, '
                f"not {shown(self.rates)}."
            )
        # A layer's name is text, also where its column holds numbers.
        object.__setattr__(self, "rates", {str(name): rate for name, rate in self.rates.items()})
        for layer, rate in self.rates.items():
            check_rate(f"The rate of the layer {shown(layer)}", rate, per="edge")
            if any(isinstance(kind, ByLayer) for kind in kinds_in(rate)):
                raise InputError(f"The rate of the layer {shown(layer)} cannot be ByLayer again.")

    def __hash__(self) -> int:
        return hash(frozenset(self.rates.items()))

    @property
    def parts(self) -> Mapping[str, Any]:
        return {f".{layer}": rate for layer, rate in self.rates.items()}

    def with_parts(self, parts: Mapping[str, Any]) -> Self:
        return replace(self, rates=dict(zip(self.rates, parts.values(), strict=True)))

    def laid(self, site: Site) -> Floats:
        self._check_names(site.network.layer_names)
        chance = np.zeros(site.network.arc_count)
        for layer in site.network.layer_names:
            within = replace(site, layer=layer)
            chance += (1 - chance) * (within.acting() * _laid(self.rates[layer], within))
        return chance

    def _check_names(self, layers: tuple[str, ...]) -> None:
        if not layers:
            raise InputError(
                "ByLayer needs a network with layers, and this one has none. Give load_network "
                "layers= or groups=."
            )
        listed = f"The network's layers are: {', '.join(map(shown, layers))}."
        if unknown := [name for name in self.rates if name not in layers]:
            raise InputError(f"ByLayer names the unknown layer {shown(unknown[0])}. {listed}")
        if missing := [name for name in layers if name not in self.rates]:
            raise InputError(
                f"ByLayer has no rate for the layer {shown(missing[0])}. {listed} Give 0 to one "
                "that is closed."
            )


@dataclass(frozen=True)
class Scaled(RateKind):
    """A contact ``rate`` times the receiver's ``susceptibility`` and the sender's
    ``infectiousness``. Both name node attributes, and either may be left out."""

    rate: Rate
    susceptibility: str | None = None
    infectiousness: str | None = None

    only_per = "edge"

    def __post_init__(self) -> None:
        check_rate("Scaled's rate", self.rate, per="edge")
        for role in ("susceptibility", "infectiousness"):
            if not isinstance(name := getattr(self, role), str | None):
                raise InputError(f"{role} must name a node attribute, not {shown(name)}.")

    @property
    def parts(self) -> Mapping[str, Any]:
        return {"": self.rate}

    def with_parts(self, parts: Mapping[str, Any]) -> Self:
        return replace(self, rate=parts[""])

    def factors(self, network: Network) -> Floats:
        """For each arc."""
        nodes, factors = Site(network, "node"), np.ones(network.arc_count)
        ends = (self.susceptibility, network.receiver), (self.infectiousness, network.sender)
        for name, end in ends:
            if name is not None:
                with np.errstate(over="ignore"):
                    factors *= nodes.attribute(name, NOT_NEGATIVE)[end]
        return factors.clip(max=np.finfo(float).max)

    def laid(self, site: Site) -> Floats:
        network, factors = site.network, self.factors(site.network)
        rate = site.members() * _laid(self.rate, site)
        chance = np.asarray(rate * factors)
        if chance[arc := int(chance.argmax())] > 1 + _ROUNDING:
            sender, receiver = network.sender[arc], network.receiver[arc]
            raise InputError(
                f"The scaled rate from node {shown(network.nodes[sender])} to node "
                f"{shown(network.nodes[receiver])} is {rate[arc]:g} × {factors[arc]:g} = "
                f"{chance[arc]:g}, and a chance is at most 1. Lower the rate or the factors."
            )
        return chance.clip(max=1)


def check_rate(
    name: str, rate: object, bounds: Bounds = PROBABILITY, per: Per | None = None
) -> None:
    """``per`` is "edge" for a rule with contact, and "node" for one without."""
    if bounds == PROBABILITY and isinstance(rate, RateKind):
        for kind in kinds_in(rate):
            if per and kind.only_per not in (None, per):
                raise InputError(
                    f"{name} cannot be {type(kind).__name__}, which is for a move "
                    f"{'that needs no neighbour' if per == 'edge' else 'on contact'}."
                )
    elif not isinstance(rate, str):
        (check_chance if bounds == PROBABILITY else real_number)(name, rate, *bounds)


def kinds_in(rate: Rate) -> Iterator[RateKind]:
    """Itself and all that lie within it, apart from numbers and names."""
    if isinstance(rate, RateKind):
        yield rate
        for part in rate.parts.values():
            yield from kinds_in(part)


def changes_of(rate: Rate) -> set[int]:
    """The steps at which it takes a new value."""
    return {0}.union(*(kind.values for kind in kinds_in(rate) if isinstance(kind, Schedule)))


def longest_of(rate: Rate) -> int:
    """The most steps that a `Duration` in it can last, or 0 if it has none."""
    return max((len(k.chances) for k in kinds_in(rate) if isinstance(k, Duration)), default=0)


def by_age_of(rate: Rate, step: int) -> Floats | None:
    """`Duration.by_age`, if in this step it is one."""
    now = rate.at(step) if isinstance(rate, Schedule) else rate
    return now.by_age if isinstance(now, Duration) else None


def on_arcs(
    network: Network,
    rate: Rate,
    step: int = 0,
    bounds: Bounds = PROBABILITY,
    layer: str | None = None,
) -> Floats:
    """The value on each arc, with 0 against a one-way edge and on an idle one. A chance is also 0
    to and from an immune node."""
    if network.arc_count == 0:
        return np.zeros(0)
    site = Site(network, "edge", step, layer)
    acting = site.acting()
    if network.immune is not None and bounds == PROBABILITY:
        acting &= ~(network.immune[network.sender] | network.immune[network.receiver])
    return np.where(acting, _laid(rate, site, bounds), 0.0)


def on_nodes(network: Network, rate: Rate, step: int = 0, bounds: Bounds = PROBABILITY) -> Floats:
    values = np.full(len(network.nodes), _laid(rate, Site(network, "node", step), bounds))
    if network.immune is not None and bounds == PROBABILITY:
        values[network.immune] = 0
    return values


def _laid(rate: Rate, site: Site, bounds: Bounds = PROBABILITY) -> Floats | float:
    if isinstance(rate, RateKind):
        return rate.laid(site)
    return site.spread(site.attribute(rate, bounds)) if isinstance(rate, str) else float(rate)


def at_least_once(chance: float, tries: Floats) -> Floats:
    """1 − (1 − chance)^tries, in a form that keeps tiny chances."""
    return np.sign(tries) if chance == 1 else -np.expm1(tries * np.log1p(-chance))
