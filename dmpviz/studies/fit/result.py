"""What `fit` returns."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from dmpviz.base.arrays import Floats
from dmpviz.models.catalogue import Model

LEVEL = 0.95
DROP = 1.920729410347062  # in log-likelihood at a 95% interval's ends: half of χ²'s quantile


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """Estimated rates, with 95% intervals.

    ``table`` has a row for each name, and the columns ``estimate``, ``low`` and ``high``. ``model``
    is the given one with those estimates. A rate about which the data say nothing is listed in
    ``uninformed``: its estimate is NaN, and ``model`` keeps the value that was given.

    If every move was seen, ``log_likelihood`` is the maximum. Otherwise it is None, and ``samples``
    has draws from the posterior. ``is_reliable`` is False if independent populations disagreed.
    ``notes`` says these things in sentences.

    ``curve(name)`` gives values of a rate, and at each the profile likelihood or the posterior
    density, as a share of its peak.
    """

    table: pd.DataFrame
    model: Model
    curve: Callable[[str], tuple[Floats, Floats]]
    uninformed: tuple[str, ...] = ()
    log_likelihood: float | None = None
    samples: pd.DataFrame | None = None
    doubt: str = ""  # why it is unreliable

    @property
    def is_reliable(self) -> bool:
        return not self.doubt

    @property
    def method(self) -> str:
        return "likelihood" if self.samples is None else "sampling"

    @property
    def notes(self) -> list[str]:
        how = (
            "Every move is known, so these are the likeliest rates, with 95% profile intervals."
            if self.samples is None
            else "Some moves are hidden, so these are the posterior's medians and central 95%."
        )
        silent = [f"The data say nothing about {name}." for name in self.uninformed]
        return [how, *silent, *filter(None, [self.doubt])]

    def __repr__(self) -> str:
        return "\n".join([self.table.to_string(float_format="{:.4g}".format), *self.notes])


def table_of(names: list[str], rows: list[tuple[float, float, float]]) -> pd.DataFrame:
    return pd.DataFrame(rows, pd.Index(names, name="rate"), ["estimate", "low", "high"], float)
