"""What every solver returns."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.checks import look_up


@dataclass(frozen=True, eq=False, repr=False)
class Marginals:
    """Each node's probability of each state at each time.

    ``probabilities`` has the shape (steps + 1, nodes, states), and ``result["S"]`` is the
    (steps + 1, nodes) slice of one state.

    Monte Carlo also gives ``runs``, and in ``share_stderr`` the (steps + 1, states) standard
    error of the mean over nodes. ``sizes[n]`` counts its runs that reached exactly n nodes, sources
    included.

    ``error_bound`` is 0 unless the RFIM solver had to round
    unequal couplings; no probability is then further than this from DMP's unrounded value.
    """

    probabilities: Floats
    nodes: tuple[Hashable, ...]
    states: tuple[str, ...]
    runs: int | None = None
    share_stderr: Floats | None = None
    error_bound: float = 0.0
    method: str | None = None  # as given to `solve`
    sizes: Ints | None = None
    is_settled: bool = False  # nothing moves after its last step

    @property
    def steps(self) -> int:
        return len(self.probabilities) - 1

    @property
    def stderr(self) -> Floats | None:
        """The standard error of each probability, or None if nothing was sampled."""
        if self.runs is None:
            return None
        return np.sqrt(self.probabilities * (1 - self.probabilities) / self.runs)

    def __iter__(self) -> Iterator[str]:
        return iter(self.states)

    def __getitem__(self, state: str) -> Floats:
        columns = {name: column for column, name in enumerate(self.states)}
        return self.probabilities[:, :, look_up("state", state, columns)]

    def to_frame(self) -> pd.DataFrame:
        """A row for each ``t``, ``node`` and ``state``: ``probability``, and ``stderr`` if any."""
        t, node, state = np.indices(self.probabilities.shape).reshape(3, -1)
        frame = pd.DataFrame(
            {
                "t": t,
                "node": pd.Series(self.nodes).array.take(node),
                "state": pd.Series(self.states).array.take(state),
                "probability": self.probabilities.ravel(),
            }
        )
        if (stderr := self.stderr) is not None:
            frame["stderr"] = stderr.ravel()
        return frame

    def __repr__(self) -> str:
        runs = f", {self.runs:,} runs" if self.runs else ""
        rounding = f", error bound {self.error_bound:.2g}" if self.error_bound else ""
        return (
            f"<Marginals: {self.steps} steps, {len(self.nodes):,} nodes, "
            f"states {', '.join(self.states)}{runs}{rounding}>"
        )
