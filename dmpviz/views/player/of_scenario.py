"""What a scenario's picture shows beyond its results."""

from dmpviz.networks.layout import arranged
from dmpviz.networks.layout.rings import Places
from dmpviz.scenario.value import Scenario


def places_in(scenario: Scenario) -> Places:
    named = scenario.load()
    return arranged(scenario.layout, named.network, scenario.source_indices(), named.positions)
