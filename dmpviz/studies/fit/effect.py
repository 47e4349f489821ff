"""Did the neighbours matter at all? Only a model that could do without them can tell."""

import math
from collections.abc import Callable
from dataclasses import replace

from dmpviz.models.catalogue import Model
from dmpviz.models.rules import Rule, RuleBased, RuleModel, leads_back
from dmpviz.solvers.posterior.formulas import free_in, marked
from dmpviz.studies.fit.names import rates_of
from dmpviz.studies.fit.result import DROP, Fit
from dmpviz.studies.observations.observe import Observed

_CONTACT, _OUTSIDE = "contact", "outside"
_CAVEAT = "proof of a cause, since neighbours are often alike and share their surroundings"


def neighbour_effect(
    observed: Observed, found: Fit, refit: Callable[[Observed, list[str]], Fit]
) -> str:
    """One sentence. It asks whether the contact rate's 95% interval leaves out 0 once cases can
    also come from outside. Unless ``found`` has exactly those two rates, that takes a new fit."""
    model, names = marked(observed.problem.model, list(found.table.index)), found.table.index
    assert isinstance(model, RuleBased)
    first = model.states[0]
    catching = [r for r in model.rules if r.source == first and r.contact not in (None, first)]
    if not catching:
        return "The model has no rule by which neighbours act, so it cannot show their effect."
    target = catching[0].target
    outside = [r for r in model.rules if (r.source, r.target, r.contact) == (first, target, None)]
    contact = {names[at] for rule in catching for at in free_in(rule.rate)}
    if len(contact) != 1 or not any(free_in(rule.rate) for rule in outside):
        plain, free = _with_two_ways_in(model, catching, outside)
        problem = observed.problem.with_model(plain)
        found, contact = refit(replace(observed, problem=problem), free), {_CONTACT}
    if not found.is_reliable:
        return "The sampler could not settle whether the data show an effect of neighbours."
    if _rules_out_zero(found, contact.pop()):
        return f"The data show an effect of neighbours, though that is no {_CAVEAT}."
    return f"The data show no effect of neighbours beyond chance, and one would be no {_CAVEAT}."


def _with_two_ways_in(
    model: RuleBased, catching: list[Rule], outside: list[Rule]
) -> tuple[Model, list[str]]:
    """One plain rate on all contacts, and one from outside. Other free rates stay free."""
    rules = []
    for rule in model.rules:
        if rule in catching:
            rules.append(replace(rule, rate=0.1, name=_CONTACT))
        elif rule not in outside:
            own = min(free_in(rule.rate), default=None)
            rules.append(replace(rule, name=None if own is None else f"rate{own}"))
    rules.append(Rule(model.states[0], catching[0].target, 0.1, name=_OUTSIDE))
    plain = RuleModel(model.states, rules, leads_back(model), model.ties)
    return plain, list(rates_of(plain))


def _rules_out_zero(found: Fit, name: str) -> bool:
    """Under a flat prior the posterior is a likelihood too, so both get the same cut."""
    if found.samples is None:
        return bool(found.table.loc[name, "low"] > 0)
    values, heights = found.curve(name)
    return bool(values[0] > 0 or heights[0] < math.exp(-DROP))
