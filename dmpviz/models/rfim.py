"""The random-field Ising model at zero temperature."""

from dataclasses import dataclass

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import fixed_seed, generator, real_number
from dmpviz.base.errors import InputError
from dmpviz.models.rates import Rate, Schedule, check_rate, on_arcs, on_nodes
from dmpviz.models.sites import ANY, NOT_NEGATIVE
from dmpviz.networks.network import Network

# A field this small, relative to the terms that make it up, is a tie and flips nothing.
TIE_TOLERANCE = 1e-10
_WHY_STEADY = "Its equations rest on a field that stays positive once it is."


@dataclass(frozen=True)
class Gaussian:
    """Random fields of mean 0 and standard deviation ``sigma``, one for each node.

    The draw is fixed when this value is made, so every solver sees the same fields.
    """

    sigma: float
    rng: int | np.random.Generator | None = None

    def __post_init__(self) -> None:
        real_number("sigma", self.sigma, low=0)
        object.__setattr__(self, "rng", fixed_seed(self.rng))

    def draw(self, count: int) -> Floats:
        return generator(self.rng).normal(0, self.sigma, count)


@dataclass(frozen=True)
class PlacedRFIM:
    """The model on one network.

    Down spin i flips with probability ``flip_chance`` a step while the ``coupling`` of its arcs
    from up spins adds up to more than ``barrier[i]``.
    """

    coupling: Floats
    barrier: Floats
    flip_chance: float


@dataclass(frozen=True)
class RFIM:
    """A down spin whose field h + h_i + Σ_k J_ki σ_k is positive flips up with chance 1/τ a step.

    ``J`` ≥ 0 is a number or an edge attribute. ``fields``, the h_i, is a number, a node
    attribute or a `Gaussian`. ``tau`` is at least 1.
    """

    J: Rate = 1
    h: float = 0
    fields: Rate | Gaussian = 0
    tau: float = 1

    states = ("down", "up")
    spreading_state = "up"
    reached_states = ("up",)
    starts_unaided = True
    changes = (0,)

    def __post_init__(self) -> None:
        if isinstance(self.J, Schedule) or isinstance(self.fields, Schedule):
            raise InputError(f"The RFIM takes no Schedule. {_WHY_STEADY}")
        check_rate("J", self.J, NOT_NEGATIVE)
        real_number("h", self.h)
        if not isinstance(self.fields, Gaussian):
            check_rate("fields", self.fields, ANY)
        real_number("tau", self.tau, low=1)

    def place(self, network: Network, step: int = 0) -> PlacedRFIM:
        if network.contacts is not None:
            raise InputError(f"The RFIM needs a network that does not change. {_WHY_STEADY}")
        size = len(network.nodes)
        coupling = on_arcs(network, self.J, bounds=NOT_NEGATIVE)
        if isinstance(self.fields, Gaussian):
            fields = self.fields.draw(size)
        else:
            fields = on_nodes(network, self.fields, bounds=ANY)
        total = np.bincount(network.receiver, coupling, minlength=size)
        tie = TIE_TOLERANCE * (total + abs(self.h) + np.abs(fields))
        barrier = (total - self.h - fields + tie) / 2
        if network.immune is not None:  # such a spin is held down, and so still pulls down
            barrier = np.where(network.immune, 2 * total + 1, barrier)
        return PlacedRFIM(coupling, barrier, 1 / float(self.tau))
