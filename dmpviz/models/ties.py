"""Who wins when several of a state's rules fire in one step."""

import math
from collections.abc import Sequence

import numpy as np

from dmpviz.base.arrays import Floats

FIRST, RANDOM = "first", "random"
TIES = {FIRST: "the first that is listed wins", RANDOM: "the winner is drawn evenly"}
MAX_RIVALS = 8  # rules of one state in a fair draw. DMP needs a message for each subset of them

# Points and weights that integrate a polynomial of degree below MAX_RIVALS exactly, from 0 to 1.
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(MAX_RIVALS // 2)
QUADRATURE = np.column_stack([(_POINTS + 1) / 2, _WEIGHTS / 2])


class TieWarning(UserWarning):
    """Two contact rules compete for a node, and nothing says who wins a tie."""


def winning_chances(fires: Sequence[Floats], is_fair: bool) -> list[Floats]:
    """From the chance that each of a state's rules fires to the chance that it is taken.

    In a fair draw each rule has a random turn x from 0 to 1, and wins if no other fires earlier.
    """

    def unopposed(rule: int) -> Floats | float:
        if not is_fair:
            return math.prod((1 - chance for chance in fires[:rule]), start=1.0)
        others = [*fires[:rule], *fires[rule + 1 :]]
        return sum(w * math.prod(1 - x * chance for chance in others) for x, w in QUADRATURE)

    return [chance * unopposed(rule) for rule, chance in enumerate(fires)]
