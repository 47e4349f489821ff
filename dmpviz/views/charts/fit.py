"""The plots of the Fit page."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.studies.fit.check import BAND, Check
from dmpviz.views.palette import NEUTRAL, SERIES, TOO_HIGH, state_colours
from dmpviz.views.plot import Axis, Curve, Plot


def band_chart(check: Check, states: Sequence[str], guess: Check | None = None) -> Plot:
    """The observed counts in the model's bands. With a ``guess``, that model is the fitted one."""
    colours, curves = dict(zip(states, state_colours(states), strict=True)), []
    for count in check.counts:
        colour, steps = colours[count.state], np.arange(len(count.observed), dtype=np.float64)
        has_band, is_seen = np.isfinite(count.high), np.isfinite(count.observed)
        band: dict[str, Any] = {
            "x": steps[has_band],
            "floor": count.low[has_band],
            "tip": "top of the band",
        }
        curves.append(Curve("", count.high[has_band], colour, "area", **band))
        curves.append(
            Curve(count.title, count.observed[is_seen], colour, "dots", 8, x=steps[is_seen])
        )
    for place, count in enumerate(guess.counts if guess else ()):
        at = np.flatnonzero(np.isfinite(count.middle))
        name = "your sliders" * (place == 0)
        line: dict[str, Any] = {
            "dash": "6 5",
            "x": at.astype(np.float64),
            "tip": f"your sliders, {count.title}",
        }
        curves.append(Curve(name, count.middle[at], colours[count.state], size=2, **line))
    # A scale that follows the observations alone stays still during a drag.
    top = 1.45 * max((float(np.nanmax(c.observed)) for c in check.counts), default=0) + 1
    last = max((len(count.observed) - 1 for count in check.counts), default=1)
    axes = Axis("time step t", 0, max(last, 1), whole=True), Axis("nodes", 0, top, whole=True)
    return Plot(*axes, curves, note=f"band: {BAND:.0%} of runs", follows_time=True)


def rate_chart(
    title: str,
    curve: tuple[Floats, Floats],
    interval: tuple[float, float],
    is_sampled: bool,
    truth: float | None,
    guess: float,
) -> Plot:
    """The likelihood or the posterior of one rate, shaded over its interval."""
    (values, heights), (low, high) = curve, interval
    inside = np.union1d(values[(low <= values) & (values <= high)], interval)
    curves = [
        Curve("", np.interp(inside, values, heights), SERIES[0], "area", x=inside, tip="height"),
        Curve("", heights, SERIES[0], x=values, tip="height"),
    ]
    ends = [values[0], values[-1], *([] if truth is None else [truth])]
    rim = 0.02 * (max(ends) - min(ends))
    axis = Axis(title, min(ends) - rim, max(ends) + rim)
    marks = [] if truth is None else [(truth, "truth", TOO_HIGH)]
    marks += [(guess, "you", NEUTRAL)] * bool(axis.low <= guess <= axis.high)
    return Plot(axis, Axis("posterior" if is_sampled else "likelihood", 0, 1.35), curves, marks)
