"""A made-up town, in which people meet at home, at school and at work."""

import math

import numpy as np

from dmpviz.base.arrays import Flags
from dmpviz.networks.columns import Columns
from dmpviz.networks.layers import cliques
from dmpviz.networks.network import Network

# The chances of 0, 1, 2, … in a household. They are plausible, and describe no real place.
_ADULTS, _CHILDREN = (0, 0.3, 0.7), (0.45, 0.2, 0.25, 0.1)
_IN_WORK = 0.8  # of the adults


def town(nodes: int, school_size: int, workplace_size: int, seed: int) -> Network:
    """Each layer is made of cliques, and the node column of its name says who is in which."""
    rng = np.random.default_rng(seed)
    adults, children = (rng.choice(len(p), nodes, p=p) for p in (_ADULTS, _CHILDREN))
    home = np.repeat(np.arange(nodes), adults + children)[:nodes]
    is_child = np.arange(nodes) - np.searchsorted(home, home) >= adults[home]
    works = ~is_child & (rng.random(nodes) < _IN_WORK)
    groups: Columns = {
        "household": [f"H{number + 1}" for number in home],
        "school": _dealt(is_child, school_size, "S", rng),
        "workplace": _dealt(works, workplace_size, "W", rng),
    }
    edges, layers = cliques(groups, math.inf)
    return Network(range(nodes), edges, False, groups, layers=layers)


def _dealt(attends: Flags, size: int, letter: str, rng: np.random.Generator) -> list[str | None]:
    """At random, into the fewest even groups of at most ``size``."""
    members = rng.permutation(np.flatnonzero(attends)).tolist()
    count = math.ceil(len(members) / size)
    group = {node: f"{letter}{at % count + 1}" for at, node in enumerate(members)}
    return [group.get(node) for node in range(len(attends))]
