"""Choosing a share of the nodes to be immune."""

from collections.abc import Sequence

import numpy as np

from dmpviz.base.arrays import Ints
from dmpviz.base.checks import generator, look_up, real_number

IMMUNE_PICKS = {"random": "Random", "hubs": "Hubs"}


def pick_immune(
    degree: Ints,
    share: float,
    by: str,
    spared: Sequence[int],
    rng: int | np.random.Generator | None,
) -> Ints:
    """The nearest whole number of all nodes, or all but the ``spared``. With one seed, a larger
    share holds every smaller one."""
    count = int(real_number("The share immune", share, 0, 1) * len(degree) + 0.5)
    look_up("way to pick the immune,", by, IMMUNE_PICKS)
    if by == "hubs":
        order = np.argsort(-degree, kind="stable")
    else:
        order = generator(rng).permutation(len(degree))
    return order[~np.isin(order, spared)][:count]
