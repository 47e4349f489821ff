"""A scenario's two results, timed, within the app's limits, and cached for all visitors."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import networkx as nx

from dmpviz.scenario import Scenario
from dmpviz.solvers.dmp.dispatch import pass_messages
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.solvers.problem import Problem, Progress, ignore_progress, pose
from dmpviz.ui.cache import RESULTS
from dmpviz.ui.limits import BUDGET


@dataclass(frozen=True)
class Timed:
    marginals: Marginals
    seconds: float


def dmp_key(scenario: Scenario) -> str:
    return f"dmp {replace(scenario, runs=0, seed=0).to_query()}"


def monte_carlo_key(scenario: Scenario) -> str:
    return f"monte carlo {scenario.to_query()}"


def run_dmp(scenario: Scenario, progress: Progress) -> Timed:
    problem = scenario.problem()
    pass_messages(_warm_up(problem), BUDGET, ignore_progress)
    return _timed(dmp_key(scenario), lambda: pass_messages(problem, BUDGET, progress))


def run_monte_carlo(scenario: Scenario, progress: Progress) -> Timed:
    problem, runs, seed = scenario.problem(), scenario.runs, scenario.seed
    sample(_warm_up(problem), 1, 0, BUDGET, ignore_progress)
    return _timed(monte_carlo_key(scenario), lambda: sample(problem, runs, seed, BUDGET, progress))


def _warm_up(problem: Problem) -> Problem:
    """A tiny problem for the same kernels, so that compiling them is not timed as solving."""
    return pose(nx.path_graph(2), problem.model, [0], None, 1)


def _timed(key: str, solve: Callable[[], Marginals]) -> Timed:
    timed: Timed | None = RESULTS.get(key)
    if timed is None:
        start = time.perf_counter()
        timed = Timed(solve(), time.perf_counter() - start)
        RESULTS.put(key, timed, timed.marginals.probabilities.nbytes)
    return timed
