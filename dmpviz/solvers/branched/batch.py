"""Several branches as one problem, on copies of the network side by side.

On a small network a solve is nearly all overhead, and the copies share it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dmpviz.base.arrays import Floats, Ints
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.networks.network import Network
from dmpviz.solvers.problem import Dynamics, Problem


@dataclass(frozen=True, eq=False, kw_only=True)
class Batch(Problem):
    """The last ``steps`` steps of ``whole``."""

    whole: Problem
    copies: int

    @classmethod
    def of(
        cls, whole: Problem, starts: Sequence[Floats], ages: Sequence[Ints | None], time: int
    ) -> "Batch":
        copies, network = len(starts), _side_by_side(whole.network, len(starts))
        dynamics, initial = _repeated(whole.dynamics_at(time), copies), np.concatenate(starts)
        steps, known = whole.steps - time, [each for each in ages if each is not None]
        return cls(
            network,
            whole.model,
            dynamics,
            initial,
            steps,
            start_ages=np.concatenate(known) if known else None,
            whole=whole,
            copies=copies,
        )

    def phase_starts(self, steps: int) -> list[int]:
        time = self.whole.steps - self.steps
        return [0, *(s - time for s in self.whole.phase_starts(time + steps) if s > time)]

    def phase_count(self, steps: int) -> int:
        return len(self.phase_starts(steps))

    def phases(self) -> Iterator[tuple[int, Dynamics]]:
        yield 0, self.dynamics
        for step in self.phase_starts(self.steps)[1:]:
            dynamics = self.whole.dynamics_at(self.whole.steps - self.steps + step)
            yield step, _repeated(dynamics, self.copies)


def _repeated(dynamics: Dynamics, copies: int) -> Dynamics:
    if copies == 1:
        return dynamics
    if isinstance(dynamics, PlacedRFIM):
        coupling, barrier = np.tile(dynamics.coupling, copies), np.tile(dynamics.barrier, copies)
        return replace(dynamics, coupling=coupling, barrier=barrier)
    return tuple(replace(rule, rate=np.tile(rule.rate, copies)) for rule in dynamics)


def _side_by_side(network: Network, copies: int) -> Network:
    """Only its arcs mean anything: the rates on them come from the original."""
    if copies == 1:
        return network

    def shifted(indices: Ints, by: int) -> Ints:
        return (by * np.arange(copies)[:, None] + indices).ravel()

    size, arcs = len(network.nodes), network.arc_count
    union = object.__new__(Network)
    vars(union).update(vars(network), nodes=network.nodes * copies)
    vars(union).update(degree=np.tile(network.degree, copies))
    union.sender, union.receiver = shifted(network.sender, size), shifted(network.receiver, size)
    union.reverse = shifted(network.reverse, arcs)
    union.first_arc = np.append(shifted(network.first_arc[:-1], arcs), copies * arcs)
    union.arc_edge = np.tile(network.arc_edge, copies)
    return union
