"""One colour for each state, chosen to differ in lightness too and to suit both themes."""

from collections.abc import Sequence

_SKY, _VERMILION, _YELLOW, _PURPLE = "#56B4E9", "#E4600E", "#E9BB2A", "#7A55B3"
_BY_NAME = {
    "S": _SKY,
    "down": _SKY,
    "I": _VERMILION,
    "I1": _VERMILION,
    "up": _VERMILION,
    "I2": _YELLOW,
    "R": _PURPLE,
}
_SPARE = (_SKY, _VERMILION, _PURPLE, _YELLOW, "#009E73", "#CC79A7", "#0072B2", "#999999")

NEUTRAL = "#838B99"
NOISE_FILL = "rgba(131, 139, 153, 0.25)"
# The two signs of DMP − MC, unlike any state's colour.
TOO_LOW, TOO_HIGH = "#0E9C8A", "#D6337F"


def state_colours(states: Sequence[str]) -> list[str]:
    taken = {_BY_NAME.get(state) for state in states}
    spare = [colour for colour in _SPARE if colour not in taken]
    others = [state for state in states if state not in _BY_NAME]
    return [_BY_NAME.get(state) or spare[others.index(state) % len(spare)] for state in states]


# For curves that are not states.
SERIES = ("#56B4E9", "#E69F00", "#1FB58A", "#CC79A7", "#E4600E")
