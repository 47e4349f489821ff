"""The canvas player: its markup, style and script, and the data that it is sent once."""

import base64
import hashlib
import html
import json
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from string import Template
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.checks import capitalised
from dmpviz.base.errors import LimitError
from dmpviz.models.rules import leads_back
from dmpviz.networks.layout.rings import Places, Rings, coordinates
from dmpviz.networks.network import Network
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import short_name
from dmpviz.solvers.montecarlo.single_runs import NOBODY
from dmpviz.solvers.problem import Problem
from dmpviz.views import plotly_internals
from dmpviz.views.palette import (
    DOTS,
    ERROR_BAR_SIGMAS,
    TOO_HIGH,
    TOO_LOW,
    layer_colours,
    state_colours,
)

# Past these, a browser stutters, or waits too long for its data.
MAX_NODES, MAX_EDGES, MAX_VALUES = 25_000, 300_000, 5_000_000

# Joined into one module in this order, which spares a build step.
_SCRIPTS = (
    "data.js",
    "colours.js",
    "marks.js",
    "rings.js",
    "edges.js",
    "scene.js",
    "legend.js",
    "gestures.js",
    "follow.js",
    "outbreak.js",
    "editor.js",
    "tip.js",
    "player.js",
)
_LOAD = "const start = (player, data) => player.load(data);"
FULL_SCALE = 65535  # probabilities travel in 16 bits, finer than the four decimals shown


@cache
def asset(name: str) -> str:
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


def player_script() -> str:
    """Defines the class ``Player``."""
    return "\n".join([plotly_internals.SCRIPT, *map(asset, _SCRIPTS)])


def check_drawable(network: Network, steps: int = 0, states: int = 1) -> None:
    nodes, edges = len(network.nodes), len(network.edges)
    if nodes > MAX_NODES or edges > MAX_EDGES:
        raise LimitError(
            f"There is no picture, because the player draws up to {MAX_NODES:,} nodes and "
            f"{MAX_EDGES:,} edges, and this network has {nodes:,} and {edges:,}."
        )
    if steps > (most := MAX_VALUES // (nodes * states) - 1):
        raise LimitError(
            f"There is no picture, because the player holds {MAX_VALUES:,} probabilities, which "
            f"is {most:,} steps of this network.",
            {"steps": most},
        )


def shaded(network: Network, shades: Floats) -> Marginals:
    """A number from 0 to 1 for each node, as the result that ``ramp`` colours by."""
    return Marginals(np.column_stack([1 - shades, shades])[None], network.nodes, ("S", "I"))


def player_data(
    network: Network,
    places: Places,
    first: Marginals,
    second: Marginals | None,
    sources: Sequence[int] = (),
    meanings: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """Everything that the player draws, ready for JSON. The results are DMP and Monte Carlo.

    For other uses, these keys can be added or replaced:

    names     of the two results
    opens     "dmp", "other" or "both": the view until the visitor chooses one. None keeps it
    show      "dmp" or "both": fixes the view, and hides the menus
    ramp      [title, low, high]: colour by the last state alone, and say so in the legend
    marks     for each result: its ``sources``, ``crossed`` and ``hinted`` nodes, and ``badges``
              as [node, words] or [node, words, the step at which it stands out]
    picks     true makes every click report a ``source``, with its ``label`` and ``step``
    ringName, hintName  what the legend calls a source and a hinted node
    offersRings  true adds the button Rings, which reports ``rings``
    offersRuns  true adds "One outbreak" to the Show menu, which reports ``run``
    closed    for each step, a bit for each layer whose edges are then left out
    added     pairs of nodes, whose edges stand out
    edits     how many there are, where the network can be edited; each reports ``edit``
    refusal   a new ``number`` shows the ``words`` on why an edit was refused
    frame     the ``extent`` and ``size`` to lay out for, so that edits move nothing
    cue       a new ``number`` plays from the start, in the ``view`` "edit", "run" or ""
    seek      a new ``number`` moves the clock to ``step``
    unlisted  states that the legend leaves out
    tips      a line for each node, in place of its probabilities
    """
    graph = {
        "labels": [str(node) for node in network.nodes],
        "positions": pack(coordinates(places), "<f4"),
        "edges": pack(network.edges, "<u4"),
        "directed": network.directed,
    }
    if isinstance(places, Rings):
        graph["rings"] = {"borders": places.borders, "names": places.names, "row": places.row_depth}
    if layers := network.layers:
        colours = layer_colours(len(layers.names))
        graph["layers"] = {
            "names": layers.names,
            "colours": colours,
            "bits": pack(layers.bits, "<u4"),
        }
    return results_data(first, second) | {
        "graph": graph,
        "graphToken": _digest(str(graph)),
        "layoutToken": _digest(str(graph["positions"])),
        "states": list(first.states),
        "meanings": [(meanings or {}).get(state, "") for state in first.states],
        "colours": state_colours(first.states),
        "dots": DOTS,
        "signColours": [TOO_LOW, TOO_HIGH],
        "steps": first.steps,
        "names": [capitalised(short_name(first)), "Monte Carlo"],
        "sigmas": ERROR_BAR_SIGMAS,
        "marks": marks_data(network, sources),
        "contacts": contacts_data(network, first.steps),
    }


def results_data(first: Marginals, second: Marginals | None) -> dict[str, Any]:
    """The part of `player_data` that other rates change."""
    packed = [None if result is None else pack_probabilities(result) for result in (first, second)]
    runs = None if second is None else second.runs
    return {"token": _digest(str(packed)), "dmp": packed[0], "mc": packed[1], "runs": runs}


def marks_data(network: Network, sources: Sequence[int]) -> list[dict[str, list[int]]]:
    """The part of `player_data` that says who starts, and who is immune."""
    immune = [] if network.immune is None else np.flatnonzero(network.immune).tolist()
    return [{"sources": list(sources), "immune": immune}] * 2


def other_method(result: Marginals) -> dict[str, Any]:
    """To add to `player_data`: a third result for its Show menu."""
    return {"other": pack_probabilities(result), "otherName": capitalised(short_name(result))}


def one_run(problem: Problem, moves: Ints) -> dict[str, Any]:
    """To add to `player_data`: a single run, from the rows of `follow_runs`."""
    state, arrows = np.zeros((problem.steps + 1, len(problem.initial)), dtype=np.int64), []
    for _, t, node, new, by in moves.tolist():
        if by != NOBODY and state[t, node] == 0:
            arrows += [t, by, node, new]
        state[t:, node] = new
    packed = pack(FULL_SCALE * np.eye(len(problem.states))[state], "<u2")
    return {"run": {"states": packed, "arrows": arrows, "lasting": not leads_back(problem.model)}}


def contacts_data(network: Network, steps: int) -> dict[str, Any] | None:
    """The part of `player_data` that says which edges act in each step."""
    if (contacts := network.contacts) is None:
        return None
    first = np.searchsorted(contacts.step, np.arange(steps + 2))
    return {
        "first": first.tolist(),
        "edges": pack(contacts.edge[: first[-1]], "<u4"),
        "moments": [contacts.moment(step) for step in range(steps + 1)],
    }


def offline_page(
    data: Mapping[str, Any], title: str, style: str = "", body: str = "$player", script: str = _LOAD
) -> str:
    """One HTML file that asks for nothing else. As it stands it plays `player_data`.

    Another ``script`` defines ``start(player, data)``.
    """
    return Template(asset("page.html")).substitute(
        title=html.escape(title),
        style=asset("player.css"),
        more_style=style,
        body=Template(body).substitute(player=asset("player.html")),
        script=f"{player_script()}\n{script}",
        data=json.dumps(data).replace("<", "\\u003c"),  # a label must not end the script
    )


def as_iframe(page: str, height: int) -> str:
    return (
        f'<iframe srcdoc="{html.escape(page)}" sandbox="allow-scripts" allowfullscreen '
        f'title="Network player" style="width: 100%; height: {height}px; border: 0"></iframe>'
    )


def pack(values: ArrayLike, dtype: str) -> str:
    return base64.b64encode(np.asarray(values).astype(dtype).tobytes()).decode()


def pack_probabilities(result: Marginals) -> str:
    return pack(np.rint(result.probabilities * FULL_SCALE), "<u2")


def _digest(content: str) -> str:
    return hashlib.sha256(content.encode()).hexdigest()[:16]
