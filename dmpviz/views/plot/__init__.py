"""A small SVG chart that redraws in a millisecond, and adds little to an offline page.

A plot is plain data. Its words are only ever drawn as text.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np

from dmpviz.base.arrays import Floats

SCRIPT, STYLE = (
    Path(__file__).with_name(f"plot.{kind}").read_text(encoding="utf-8") for kind in ("js", "css")
)


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    log: bool = False  # then low and high are powers of ten, and smaller values rest on low
    whole: bool = False  # ticks at whole numbers only
    ticks: Sequence[tuple[float, str]] = ()  # places and their words, in place of round numbers


@dataclass(frozen=True)
class Curve:
    name: str  # in the legend, unless it is empty, and otherwise in the tip
    y: Floats
    colour: str
    kind: Literal["line", "dots", "rings", "area", "bars"] = "line"
    size: float = 2.5  # a line's width, a dot's diameter, or a bar's width along x
    dash: str = ""
    x: Floats | None = None  # 0, 1, 2, … if None
    bars: Floats | None = None  # the half lengths of error bars
    tip: str = ""
    floor: Floats | None = None  # the lower edge of an area, if that is not the axis


@dataclass(frozen=True)
class Plot:
    x: Axis
    y: Axis
    curves: Sequence[Curve]
    marks: Sequence[tuple[float, str, str]] = ()  # upright lines: their place, words and colour
    note: str = ""
    follows_time: bool = False
    # For a dot a node: its ``labels``, and the ``token``, ``state`` and ``stride`` by which a
    # player moves the dots to its own step.
    nodes: dict[str, Any] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        curves = [{k: _plain(v) for k, v in vars(curve).items()} for curve in self.curves]
        return vars(self) | {"x": vars(self.x), "y": vars(self.y), "curves": curves}


def _plain(value: object) -> object:
    if not isinstance(value, np.ndarray):
        return value
    return [float(f"{number:.5g}") if math.isfinite(number) else None for number in value.tolist()]
