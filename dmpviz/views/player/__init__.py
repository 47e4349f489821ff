"""The canvas player: its markup, style and script, and the data that it is sent once."""

import base64
import hashlib
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dmpviz.arrays import Floats
from dmpviz.networks.network import Network
from dmpviz.solvers.marginals import Marginals
from dmpviz.views.charts import ERROR_BAR_SIGMAS
from dmpviz.views.palette import TOO_HIGH, TOO_LOW, state_colours

# Joined into one module in this order, which spares a build step.
_SCRIPTS = ("data.js", "colours.js", "scene.js", "gestures.js", "follow.js", "player.js")
_FULL_SCALE = 65535  # probabilities travel in 16 bits, finer than the four decimals shown


@cache
def asset(name: str) -> str:
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


def script() -> str:
    """Defines the class ``Player``."""
    return "\n".join(map(asset, _SCRIPTS))


def player_data(
    network: Network,
    positions: Floats,
    dmp: Marginals,
    sampled: Marginals | None,
    sources: Sequence[int] = (),
    meanings: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Everything that the player draws, ready for JSON."""
    graph = {
        "labels": [str(node) for node in network.nodes],
        "positions": _pack(positions, "<f4"),
        "edges": _pack(network.edges, "<u4"),
        "directed": network.directed,
    }
    first = _pack_probabilities(dmp)
    second = None if sampled is None else _pack_probabilities(sampled)
    return {
        "graph": graph,
        "graphToken": _digest(f"{graph['positions']}{graph['edges']}{network.directed}"),
        "layoutToken": _digest(str(graph["positions"])),
        "token": _digest(f"{first}{second}"),
        "states": list(dmp.states),
        "meanings": [(meanings or {}).get(state, "") for state in dmp.states],
        "colours": state_colours(dmp.states),
        "signColours": [TOO_LOW, TOO_HIGH],
        "steps": dmp.steps,
        "dmp": first,
        "mc": second,
        "runs": None if sampled is None else sampled.runs,
        "sigmas": ERROR_BAR_SIGMAS,
        "sources": list(sources),
    }


def _pack(values: ArrayLike, dtype: str) -> str:
    return base64.b64encode(np.asarray(values).astype(dtype).tobytes()).decode()


def _pack_probabilities(result: Marginals) -> str:
    return _pack(np.rint(result.probabilities * _FULL_SCALE), "<u2")


def _digest(content: str) -> str:
    return hashlib.sha256(content.encode()).hexdigest()[:16]
