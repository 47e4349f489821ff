"""One colour for each state, chosen to differ in lightness too and to suit both themes."""

from collections.abc import Sequence
from itertools import cycle, islice

from dmpviz.solvers.methods import METHODS

_SKY, _VERMILION, _YELLOW, _PURPLE = "#56B4E9", "#E4600E", "#E9BB2A", "#7A55B3"
_GREEN = "#009E73"
_BY_NAME = {
    "S": _SKY,
    "down": _SKY,
    "I": _VERMILION,
    "I1": _VERMILION,
    "up": _VERMILION,
    "I2": _YELLOW,
    "E": _YELLOW,
    "V": _GREEN,
    "R": _PURPLE,
}
_SPARE = (
    _SKY,
    _VERMILION,
    _PURPLE,
    _YELLOW,
    _GREEN,
    "#CC79A7",
    "#0072B2",
    "#999999",
    "#8C5A2B",
    "#A8D08D",
)

# A node too small for slices is a dot. It keeps the first state's colour until the chance that it
# has left that state is `least`. Then it takes the likeliest of the others, and that chance adds to
# its area, which begins as `area` of the full dot's.
DOTS = {"least": 0.1, "area": 0.2}

ERROR_BAR_SIGMAS = 2
NEUTRAL = "#838B99"
NOISE_FLOOR = {
    "line": {"color": NEUTRAL, "width": 1},
    "fill": "tozeroy",
    "fillcolor": "rgba(131, 139, 153, 0.25)",
}
# The two signs of DMP − MC, unlike any state's colour.
TOO_LOW, TOO_HIGH = "#0E9C8A", "#D6337F"


def state_colours(states: Sequence[str]) -> list[str]:
    """A familiar name has its own colour, unless an earlier state has taken that."""
    owner = {_BY_NAME[state]: state for state in reversed(states) if state in _BY_NAME}
    own = {state: colour for colour, state in owner.items()}
    spare = cycle(colour for colour in _SPARE if colour not in owner)
    return [own.get(state) or next(spare) for state in states]


_LAYER_COLOURS = (
    "#8A93A3",
    "#0E9C8A",
    "#D6337F",
    "#7FB800",
    "#3F5FE8",
    "#B98A2F",
    "#00B8D4",
    "#A0522D",
)


def layer_colours(count: int) -> list[str]:
    """For edges. The first few are unlike the usual states' colours."""
    return list(islice(cycle(_LAYER_COLOURS), count))


# For curves that are not states.
SERIES = ("#56B4E9", "#E69F00", "#1FB58A", "#CC79A7", "#E4600E")
_METHOD_COLOURS = ("#0E9C8A", "#3F7FE8", "#D6337F", "#7FB800", "#B98A2F", "#8C7BE0", "#CC79A7")


def method_colour(name: str) -> str:
    """For a method that is laid over DMP's curves."""
    return _METHOD_COLOURS[(list(METHODS).index(name) - 1) % len(_METHOD_COLOURS)]
