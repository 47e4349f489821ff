"""The one entry for everything that can stand for a network."""

from typing import TypeAlias

import networkx as nx

from dmpviz.checks import look_up, shown
from dmpviz.errors import InputError
from dmpviz.networks.bundled import BUNDLED
from dmpviz.networks.convert import from_networkx
from dmpviz.networks.network import Network

NetworkLike: TypeAlias = Network | nx.Graph | str


def load_network(source: NetworkLike, directed: bool | None = None) -> Network:
    """A network from ``"karate"``, ``"facebook-like"`` or a networkx ``Graph`` or ``DiGraph``.

    With ``directed=None`` a graph keeps its kind and the bundled networks are undirected.
    In a directed network, u → v means that u acts on v.

    >>> load_network("facebook-like", directed=True)
    <Network: 1,899 nodes, 20,296 directed edges>
    """
    if directed is not None and not isinstance(directed, bool):
        raise InputError(f"directed must be True, False or None, not {shown(directed)}.")
    if isinstance(source, Network):
        if directed in (None, source.directed):
            return source
        source = source.to_networkx()
    if isinstance(source, nx.Graph):
        return from_networkx(source, directed)
    if isinstance(source, str):
        return look_up("network", source, BUNDLED).load(bool(directed))
    raise InputError(
        f"A network must be a networkx graph or one of {', '.join(BUNDLED)}, not {shown(source)}."
    )
