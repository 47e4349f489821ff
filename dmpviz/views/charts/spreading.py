"""The plots of the lessons on spreading itself."""

from collections.abc import Mapping, Sequence

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.views.palette import NEUTRAL, SERIES, TOO_HIGH, state_colours
from dmpviz.views.plot import Axis, Curve, Plot

_ILL = state_colours("SI")[1]
PAIR_COLOURS = SERIES[0], SERIES[4]


def tipping_chart(
    rates: Sequence[float], shares: Floats, tried: Sequence[int], threshold: float | None
) -> Plot:
    """Only the ``tried`` points, until the ``threshold`` is shown too."""
    x, at = np.array(rates), list(tried)
    curves = [Curve("your tries", shares[at], _ILL, "dots", 11, x=x[at], tip="share reached")]
    marks = []
    if threshold is not None:
        curves.insert(0, Curve("every λ", shares, NEUTRAL, size=2, x=x))
        marks = [(threshold, f"predicted: λ = {threshold:.3f}", TOO_HIGH)]
    axes = Axis("λ · spreading", -0.01, x[-1] + 0.01), Axis("share reached", -0.05, 1.05)
    return Plot(*axes, curves, marks)


def herd_chart(
    percents: Sequence[int], shares: Mapping[str, Floats], way: str, percent: int
) -> Plot:
    x = np.array(percents, dtype=np.float64)
    curves = [
        Curve(name, values, colour, size=3, x=x)
        for (name, values), colour in zip(shares.items(), (SERIES[3], SERIES[1]), strict=True)
    ]
    here = [percents.index(percent)]
    now = Curve("", shares[way][here], _ILL, "dots", 13, x=x[here], tip="on show")
    axes = (
        Axis("vaccinated, in % of all nodes", -1, x[-1] + 1),
        Axis("share of the rest ill", -0.05, 1.05),
    )
    return Plot(*axes, [*curves, now])


def course_chart(shares: Mapping[str, Floats]) -> Plot:
    """Two outbreaks, each as its (times, states) shares in S, I and R."""
    curves = []
    for (name, each), colour in zip(shares.items(), PAIR_COLOURS, strict=True):
        curves.append(Curve(name, each[:, 1], colour, size=3.5))
        curves.append(Curve("", 1 - each[:, 0], colour, dash="6 5", tip=f"ever ill, {name}"))
    axes = Axis("time step t", 0, len(curves[0].y) - 1), Axis("share of the people", 0, 1.02)
    return Plot(*axes, curves, note="solid: ill now · dashed: ever ill")
