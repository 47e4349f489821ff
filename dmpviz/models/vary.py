"""The same model with other values for some of its parameters.

The names are the model's arguments, ``sigma`` for an RFIM with `Gaussian` fields, or the names of
a `RuleModel`'s rates. A number inside a rate has a longer name: ``lam.school`` for a layer,
``mu.mean`` for a duration, and ``lam@10`` for a schedule's value from step 10.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from dmpviz.base.checks import is_number, look_up, shown
from dmpviz.base.errors import InputError
from dmpviz.models.catalogue import Model
from dmpviz.models.rates import Scaled
from dmpviz.models.rfim import RFIM, Gaussian
from dmpviz.models.rules import RuleModel
from dmpviz.models.sites import Compound


def numbers_of(model: Model) -> dict[str, float]:
    """Every number that `varied` can set, with its present value."""
    return {name: value for name, value in _everything(_parameters(model)) if is_number(value)}


def varied(model: Model, values: Mapping[str, Any]) -> Model:
    """A number replaces a schedule's first rate, or a contact's chance, and leaves the rest."""
    given, is_typed = _parameters(model), isinstance(model, RuleModel)
    if values and not given:
        raise InputError("The rates of this RuleModel have no names, so it cannot be swept.")
    known = dict(_everything(given))
    for name, value in values.items():
        old = look_up("rate" if is_typed else f"{type(model).__name__} parameter", name, known)
        if isinstance(old, Compound) and not isinstance(value, str | Compound):
            inner = ", ".join(name + suffix for suffix in old.parts)
            raise InputError(
                f"{name} is {type(old).__name__} here, so it cannot be set to {shown(value)}."
                + f" Choose from: {inner}." * bool(inner)
            )
    changed = {name: _with(values, name, value) for name, value in given.items()}
    if isinstance(model, RuleModel):
        rules = [replace(r, rate=changed.get(r.name or "", r.rate)) for r in model.rules]
        return replace(model, rules=rules)
    if isinstance(model, RFIM) and isinstance(model.fields, Gaussian):
        changed["fields"] = replace(model.fields, sigma=changed.pop("sigma"))
    original: Any = model
    result: Model = replace(original, **changed)
    return result


def scaled(model: Model, susceptibility: str | None, infectiousness: str | None) -> Model:
    """With `Scaled` round each rate at which a case moves a neighbour out of the first state."""
    if isinstance(model, RFIM):
        raise InputError("The RFIM has no contact rate for susceptibility or infectiousness.")
    if not isinstance(model, RuleModel):
        return varied(model, {"lam": Scaled(vars(model)["lam"], susceptibility, infectiousness)})
    first = model.states[0]
    rules = [
        replace(rule, rate=Scaled(rule.rate, susceptibility, infectiousness), name=None)
        if rule.source == first and rule.contact not in (None, first)
        else rule
        for rule in model.rules
    ]
    # A name can stay with these rules only if no other rule has it.
    taken = {None, *(rule.name for rule in rules)}
    pairs = zip(model.rules, rules, strict=True)
    return replace(
        model,
        rules=[new if old.name in taken else replace(new, name=old.name) for old, new in pairs],
    )


def _parameters(model: Model) -> dict[str, Any]:
    if isinstance(model, RuleModel):
        return model.named_rates
    given = dict(vars(model))
    if isinstance(model, RFIM) and isinstance(model.fields, Gaussian):
        given["sigma"] = given.pop("fields").sigma
    return given


def _everything(parts: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Where a part has the name of its whole, it comes after it."""
    for suffix, value in parts.items():
        yield prefix + suffix, value
        if isinstance(value, Compound):
            yield from _everything(value.parts, prefix + suffix)


def _with(values: Mapping[str, Any], name: str, old: Any) -> Any:
    if not isinstance(old, Compound) or isinstance(values.get(name), str | Compound):
        return values.get(name, old)
    parts = {suffix: _with(values, name + suffix, part) for suffix, part in old.parts.items()}
    return old if parts == old.parts else old.with_parts(parts)
