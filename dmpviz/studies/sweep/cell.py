"""What is kept of one point of a grid."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.models.catalogue import Model
from dmpviz.models.rules import leads_back
from dmpviz.solvers.marginals import Marginals
from dmpviz.studies.accuracy.verdict import Verdict


@dataclass(frozen=True)
class Cell:
    arrays: Mapping[str, Floats] = field(default_factory=dict)  # of `summary`, or of `run_sizes`
    states: tuple[str, ...] = ()
    unreached: tuple[str, ...] = ()  # none where rules lead back, since no state then tells
    missing: str = ""  # why it could not be solved
    verdict: Verdict | None = None  # where it was checked

    @classmethod
    def of(
        cls, model: Model, arrays: Mapping[str, Floats], verdict: Verdict | None = None
    ) -> "Cell":
        states, reached = tuple(model.states), model.reached_states
        unreached = () if leads_back(model) else tuple(s for s in states if s not in reached)
        return cls(arrays, states, unreached, verdict=verdict)

    @property
    def size(self) -> int:
        """In bytes."""
        return sum(values.nbytes for values in self.arrays.values())

    @property
    def error(self) -> float:
        return float(self.arrays["mean_error"].max())


def run_sizes(sampled: Marginals) -> dict[str, Floats]:
    """Each share of the nodes that a run reached, and how many runs did."""
    counts = np.asarray(sampled.sizes)
    found = np.flatnonzero(counts)
    return {"shares": found / len(sampled.nodes), "runs": counts[found].astype(np.float64)}
