"""What `infer` returns."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Floats
from dmpviz.solvers.marginals import Marginals


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Inference(Marginals):
    """`Marginals` given the observations. ``method`` is the one that was taken.

    ``note`` says in a sentence or two why the result ``is_reliable``, or why not. Belief
    propagation also says whether it ``converged``. Sampling has a ``stderr`` for each probability,
    from how far its independent populations differ, and ``spread`` is the largest.
    """

    is_reliable: bool
    note: str
    converged: bool | None = None
    errors: Floats | None = None

    @property
    def stderr(self) -> Floats | None:
        return self.errors

    @property
    def spread(self) -> float | None:
        return None if self.errors is None else float(self.errors.max())

    @property
    def source_odds(self) -> Floats:
        """For each node, the chance that it started past the first state."""
        return np.asarray(self.probabilities[0, :, 1:].sum(axis=1))

    @property
    def suspects(self) -> pd.DataFrame:
        """The ``node`` and its ``probability``, for all `source_odds` above 0, best first."""
        odds = pd.DataFrame({"node": pd.Series(self.nodes), "probability": self.source_odds})
        best = odds[odds.probability > 0].sort_values("probability", ascending=False, kind="stable")
        return best.reset_index(drop=True)

    @property
    def front_runners(self) -> list[Hashable]:
        """The likeliest source, and those that the sampler's noise cannot tell from it."""
        odds, best = self.source_odds, int(self.source_odds.argmax())
        noise = np.zeros_like(odds) if self.errors is None else self.errors[0, :, 0]
        is_level = odds[best] - odds <= 3 * (noise + noise[best]) + 1e-9
        return [self.nodes[node] for node in np.argsort(-odds, kind="stable") if is_level[node]]

    def __repr__(self) -> str:
        size = f"{self.steps} steps, {len(self.nodes):,} nodes, states {', '.join(self.states)}"
        return f"<Inference: {size}, by {self.method}{', NOT reliable' * (not self.is_reliable)}>"


def stand_ins(odds: Floats, count: int) -> dict[int, float]:
    """At most so many nodes, with shares that stand for all the odds: evenly spaced draws."""
    drawn = np.searchsorted(odds.cumsum(), (np.arange(count) + 0.5) / count)
    nodes, counts = np.unique(drawn, return_counts=True)
    return dict(zip(nodes.tolist(), (counts / count).tolist(), strict=True))
