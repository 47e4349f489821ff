"""The plots of the lessons on the method."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dmpviz.base.arrays import Floats
from dmpviz.views.palette import (
    NEUTRAL,
    TOO_HIGH,
    method_colour,
    state_colours,
)
from dmpviz.views.plot import Axis, Curve, Plot

_BLUE, _ORANGE = state_colours(["S", "I"])
_TIMES = {
    1e-4: "0.1 ms",
    1e-3: "1 ms",
    1e-2: "10 ms",
    1e-1: "0.1 s",
    1: "a second",
    60: "a minute",
    3600: "an hour",
    86_400: "a day",
}
_LONGEST_POWER = 5.2  # of ten, in seconds


def ring(x: float, y: float) -> Curve:
    """Marks the point that the slider has chosen."""
    return Curve("", np.array([y]), _ORANGE, "rings", 16, x=np.array([x]))


def log_axis_over(title: str, stops: Sequence[int]) -> Axis:
    low, high = np.log10([stops[0], stops[-1]]).tolist()
    rim, ticks = (high - low) / 25, [(stop, f"{stop:,}") for stop in stops]
    return Axis(title, low - rim, high + rim, log=True, ticks=ticks)


def _error_axis(title: str) -> Axis:
    return Axis(
        title, -3.2, -0.2, log=True, ticks=[(each, f"{each}") for each in (1e-3, 0.01, 0.1)]
    )


def noise_chart(runs: Sequence[int], noise: Floats, chosen: int) -> Plot:
    x, roots = np.array(runs), np.sqrt(runs)
    curves = [
        Curve("1 / √runs", np.median(noise * roots) / roots, NEUTRAL, size=2, dash="7 6", x=x),
        Curve("measured", noise, _BLUE, "dots", 9, x=x),
        ring(chosen, noise[runs.index(chosen)]),
    ]
    return Plot(log_axis_over("runs", runs), _error_axis("noise in P(S)"), curves)


def echo_chart(
    x: ArrayLike, curves: Mapping[str, Any], titles: tuple[str, str], cavity: str
) -> Plot:
    at = np.asarray(x, dtype=np.float64)
    field, messages, exact = (np.asarray(curves[n]) for n in ("mean field", "cavity", "exact"))
    drawn = [
        Curve("mean field", field, method_colour("mean-field"), size=3, dash="8 6", x=at),
        Curve(cavity, messages, _BLUE, size=4, x=at),
        Curve("exact", exact, NEUTRAL, "dots", 8, x=at),
    ]
    rim = (at[-1] - at[0]) / 50
    return Plot(Axis(titles[0], at[0] - rim, at[-1] + rim), Axis(titles[1], -0.05, 1.05), drawn)


def error_curve(
    x: Sequence[int], errors: Floats, floors: Floats, axis: Axis, chosen: int, joined: bool = True
) -> Plot:
    """``chosen`` is a position in ``x``."""
    at, order = np.array(x), np.argsort(x, kind="stable")
    curves = [
        Curve("noise floor", floors[order], NEUTRAL, "area", x=at[order]),
        *[Curve("", errors, TOO_HIGH, size=2, x=at)] * joined,
        Curve("error", errors, TOO_HIGH, "dots", 7, x=at),
        ring(x[chosen], errors[chosen]),
    ]
    return Plot(axis, _error_axis("mean error in P(S)"), curves)


def cost_chart(seconds: Mapping[str, Mapping[int, float]], factor: int) -> Plot:
    """Past their last measurement, trajectories are carried on at ``factor`` a step."""
    styles = {
        "trajectories": ("whole trajectories", TOO_HIGH),
        "paper": ("DMP at the paper's cost", _ORANGE),
        "dmp": ("DMP, halving time" if "paper" in seconds else "DMP", _BLUE),
    }
    curves = []
    for method, times in seconds.items():
        (name, colour), (x, y) = styles[method], np.array(list(times.items())).T
        curves.append(Curve(name, y, colour, size=3, x=x, tip=f"{name}, in seconds"))
        curves.append(Curve("", y, colour, "dots", 8, x=x))
    last, taken = max(seconds["trajectories"].items())
    further = np.arange(last, 31)
    law = taken * float(factor) ** (further - last)
    fits, name = law < 10**_LONGEST_POWER, f"carried on, × {factor} a step"
    top = min(30, last + np.log(10**_LONGEST_POWER / taken) / np.log(factor))
    x, y = np.append(further[fits], top), np.append(law[fits], taken * factor ** (top - last))
    curves.append(Curve(name, y, TOO_HIGH, size=2, dash="7 6", x=x.round(2)))
    times_taken = Axis("time taken", -5.3, _LONGEST_POWER, log=True, ticks=list(_TIMES.items()))
    return Plot(Axis("number of steps T", 0, 31, whole=True), times_taken, curves)
