"""What one visitor may ask of the server. The library alone is bounded only by memory."""

from dataclasses import replace

from dmpviz.base.checks import whole_number
from dmpviz.base.machine import memory_limit
from dmpviz.networks.network import Network
from dmpviz.reading.options import FileLimits
from dmpviz.scenario.value import Scenario
from dmpviz.ui.server.core_queue import SharedBudget

MAX_STEPS = 100
MAX_RUNS = 1_000_000
MAX_SOURCES = 50  # when picked by degree or at random
MAX_CHANGES = 8
MAX_BRANCHES = 1024
MAX_CHOSEN = 20  # nodes to start from, or to remove
MAX_SWEEP_POINTS = 51  # on each axis
UNASKED_SWEEP_SECONDS = 30  # a longer sweep waits for a click on Start
MAX_SWEEP_SECONDS = 1800
MAX_EXPLORABLE_SECONDS = 20  # it is solved while its download waits
MAX_FIGURE_STEPS = 30
MAX_FIGURE_RUNS = {"3": 10**7, "4": 10**5, "5": 10**6}
MAX_UPLOAD_MB = 200
FILE_LIMITS = FileLimits(bytes=400_000_000, edges=3_000_000, nodes=3_000_000)
MAX_CSV_ROWS = 12_000_000
BUDGET = SharedBudget(memory=600e6, seconds=60)
BULK_BUDGET = replace(BUDGET, in_bulk=True)
UNASKED_BUDGET = replace(BUDGET, gives_way=True)
CACHE_BYTES = 150e6

_BYTES_AN_ARC, _BYTES_A_NODE = 600, 1800


def budget_for(network: Network, base: SharedBudget = BUDGET) -> SharedBudget:
    """A large upload gets more memory: enough for ten steps of the rumor model."""
    needed = _BYTES_AN_ARC * network.arc_count + _BYTES_A_NODE * len(network.nodes)
    return replace(base, memory=max(base.memory, min(needed, memory_limit(None))))


def within_limits(scenario: Scenario) -> Scenario:
    whole_number("steps", scenario.steps, high=MAX_STEPS)
    whole_number("runs", scenario.runs, high=MAX_RUNS)
    whole_number("branches", scenario.branches, 1, MAX_BRANCHES)
    whole_number("count", scenario.count, high=MAX_SOURCES)
    whole_number("The number of changes", len(scenario.changes), high=MAX_CHANGES)
    for change in scenario.changes:
        whole_number("The step of a change", change.step, 1, MAX_STEPS)
    return scenario
