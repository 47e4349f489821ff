"""The pictures of the lesson on branched DMP."""

from collections.abc import Sequence
from itertools import count

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.solvers.problem import BRANCHED
from dmpviz.studies.lessons.early_luck import Twig
from dmpviz.views.charts.lessons import log_axis_over, ring
from dmpviz.views.palette import NEUTRAL, method_colour, state_colours
from dmpviz.views.plot import Axis, Curve, Plot
from dmpviz.views.plot.sketch import Label, Lines, Sketch

_COLOURS = dict(zip(("escapes", "infected", "recovers"), state_colours("SIR"), strict=True))
_ENDING_ROOM = 115


def twig_sketch(root: Twig) -> Sketch:
    """From left to right. A line's width is its weight."""
    rows, lines, labels = count(), list[Lines](), list[Label]()

    def draw(twig: Twig, depth: int) -> float:
        places = [draw(child, depth + 1) for child in twig.children]
        y = sum(places) / len(places) if places else next(rows)
        for child, place in zip(twig.children, places, strict=True):
            colour = _COLOURS.get(child.event.split()[-1], _COLOURS["infected"])
            path = [(depth, y), (depth, place), (depth + 1, place)]
            lines.append(Lines([path], colour, 1.5 + 8 * child.weight))
            labels.append(Label((depth, place), [child.event], (6, -8 - 4 * child.weight), "start"))
        if not places:
            labels.append(Label((depth, y), [f"{twig.weight:.1%} {twig.ending}"], (5, 0), "start"))
        return y

    draw(root, 0 if root.children else 1)
    if not root.children:
        lines.append(Lines([[(0, 0), (1, 0)]], NEUTRAL, 9.5))
        labels.append(
            Label((0, 0), ["no fork: all outbreaks are averaged at once"], (6, -14), "start")
        )
    corners = (0, -0.5), (max(1, *(label.place[0] for label in labels)), next(rows) - 0.8)
    return Sketch("The tree of the first branches", corners, lines, labels, room=_ENDING_ROOM)


def error_by_branches(counts: Sequence[int], errors: Floats, floor: float, chosen: int) -> Plot:
    x, colour = np.array(counts), method_colour(BRANCHED)
    curves = [
        Curve("noise floor", np.full(len(x), floor), NEUTRAL, "area", x=x),
        Curve("branched DMP, at its worst time", errors, colour, size=3, x=x),
        Curve("", errors, colour, "dots", 7, x=x),
        ring(chosen, errors[counts.index(chosen)]),
    ]
    height = Axis("mean error in P(S)", 0, 1.12 * float(errors.max()))
    return Plot(log_axis_over("branches (1 is plain DMP)", counts), height, curves)
