"""A picture with no axes, which redraws in place as a plot does.

Places are in the picture's own units, with y downwards. Sizes and shifts are in pixels.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

SCRIPT = Path(__file__).with_name("sketch.js").read_text(encoding="utf-8")

Place = Sequence[float]


@dataclass(frozen=True)
class Lines:
    paths: Sequence[Sequence[Place]]
    colour: str
    width: float


@dataclass(frozen=True)
class Discs:
    """The nodes of a small network, each coloured by a value from 0 to ``top``."""

    places: Sequence[Place]
    names: Sequence[str]  # written on discs that are large enough
    values: Sequence[float]
    title: str
    top: float
    ramp: Sequence[str]  # as #RRGGBB
    size: float
    ringed: Sequence[int] = ()


@dataclass(frozen=True)
class Arrow:
    """From the rim of one disc to the rim of another."""

    start: int
    end: int
    colour: str


@dataclass(frozen=True)
class Label:
    place: Place
    lines: Sequence[str]
    shift: Place = (0, 0)
    anchor: Literal["start", "middle"] = "middle"
    box: tuple[str, str] | None = None  # the colours of a box behind it, and of the words


@dataclass(frozen=True)
class Sketch:
    title: str  # for a screen reader
    corners: tuple[Place, Place]
    lines: Sequence[Lines]
    labels: Sequence[Label] = ()
    discs: Discs | None = None
    arrows: Sequence[Arrow] = ()
    room: float = 0  # at the right, for labels

    def to_json(self) -> dict[str, Any]:
        parts = {
            name: list(map(vars, getattr(self, name))) for name in ("lines", "labels", "arrows")
        }
        return vars(self) | parts | {"discs": self.discs and vars(self.discs)}
