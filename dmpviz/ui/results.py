"""A scenario's two results, timed, within the app's limits, and cached for all visitors."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import networkx as nx

from dmpviz.progress import Progress, ignore_progress
from dmpviz.scenario import Scenario
from dmpviz.solvers.dmp.dispatch import pass_messages
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.solvers.problem import Problem, pose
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
    def solve(problem: Problem, _: int, report: Progress) -> Marginals:
        return pass_messages(problem, BUDGET, report)

    return _timed(dmp_key(scenario), scenario, solve, progress)


def run_monte_carlo(scenario: Scenario, progress: Progress) -> Timed:
    def solve(problem: Problem, runs: int, report: Progress) -> Marginals:
        return sample(problem, runs, scenario.seed, BUDGET, report)

    return _timed(monte_carlo_key(scenario), scenario, solve, progress)


def _timed(
    key: str,
    scenario: Scenario,
    solve: Callable[[Problem, int, Progress], Marginals],
    progress: Progress,
) -> Timed:
    timed: Timed | None = RESULTS.get(key)
    if timed is None:
        problem = scenario.problem()
        # One run of a tiny problem first, so that compiling the kernels is not timed as solving.
        solve(pose(nx.path_graph(2), problem.model, [0], None, 1), 1, ignore_progress)
        start = time.perf_counter()
        timed = Timed(solve(problem, scenario.runs, progress), time.perf_counter() - start)
        RESULTS.put(key, timed, timed.marginals.probabilities.nbytes)
    return timed
