"""The real networks that come with the app. Their origin is recorded in data/README.md."""

from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import Protocol

import networkx as nx
import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter
from dmpviz.base.paths import DATA
from dmpviz.networks.contacts import Contacts
from dmpviz.networks.convert import from_networkx
from dmpviz.networks.network import Network

MESSAGES_FILE = DATA / "facebook-like.csv.gz"


class _Loader(Protocol):
    def __call__(
        self, directed: bool, step_length: float | None, start_time: str | None = None, /
    ) -> Network: ...


@dataclass(frozen=True)
class Bundled:
    title: str
    summary: str
    load: _Loader
    has_directions: bool
    has_times: bool = False
    parameters: tuple[Parameter, ...] = ()
    usual_source: str | None = None  # if not the first node


@cache
def _of_networkx(
    name: str, directed: bool, step_length: float | None, start_time: str | None = None
) -> Network:
    if step_length is not None:
        raise InputError(f"step_length does not apply: {name} has no times.")
    build = {"karate": nx.karate_club_graph, "les-miserables": nx.les_miserables_graph}[name]
    return from_networkx(build(), directed)


@lru_cache(maxsize=16)
def _facebook_like(
    directed: bool, step_length: float | None, start_time: str | None = None
) -> Network:
    rows = np.loadtxt(MESSAGES_FILE, dtype=np.int64, delimiter=",", skiprows=1)
    pairs, size = rows[:, :2] - 1, int(rows[:, :2].max())
    pairs = pairs if directed else np.sort(pairs, axis=1)
    keys, edge_of = np.unique(pairs[:, 0] * size + pairs[:, 1], return_inverse=True)
    edges, columns = np.column_stack(np.divmod(keys, size)), {"messages": np.bincount(edge_of)}
    contacts = None
    if step_length is not None:
        times = rows[:, 2].astype(np.float64)
        contacts = Contacts.cut(edge_of, times, step_length, dated=True, start_time=start_time)
    return Network(range(1, size + 1), edges, directed, None, columns, contacts)


BUNDLED = {
    "karate": Bundled(
        "Karate club",
        "Friendships in a university karate club (Zachary, 1977).",
        partial(_of_networkx, "karate"),
        has_directions=False,
    ),
    "les-miserables": Bundled(
        "Les Misérables",
        "Characters who meet in a chapter of Victor Hugo's novel (Knuth, 1993).",
        partial(_of_networkx, "les-miserables"),
        has_directions=False,
        usual_source="Valjean",
    ),
    "facebook-like": Bundled(
        "Facebook-like network",
        "Who wrote to whom in an online student community "
        "(Opsahl and Panzarasa, 2009; Panzarasa, Opsahl and Carley, 2009).",
        _facebook_like,
        has_directions=True,
        has_times=True,
    ),
}


def bundled_layout(name: str) -> Floats:
    return np.loadtxt(DATA / f"{name}.layout.csv", delimiter=",", skiprows=1, usecols=(1, 2))
