"""What was observed, in the form that the solvers read."""

from collections.abc import Hashable
from dataclasses import dataclass

from dmpviz.base.arrays import Flags, Floats
from dmpviz.base.errors import InputError
from dmpviz.solvers.problem import Problem


class ImpossibleError(InputError):
    """The observations are proven to have no chance under the model, whatever its free rates."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """Observations of one or more outbreaks of a problem, whose own start is replaced by ``start``.

    ``chance[run, t, node, state]`` is the chance of what was seen of the node at time t, if it was
    in that state: 1 where nothing was seen, and 0 where the state is ruled out. For a one-way model
    that says everything. Where rules lead back, ``no_entry`` also marks the states that the node
    did not enter at t, though it may have stayed in them.

    With ``has_unknown_source``, ``start`` has everyone in the first state, and exactly one node
    that is not immune starts in the spreading state instead, each with the same chance.
    """

    problem: Problem
    start: Floats  # (runs, nodes, states)
    chance: Floats  # (runs, steps + 1, nodes, states)
    no_entry: Flags  # the same shape
    has_unknown_source: bool = False
    runs: tuple[Hashable, ...] = (0,)  # their labels

    @property
    def start_states(self) -> Flags:
        """(runs, nodes, states): those that a node may start in, before any observation."""
        problem, starts = self.problem, self.start > 0
        if self.has_unknown_source:
            spreading = problem.states.index(problem.model.spreading_state)
            starts[:, problem.not_immune, spreading] = True
        return starts
