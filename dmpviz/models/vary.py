"""The same model with other values for some of its parameters."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dmpviz.checks import look_up
from dmpviz.errors import InputError
from dmpviz.models.catalogue import Model
from dmpviz.models.rfim import RFIM, Gaussian
from dmpviz.models.rules import RuleModel


def varied(model: Model, values: Mapping[str, Any]) -> Model:
    """The names are the model's arguments, and ``sigma`` for an RFIM with `Gaussian` fields."""
    if isinstance(model, RuleModel):
        raise InputError("The rates of a RuleModel have no names, so it cannot be swept.")
    known = dict(vars(model))
    disorder = model.fields if isinstance(model, RFIM) else None
    if isinstance(disorder, Gaussian):
        known["sigma"] = known.pop("fields")
    for name in values:
        look_up(f"{type(model).__name__} parameter", name, known)
    changes = dict(values)
    if isinstance(disorder, Gaussian) and "sigma" in changes:
        changes["fields"] = replace(disorder, sigma=changes.pop("sigma"))
    original: Any = model
    changed: Model = replace(original, **changes)
    return changed
