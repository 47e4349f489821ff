"""The two real networks of the paper. Their origin is recorded in data/README.md."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import networkx as nx
import numpy as np

from dmpviz.arrays import Floats
from dmpviz.networks.convert import from_networkx
from dmpviz.networks.network import Network
from dmpviz.parameters import Parameter
from dmpviz.paths import DATA

MESSAGES_FILE = DATA / "facebook-like.csv.gz"


@dataclass(frozen=True)
class Bundled:
    title: str
    summary: str
    load: Callable[[bool], Network]
    has_directions: bool
    parameters: tuple[Parameter, ...] = ()


@cache
def _karate(directed: bool) -> Network:
    return from_networkx(nx.karate_club_graph(), directed)


@cache
def _facebook_like(directed: bool) -> Network:
    pairs = np.loadtxt(MESSAGES_FILE, dtype=np.int64, delimiter=",", skiprows=1, usecols=(0, 1))
    size = int(pairs.max())
    pairs = pairs - 1 if directed else np.sort(pairs - 1, axis=1)
    keys, messages = np.unique(pairs[:, 0] * size + pairs[:, 1], return_counts=True)
    edges = np.column_stack(np.divmod(keys, size))
    return Network(range(1, size + 1), edges, directed, None, {"messages": messages.tolist()})


BUNDLED = {
    "karate": Bundled(
        "Karate club",
        "Friendships in a university karate club (Zachary, 1977).",
        _karate,
        has_directions=False,
    ),
    "facebook-like": Bundled(
        "Facebook-like network",
        "Who wrote to whom in an online student community "
        "(Opsahl and Panzarasa, 2009; Panzarasa, Opsahl and Carley, 2009).",
        _facebook_like,
        has_directions=True,
    ),
}


def bundled_layout(name: str) -> Floats:
    return np.loadtxt(DATA / f"{name}.layout.csv", delimiter=",", skiprows=1, usecols=(1, 2))
