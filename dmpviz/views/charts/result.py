"""Plots of one result. A solver is always a line, and Monte Carlo dots with error bars."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import short_name
from dmpviz.studies.accuracy.comparison import error_arrays
from dmpviz.views.palette import ERROR_BAR_SIGMAS, NEUTRAL, state_colours
from dmpviz.views.plot import Axis, Curve, Plot

_MAX_NODES_WITH_BARS, _MAX_POINTS, _MOST_BARS = 300, 5000, 50
_DASHED, _DOTTED, _DASH_DOTTED = "7 5", "2 3", "8 3 2 3"
_NOTHING = np.zeros(0)  # for a curve that is only an entry of the legend


@dataclass(frozen=True)
class Overlay:
    """Another result laid over a chart: in one state with a ``colour``, and otherwise in all."""

    name: str
    result: Marginals
    sampled: Marginals | None
    colour: str | None = None

    def curve(self, name: str, y: Floats, state_colour: str, tip: str = "") -> Curve:
        if self.colour:
            return Curve(name, y, self.colour, size=2.2, dash=_DASH_DOTTED, tip=tip)
        return Curve(name, y, state_colour, size=2, dash=_DASHED, tip=tip)


@dataclass(frozen=True)
class Extras:
    state: str = ""  # the one that coloured overlays show
    overlays: Sequence[Overlay] = ()
    marks: Mapping[int, str] = field(default_factory=dict)  # words for a step


_NO_EXTRAS = Extras()


def _over_time(steps: int, y: Axis, curves: list[Curve], extras: Extras, note: str = "") -> Plot:
    steps = max([steps, *(overlay.result.steps for overlay in extras.overlays)])
    end = max(steps, 1)
    marks = [(t, words, NEUTRAL) for t, words in sorted(extras.marks.items()) if t <= steps]
    x = Axis("time step t", -0.03 * end, 1.03 * end, whole=True)
    return Plot(x, y, curves, marks, note, follows_time=True)


def error_chart(
    dmp: Marginals, sampled: Marginals, state: str, extras: Extras = _NO_EXTRAS
) -> Plot:
    """Mean and worst error over nodes, above the noise floor, on a logarithmic axis."""
    column = dmp.states.index(state)
    errors = {name: values[:, column] for name, values in error_arrays(dmp, sampled).items()}
    colour = state_colours(dmp.states)[column]
    curves = [
        Curve("mean", errors["mean_error"], colour, size=3, tip="mean over nodes"),
        Curve("worst node", errors["max_error"], colour, size=1.5, dash=_DOTTED),
        Curve("noise floor", errors["noise_floor"], NEUTRAL, "area"),
    ]
    for overlay in extras.overlays:
        if overlay.sampled is not None and state in overlay.result.states:
            error = np.abs(overlay.result[state] - overlay.sampled[state]).mean(axis=1)
            curves.append(overlay.curve(overlay.name, error, colour))
    # The axis ends a little below the noise.
    lowest = math.floor(math.log10(0.05 / math.sqrt(sampled.runs or 1e6)) - 0.1)
    return _over_time(dmp.steps, Axis(f"error in P({state})", lowest, 0, log=True), curves, extras)


def share_chart(dmp: Marginals, sampled: Marginals | None, extras: Extras = _NO_EXTRAS) -> Plot:
    """The expected share of nodes in each state."""
    points = None
    if sampled is not None and sampled.share_stderr is not None:
        points = shares(sampled), sampled.share_stderr
    return _state_curves("share of nodes", dmp, shares, points, extras)


def shares(result: Marginals) -> Floats:
    return np.asarray(np.ones(len(result.nodes)) @ result.probabilities / len(result.nodes))


def node_chart(
    dmp: Marginals, sampled: Marginals | None, node: int, extras: Extras = _NO_EXTRAS
) -> Plot:
    """The probabilities of the node with this index."""
    label, points = dmp.nodes[node], None
    if sampled is not None and sampled.runs:
        p = sampled.probabilities[:, node]
        points = p, np.sqrt(p * (1 - p) / sampled.runs)

    def curves(result: Marginals) -> Floats | None:
        return result.probabilities[:, result.nodes.index(label)] if label in result.nodes else None

    name = str(label) if len(str(label)) <= 20 else f"{str(label)[:19]}…"
    title = f"probability, node {name}" if len(name) <= 8 else f"P, {name}"
    return _state_curves(title, dmp, curves, points, extras)


def _overlay_curves(
    overlay: Overlay, lines: Floats, state: str, known: Sequence[str]
) -> list[Curve]:
    states, curves = overlay.result.states, []
    for name, y, colour in zip(states, lines.T, state_colours(states), strict=True):
        if overlay.colour is None or name == state:
            tip = f"{name}, {overlay.name}"
            is_listed = overlay.colour is not None or name not in known
            curves.append(overlay.curve(tip * is_listed, y, colour, tip))
    if overlay.colour is None:  # one grey entry in the legend stands for all its states
        curves.append(overlay.curve(overlay.name, _NOTHING, NEUTRAL))
    return curves


def _state_curves(
    y_title: str,
    dmp: Marginals,
    lines_of: Callable[[Marginals], Floats | None],
    points: tuple[Floats, Floats] | None,
    extras: Extras,
) -> Plot:
    lines, method, curves = np.asarray(lines_of(dmp)), short_name(dmp), []
    for at, (state, colour) in enumerate(zip(dmp.states, state_colours(dmp.states), strict=True)):
        curves.append(Curve(state, lines[:, at], colour, tip=f"{state}, {method}"))
        if points is not None:
            y, bars = points[0][:, at], ERROR_BAR_SIGMAS * points[1][:, at]
            size = 7 if len(lines) <= 40 else 4
            curves.append(Curve("", y, colour, "dots", size, bars=bars, tip=f"{state}, MC"))
    for overlay in extras.overlays:
        if (other := lines_of(overlay.result)) is not None:
            curves += _overlay_curves(overlay, other, extras.state, dmp.states)
    note = f"line: {method}" + " · dots: MC" * (points is not None)
    return _over_time(len(lines) - 1, Axis(y_title, -0.04, 1.04), curves, extras, note)


def scatter_chart(dmp: Marginals, sampled: Marginals, state: str, token: str = "") -> Plot:
    """Each node's value against its Monte Carlo value, at the last step.

    A player that was given the same ``token`` moves the dots to its own step.
    """
    column, small = dmp.states.index(state), len(dmp.nodes) <= _MAX_NODES_WITH_BARS
    stride, method, bars = 1 + len(dmp.nodes) // _MAX_POINTS, short_name(dmp), None
    if small and (stderr := sampled.stderr) is not None:
        bars = ERROR_BAR_SIGMAS * stderr[-1, :, column]
    x, y = sampled[state][-1, ::stride], dmp[state][-1, ::stride]
    colour = state_colours(dmp.states)[column]
    dots = Curve("", y, colour, "dots", 8 if small else 4, x=x, bars=bars, tip=method)
    each = "a dot a node" if stride == 1 else f"one node in {stride:,}"
    nodes = {"labels": list(map(str, dmp.nodes[::stride])), "token": token, "state": column}
    return Plot(
        Axis(f"Monte Carlo, P({state})", -0.03, 1.03),
        Axis(f"{method}, P({state})", -0.04, 1.04),
        [dots],
        note=f"t = {{t}} · {each} · dashed: agreement",
        nodes=nodes | {"stride": stride, "step": dmp.steps},
    )


def sizes_chart(sampled: Marginals, means: Sequence[tuple[str, float, str]]) -> Plot:
    """How many nodes the runs reached. ``means`` has each solver's name, its mean and a colour."""
    sizes = np.asarray(sampled.sizes) / (sampled.runs or 1)
    top = math.ceil(max([np.flatnonzero(sizes)[-1], 5, *(mean for _, mean, _ in means)]))
    width = math.ceil((top + 1) / _MOST_BARS)
    heights = np.add.reduceat(sizes, np.arange(0, min(top + 1, len(sizes)), width))
    middles = width * np.arange(len(heights)) + (width - 1) / 2
    colour = state_colours(sampled.states)[min(1, len(sampled.states) - 1)]
    bars = Curve("Monte Carlo", heights, colour, "bars", width, x=middles, tip="share of runs")
    means = [*means, ("MC", float(sizes @ np.arange(len(sizes))), NEUTRAL)]
    return Plot(
        Axis("nodes reached", -width, middles[-1] + width, whole=True),
        Axis("share of runs", 0, 1.35 * float(heights.max())),
        [bars],
        [(mean, f"{name} {mean:,.1f}", line) for name, mean, line in means],
        "dashed: the means" + f" · {width} sizes a bar" * (width > 1),
    )
