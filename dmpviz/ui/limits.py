"""What one visitor may ask of the server. The library alone is bounded only by memory."""

from dataclasses import replace

from dmpviz.checks import whole_number
from dmpviz.scenario import Scenario
from dmpviz.ui.turns import SharedBudget

MAX_STEPS = 100
MAX_RUNS = 1_000_000
MAX_SOURCES = 50  # when picked by degree or at random
MAX_SWEEP_POINTS = 51  # on each axis
UNASKED_SWEEP_SECONDS = 30  # a longer sweep waits for a click on Start
MAX_SWEEP_SECONDS = 1800
MAX_FIGURE_STEPS = 30
MAX_FIGURE_RUNS = {"3": 10**7, "4": 10**5, "5": 10**6}
BUDGET = SharedBudget(memory=600e6, seconds=60)
BULK_BUDGET = replace(BUDGET, in_bulk=True)
CACHE_BYTES = 150e6


def within_limits(scenario: Scenario) -> Scenario:
    whole_number("steps", scenario.steps, high=MAX_STEPS)
    whole_number("runs", scenario.runs, high=MAX_RUNS)
    whole_number("count", scenario.count, high=MAX_SOURCES)
    return scenario
