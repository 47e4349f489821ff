"""What a scenario's picture shows beyond its results."""

from typing import Any

from dmpviz.models.rates import ByLayer, Rate, Schedule
from dmpviz.models.rfim import RFIM
from dmpviz.models.rules import RuleBased
from dmpviz.models.sites import RateKind
from dmpviz.models.threshold import Threshold
from dmpviz.networks.layout import arranged
from dmpviz.networks.layout.rings import Places
from dmpviz.scenario.value import Scenario
from dmpviz.views.player import marks_data


def places_in(scenario: Scenario) -> Places:
    named = scenario.load()
    return arranged(scenario.layout, named.network, scenario.source_indices(), named.positions)


def settings_data(scenario: Scenario) -> dict[str, Any]:
    """To add to `player_data`: the sources, the immune, and when each layer is closed."""
    problem = scenario.problem()
    found: dict[str, Any] = {"marks": marks_data(problem.network, scenario.source_indices())}
    model = problem.model
    if (layers := problem.network.layer_names) and not isinstance(model, RFIM):
        rates = [model.lam] if isinstance(model, Threshold) else _contact_rates(model)
        found["closed"] = [
            sum(
                all(_is_zero(rate, layer, step) for rate in rates) << bit
                for bit, layer in enumerate(layers)
            )
            for step in range(problem.steps + 1)
        ]
    return found


def _contact_rates(model: RuleBased) -> list[Rate]:
    return [rule.rate for rule in model.rules if rule.contact]


def _is_zero(rate: Rate, layer: str, step: int) -> bool:
    if isinstance(rate, Schedule):
        return _is_zero(rate.at(step), layer, step)
    if isinstance(rate, ByLayer):
        return _is_zero(rate.rates[layer], layer, step)
    if isinstance(rate, RateKind):
        return all(_is_zero(part, layer, step) for part in rate.parts.values())
    return rate == 0
