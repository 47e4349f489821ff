"""The animation as a GIF for slides, drawn with Pillow so that it needs no browser."""

import io
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import TypeAlias

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from dmpviz.base.arrays import Floats, Ints
from dmpviz.networks.layout.rings import Places, Rings, coordinates
from dmpviz.networks.network import Network
from dmpviz.solvers.marginals import Marginals
from dmpviz.views.palette import DOTS, state_colours

Font: TypeAlias = ImageFont.FreeTypeFont | ImageFont.ImageFont

WIDTH, HEIGHT = 960, 640
_SCALE = 2  # drawn this much larger and then reduced, since Pillow does not smooth its shapes
_FOOTER, _MARGIN, _PIE_RADIUS, _DOT_RADIUS = 56, 34, 5, 1.3
_MOST_FRAMES, _STEP_MS, _LONGEST_MS, _REST_MS = 60, 660, 14_000, 1500
_INK, _BAND, _EDGE = "#1D2433", "#F0F1F3", (131, 139, 153)


@cache
def _font(size: int) -> Font:
    for name in (
        "DejaVuSans.ttf",
        "Arial.ttf",
        "arial.ttf",
    ):  # they have more letters than Pillow's
        with suppress(OSError):
            return ImageFont.truetype(name, size * _SCALE)
    return ImageFont.load_default(size * _SCALE)


def to_gif(
    network: Network,
    places: Places,
    result: Marginals,
    sources: Sequence[int] = (),
    meanings: Mapping[str, str] | None = None,
) -> bytes:
    painter = _Painter(network, places, result, sources, meanings or {})
    steps = result.steps
    count = min(steps * max(1, min(4, _MOST_FRAMES // max(steps, 1))), 2 * _MOST_FRAMES)
    frames = [painter.frame(time) for time in np.linspace(0, steps, count + 1)]
    # One palette for all frames, or colours would flicker.
    picks = frames[:: 1 + len(frames) // 6]
    sample = Image.fromarray(np.vstack([np.asarray(frame) for frame in [*picks, frames[-1]]]))
    palette = sample.quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    each = round(min(_STEP_MS * steps, _LONGEST_MS) / max(count, 1), -1)
    file = io.BytesIO()
    durations = [*[each] * count, _REST_MS] if rest else _REST_MS
    first.save(file, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
    return file.getvalue()


class _Painter:
    def __init__(
        self,
        network: Network,
        places: Places,
        result: Marginals,
        sources: Sequence[int],
        meanings: Mapping[str, str],
    ) -> None:
        self.network, self.result, self.sources, self.meanings = network, result, sources, meanings
        self.colours = np.array([ImageColor.getrgb(c) for c in state_colours(result.states)])
        room = np.array([WIDTH, HEIGHT - _FOOTER]) / 2
        positions = coordinates(places)
        extent = (
            np.ones(2)
            if isinstance(places, Rings)
            else np.abs(positions).max(axis=0).clip(min=0.01)
        )
        zoom = ((room - _MARGIN) / extent).min()
        self.places = _SCALE * (room + zoom * positions)
        unit = np.clip(0.37 * zoom * np.sqrt(max(extent.prod(), 0.2) / len(positions)), 1.2, 18)
        self.keys = []
        if isinstance(places, Rings):
            unit = min(unit, max(0.7 * zoom * places.row_depth, 1.2))
            self.keys.append("Each ring is one hop further from the source.")
        degree = network.degree
        self.radius = _SCALE * unit * (0.85 + 0.6 * np.sqrt(degree / max(degree.max(), 1)))
        self.dot_radius = _SCALE * _DOT_RADIUS * unit * (unit < _PIE_RADIUS)
        if self.dot_radius:
            self.keys.append(f"A larger dot is likelier not to be {result.states[0]}.")
        shade = float(np.clip(5 / np.sqrt(len(network.edges) + 1), 0.16, 0.5))
        self.base = Image.new("RGB", (WIDTH * _SCALE, HEIGHT * _SCALE), "white")
        if isinstance(places, Rings):
            pen = ImageDraw.Draw(self.base)
            for ring, border in reversed(list(enumerate(places.borders))):
                fill = _BAND if ring % 2 else "white"
                pen.circle(tuple(_SCALE * room), _SCALE * zoom * border, fill)
        self._edges(self.base, network.edges, shade / (1 if network.contacts is None else 2.5))

    def _edges(self, image: Image.Image, edges: Ints, shade: float) -> None:
        pen, width = ImageDraw.Draw(image), 1 if len(self.network.edges) > 1500 else 3
        colour = tuple(round(255 + shade * (channel - 255)) for channel in _EDGE)
        for line in self.places[edges].reshape(-1, 4).tolist():
            pen.line(line, colour, width)

    def frame(self, time: float) -> Image.Image:
        image, step = self.base.copy(), int(time)
        if (contacts := self.network.contacts) is not None:
            self._edges(image, self.network.edges[contacts.active(step)], 1)
        before, after = self.result.probabilities[[step, min(step + 1, self.result.steps)]]
        chances, pen = before + (time - step) * (after - before), ImageDraw.Draw(image)
        if self.dot_radius:
            self._dots(pen, chances)
        else:
            for node in np.argsort(self.radius, kind="stable").tolist():
                self._pie(pen, node, chances[node])
        for node in self.sources:
            pen.ellipse(self._box(node, gap=4), outline=_INK, width=2 * _SCALE)
        self._footer(pen, time)
        return image.reduce(_SCALE)

    def _box(self, node: int, gap: float = 0) -> list[float]:
        (x, y), radius = self.places[node], self.radius[node] + gap * _SCALE
        return [x - radius, y - radius, x + radius, y + radius]

    def _dots(self, pen: ImageDraw.ImageDraw, chances: Floats) -> None:
        left = np.where(1 - chances[:, 0] < DOTS["least"], 0, 1 - chances[:, 0])
        colours = self.colours[np.where(left > 0, 1 + chances[:, 1:].argmax(axis=1), 0)].tolist()
        radii = self.dot_radius * np.sqrt(DOTS["area"] + (1 - DOTS["area"]) * left)
        for place, radius, colour in zip(self.places.tolist(), radii, colours, strict=True):
            pen.circle(place, radius, tuple(colour))

    def _pie(self, pen: ImageDraw.ImageDraw, node: int, chances: Floats) -> None:
        ends = 360 * np.append(0, chances.cumsum()) - 90
        for state in np.flatnonzero(chances > 0.003):
            pen.pieslice(self._box(node), ends[state], ends[state + 1], tuple(self.colours[state]))
        label, (x, y) = " ".join(str(self.network.nodes[node]).split()), self.places[node]
        if len(self.places) > 80:
            return
        if len(label) <= 3:
            pen.text((x, y), label, "white", _font(12), "mm", stroke_width=2, stroke_fill=_INK)
        elif len(self.places) <= 40:
            place = x, y + self.radius[node] + 3 * _SCALE
            pen.text(place, label[:20], _INK, _font(11), "ma", stroke_width=3, stroke_fill="white")

    def _footer(self, pen: ImageDraw.ImageDraw, time: float) -> None:
        y, x = (HEIGHT - _FOOTER / 2) * _SCALE, 24.0 * _SCALE
        words = [f"{state} {self.meanings.get(state, '')}".strip() for state in self.result.states]
        font = _font(18 if sum(map(len, words)) + 4 * len(words) < 66 else 12)
        for name, colour in zip(words, self.colours.tolist(), strict=True):
            pen.circle((x, y), 8 * _SCALE, tuple(colour))
            pen.text((x + 14 * _SCALE, y), name, _INK, font, "lm")
            x += font.getlength(name) + 42 * _SCALE
        pen.text((16 * _SCALE, y - 30 * _SCALE), " ".join(self.keys), _INK, _font(13), "lm")
        clock = f"t = {round(time)}"
        if (contacts := self.network.contacts) is not None:
            clock = f"{contacts.moment(round(time))}   {clock}"
        pen.text(((WIDTH - 20) * _SCALE, y), clock, _INK, _font(20), "rm")
        done = WIDTH * _SCALE * time / max(self.result.steps, 1)
        pen.rectangle([0, (HEIGHT - 4) * _SCALE, done, HEIGHT * _SCALE], "#2F6FDE")
