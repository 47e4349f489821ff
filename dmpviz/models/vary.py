"""The same model with other values for some of its parameters."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dmpviz.base.checks import look_up
from dmpviz.base.errors import InputError
from dmpviz.models.catalogue import Model
from dmpviz.models.rates import with_number
from dmpviz.models.rfim import RFIM, Gaussian
from dmpviz.models.rules import RuleModel


def varied(model: Model, values: Mapping[str, Any]) -> Model:
    """The names are the model's arguments, ``sigma`` for an RFIM with `Gaussian` fields, or the
    names of a `RuleModel`'s rates."""
    if isinstance(model, RuleModel):
        return _varied_rules(model, values)
    known = dict(vars(model))
    disorder = model.fields if isinstance(model, RFIM) else None
    if isinstance(disorder, Gaussian):
        known["sigma"] = known.pop("fields")
    changes: dict[str, Any] = {
        name: with_number(look_up(f"{type(model).__name__} parameter", name, known), value)
        for name, value in values.items()
    }
    if isinstance(disorder, Gaussian) and "sigma" in changes:
        changes["fields"] = replace(disorder, sigma=changes.pop("sigma"))
    original: Any = model
    changed: Model = replace(original, **changes)
    return changed


def _varied_rules(model: RuleModel, values: Mapping[str, Any]) -> RuleModel:
    if values and not model.named_rates:
        raise InputError("The rates of this RuleModel have no names, so it cannot be swept.")
    rates = {
        name: with_number(look_up("rate", name, model.named_rates), value)
        for name, value in values.items()
    }
    rules = [replace(rule, rate=rates.get(rule.name or "", rule.rate)) for rule in model.rules]
    return replace(model, rules=rules)
