"""A model's states and moves as a small SVG picture, in colours that suit both themes."""

import html
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from dmpviz.models.catalogue import ModelEntry
from dmpviz.models.custom import with_symbols
from dmpviz.models.rules import Rule
from dmpviz.views.palette import NEUTRAL, state_colours

Point = tuple[float, float]

_RADIUS, _ROW, _LINE, _LETTER = 21, 84, 18, 9.6
_ON_COLOUR = {"fill": "#fff", "stroke": "#141822A0", "stroke_width": 2.5, "paint_order": "stroke"}


@dataclass
class _Drawing:
    parts: list[str] = field(default_factory=list)
    top: float = -_RADIUS - 4
    bottom: float = _RADIUS + 4

    def add(self, tag: str, words: str = "", **attributes: object) -> None:
        listed = " ".join(f'{k.replace("_", "-")}="{v}"' for k, v in attributes.items())
        self.parts.append(f"<{tag} {listed}>{html.escape(words)}</{tag}>")

    def cover(self, top: float, bottom: float) -> None:
        self.top, self.bottom = min(self.top, top), max(self.bottom, bottom)


def diagram_of(entry: ModelEntry) -> str:
    states = entry.build(**{p.name: p.default for p in entry.parameters}).states
    counting = [(Rule(source, target, 1), words) for source, target, words in entry.arrows]
    return state_diagram(states, counting or with_symbols(entry), dashed=not counting)


def state_diagram(
    states: Sequence[str], rules: Sequence[tuple[Rule, str]], dashed: bool = True
) -> str:
    """``rules`` come with their rates' symbols. Moves that need no neighbour may be dashed."""
    moves: dict[tuple[str, str], list[str]] = defaultdict(list)
    column, on_contact = dict.fromkeys(states, 0), set()
    for rule, symbol in sorted(rules, key=lambda pair: states.index(pair[0].source)):
        move = rule.source, rule.target
        moves[move].append(f"{symbol} · {rule.contact}" if rule.contact else symbol)
        on_contact |= {move} if rule.contact or not dashed else set()
        if states.index(rule.target) > states.index(rule.source):
            column[rule.target] = max(column[rule.target], column[rule.source] + 1)
    half = max(_RADIUS, 5.4 * max(map(len, states)) + 8)
    longest = max((len(line) for lines in moves.values() for line in lines), default=0)
    pitch, drawing = 2 * half + max(46, _LETTER * longest + 8), _Drawing()
    filled: Counter[int] = Counter()
    place = {}
    for state in states:
        place[state] = column[state] * pitch, filled[column[state]] * _ROW
        filled[column[state]] += 1

    for (source, target), lines in moves.items():
        span = column[target] - column[source]
        _arrow(
            drawing, place[source], place[target], span, half, lines, (source, target) in on_contact
        )
    for state, colour in zip(states, state_colours(states), strict=True):
        x, y = place[state]
        drawing.add(
            "rect",
            x=x - half,
            y=y - _RADIUS,
            width=2 * half,
            height=2 * _RADIUS,
            rx=_RADIUS,
            fill=colour,
        )
        drawing.add("text", state, x=x, y=y + 6, font_size=17, font_weight=700, **_ON_COLOUR)
        drawing.cover(0, y + _RADIUS + 4)
    width, height = max(column.values()) * pitch + 2 * half + 8, drawing.bottom - drawing.top
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="{-half - 4:.0f} {drawing.top:.0f} {width:.0f} {height:.0f}" '
        'font-family="system-ui, sans-serif" text-anchor="middle">'
        '<marker id="tip" viewBox="0 0 10 10" refX="8" refY="5" markerWidth="5" markerHeight="5" '
        f'orient="auto"><path d="M0 0 10 5 0 10z" fill="{NEUTRAL}"/></marker>'
        f"{''.join(drawing.parts)}</svg>"
    )


def _arrow(
    drawing: _Drawing,
    start: Point,
    end: Point,
    span: int,
    half: float,
    lines: list[str],
    solid: bool,
) -> None:
    """One that passes other columns goes round them."""
    bend = 0 if span == 1 else (24 + 14 * span) * (-1 if start[1] == end[1] == 0 else 1)
    if span < 1:  # it leads back, below the others
        bend = 22 - 8 * span
    x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    control = x, y + 1.7 * bend
    path = f"M{_rim(start, control, half)} Q{x:.0f},{control[1]:.0f} {_rim(end, control, half + 2)}"
    dashes = "none" if solid else "6 4"
    drawing.add(
        "path",
        d=path,
        fill="none",
        stroke=NEUTRAL,
        stroke_width=2,
        stroke_dasharray=dashes,
        marker_end="url(#tip)",
    )
    first = y + bend - 10 - _LINE * (len(lines) - 1)
    if bend > 0:
        first = y + bend + 16
    elif not bend and end[1] != start[1]:  # beside a slope, on its lower side
        first, x = (
            y + 24,
            x + (-1 if end[1] > start[1] else 1) * (4 + _LETTER * max(map(len, lines)) / 3),
        )
    for number, line in enumerate(lines):
        drawing.add(
            "text",
            line,
            x=round(x),
            y=round(first + _LINE * number),
            font_size=16,
            font_weight=600,
            fill=NEUTRAL,
        )
    drawing.cover(first - _LINE, first + _LINE * len(lines) - 10)


def _rim(centre: Point, towards: Point, half: float) -> str:
    """Where the line from a state's centre leaves its shape."""
    dx, dy = towards[0] - centre[0], towards[1] - centre[1]
    reach = 1 / math.hypot(dx / half, dy / (_RADIUS + 2))
    return f"{centre[0] + reach * dx:.0f},{centre[1] + reach * dy:.0f}"
