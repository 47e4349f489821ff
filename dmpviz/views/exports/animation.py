"""A result on its network: for a notebook to show, and to be saved in any of five formats."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from dmpviz.base.checks import look_up, shown
from dmpviz.base.errors import InputError
from dmpviz.base.writing import check_writable, write_whole
from dmpviz.networks import layout as layouts
from dmpviz.networks.layout.rings import Places, coordinates
from dmpviz.networks.network import Network
from dmpviz.reading.load import NetworkLike, PathLike, load_network
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.studies.accuracy.comparison import paired_frame
from dmpviz.views.exports import gephi
from dmpviz.views.exports.csv_table import to_csv
from dmpviz.views.player import as_iframe, check_drawable, offline_page, player_data
from dmpviz.views.player.of_scenario import places_in

MEDIA_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "gif": "image/gif",
    "gexf": "application/xml",
    "graphml": "application/xml",
}


def animate(
    network: NetworkLike,
    result: Marginals,
    sampled: Marginals | None = None,
    *,
    title: str = "dmpviz",
    layout: str = "usual",
) -> "Animation":
    """The player for ``result``, with Monte Carlo beside it if ``sampled`` is given.

    As the last line of a Jupyter cell, it plays there. ``save`` writes it to a file.
    ``layout="rings"`` places the nodes by their distance from those that start.

    >>> from dmpviz import SIR, solve
    >>> animate("karate", solve("karate", SIR(0.3, 0.2), sources=[0]))
    <Animation: 34 nodes, 10 steps>
    """
    network = load_network(network)
    for given in (result,) if sampled is None else (result, sampled):
        if not isinstance(given, Marginals):
            raise InputError(f"animate takes a solver's result, not {shown(given)}.")
        if given.nodes != network.nodes:
            raise InputError("The result is for other nodes than the network's.")
        if (given.states, given.steps) != (result.states, result.steps):
            raise InputError("The two results differ in their states or steps.")
    started = np.flatnonzero(result.probabilities[0, :, 0] == 0).tolist()
    look_up("layout", layout, layouts.LAYOUTS)

    def find_places() -> Places:
        return layouts.arranged(layout, network, started, layouts.layout(network))

    return Animation(network, find_places, result, sampled, started, str(title))


def animation_of(scenario: Scenario, result: Marginals, sampled: Marginals | None) -> "Animation":
    named, entry = scenario.load(), scenario.entry
    title = scenario.caption()
    sources = scenario.source_indices()
    return Animation(
        named.network, lambda: places_in(scenario), result, sampled, sources, title, entry.meanings
    )


@dataclass(frozen=True, eq=False, repr=False)
class Animation:
    """Get one from `animate`. Only ``save`` is public."""

    network: Network
    find_places: Callable[[], Places]  # not called for a table, which needs no layout
    result: Marginals
    sampled: Marginals | None
    sources: Sequence[int]
    title: str
    meanings: Mapping[str, str] = field(default_factory=dict)

    def save(self, path: PathLike, *, overwrite: bool = False) -> None:
        """By the file's ending: the player as ``.html`` or ``.gif``, or the marginals as ``.csv``,
        ``.gexf`` or ``.graphml``."""
        target = Path(path)
        kind = target.suffix.lower().removeprefix(".")
        look_up("file ending", kind, MEDIA_TYPES)
        check_writable(target, overwrite, "overwrite=True")
        write_whole(target, self.render(kind))

    def check(self, kind: str) -> None:
        """Raises `LimitError` if the result is too large for this format."""
        if kind in ("gexf", "graphml"):
            gephi.check_size(self.network, self._by_prefix())
        elif kind != "csv":
            check_drawable(self.network, self.result.steps, len(self.result.states))

    def render(self, kind: str) -> str | bytes:
        self.check(kind)
        if kind == "csv":
            frame = paired_frame(self.result, self.sampled)
            return to_csv(frame.rename(columns={"dmp": "probability"}))
        if kind == "html":
            return self._page
        if kind == "gif":
            from dmpviz.views.exports.gif import to_gif

            return to_gif(self.network, self._places, self.result, self.sources, self.meanings)
        write = gephi.to_gexf if kind == "gexf" else gephi.to_graphml
        return write(self.network, coordinates(self._places), self._by_prefix())

    def _by_prefix(self) -> dict[str, Marginals]:
        return {"P": self.result} | ({} if self.sampled is None else {"MC": self.sampled})

    @cached_property
    def _places(self) -> Places:
        return self.find_places()

    @property
    def _page(self) -> str:
        results = self.result, self.sampled
        data = player_data(self.network, self._places, *results, self.sources, self.meanings)
        return offline_page(data, self.title)

    def _repr_html_(self) -> str:
        self.check("html")
        return as_iframe(self._page, height=620)

    def __repr__(self) -> str:
        return f"<Animation: {len(self.network.nodes):,} nodes, {self.result.steps} steps>"
