"""Which of a model's rates are to be fitted."""

import math
from collections.abc import Iterable

import pandas as pd

from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError
from dmpviz.models.catalogue import Model
from dmpviz.models.duration import MEAN, SD
from dmpviz.models.vary import numbers_of, varied
from dmpviz.studies.observations.rows import listed

MOST_FREE = 40


def rates_of(model: Model) -> dict[str, float]:
    """The numbers that can be fitted, which a duration's cannot."""
    numbers = numbers_of(model)
    durations = {name[: -len(SD)] for name in numbers if name.endswith(SD)}
    given = {stem + end for stem in durations if stem + MEAN in numbers for end in (MEAN, SD)}
    return {name: value for name, value in numbers.items() if name not in given}


def free_names(model: Model, free: Iterable[str] | None) -> list[str]:
    """By default those above 0. A rate by layer stands for all of its layers."""
    rates = rates_of(model)
    if not rates:
        raise InputError(
            "The model has no rate to fit. A rate needs a name and a number, as in "
            "S + I -> I : lam = 0.3. A duration or an attribute may be given, but not fitted."
        )
    names: list[str] = []
    asked = [name for name in rates if rates[name]] if free is None else free
    for name in listed("free", asked, shown(next(iter(rates)))):
        inner = [own for own in rates if own.startswith((f"{name}.", f"{name}@"))]
        if not isinstance(name, str) or not (name in rates or inner):
            raise InputError(
                f"{shown(name)} cannot be fitted. Choose from: {', '.join(rates)}. A duration or "
                "an attribute may be given, but not fitted."
            )
        names += [name] if name in rates else inner
    names = list(dict.fromkeys(names))
    if not 1 <= len(names) <= MOST_FREE:
        raise InputError(f"free must name 1 to {MOST_FREE} rates. Choose from: {', '.join(rates)}.")
    return names


def with_estimates(model: Model, table: pd.DataFrame) -> Model:
    estimates = table["estimate"].to_dict()
    return varied(model, {name: value for name, value in estimates.items() if math.isfinite(value)})
