"""A scenario's two results, timed, within the app's limits, and cached for all visitors."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import networkx as nx
from cachetools import LRUCache, cached

from dmpviz.scenario import Scenario
from dmpviz.solvers.dmp.dispatch import pass_messages
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.solvers.problem import Problem, Progress, ignore_progress, pose
from dmpviz.ui.limits import BUDGET, CACHE_BYTES


@dataclass(frozen=True)
class Timed:
    marginals: Marginals
    seconds: float


def dmp_key(scenario: Scenario) -> str:
    return f"dmp {replace(scenario, runs=0, seed=0).to_query()}"


def monte_carlo_key(scenario: Scenario) -> str:
    return f"monte carlo {scenario.to_query()}"


_CACHE: LRUCache[str, Timed] = LRUCache(
    CACHE_BYTES, getsizeof=lambda timed: timed.marginals.probabilities.nbytes + 2000
)
_LOCK = threading.Lock()


@cached(_CACHE, key=lambda scenario, _: dmp_key(scenario), lock=_LOCK)
def run_dmp(scenario: Scenario, progress: Progress) -> Timed:
    problem = scenario.problem()
    pass_messages(_warm_up(problem), BUDGET, ignore_progress)
    return _timed(lambda: pass_messages(problem, BUDGET, progress))


@cached(_CACHE, key=lambda scenario, _: monte_carlo_key(scenario), lock=_LOCK)
def run_monte_carlo(scenario: Scenario, progress: Progress) -> Timed:
    problem = scenario.problem()
    sample(_warm_up(problem), 1, 0, BUDGET, ignore_progress)
    return _timed(lambda: sample(problem, scenario.runs, scenario.seed, BUDGET, progress))


def _warm_up(problem: Problem) -> Problem:
    """A tiny problem for the same kernels, so that compiling them is not timed as solving."""
    return pose(nx.path_graph(2), problem.model, [0], None, 1)


def _timed(solve: Callable[[], Marginals]) -> Timed:
    start = time.perf_counter()
    return Timed(solve(), time.perf_counter() - start)
