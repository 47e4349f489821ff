"""A scenario's results, timed, within the app's limits, and cached for all visitors.

A key holds a digest of any uploaded file, so only someone with that file can find its results.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import networkx as nx

from dmpviz.base.errors import InputError
from dmpviz.base.progress import Progress, ignore_progress
from dmpviz.networks.convert import from_networkx
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import pass_messages
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.solvers.problem import Problem, pose
from dmpviz.ui.server.cache import RESULTS, ResultKey
from dmpviz.ui.server.core_queue import SharedBudget
from dmpviz.ui.server.limits import BUDGET, budget_for

_BYTES_A_LABEL = 70  # a cached result keeps an upload's labels alive


@dataclass(frozen=True)
class Timed:
    marginals: Marginals
    seconds: float


def dmp_key(scenario: Scenario) -> ResultKey:
    return ResultKey("messages", replace(scenario, runs=0, seed=0).key)


def monte_carlo_key(scenario: Scenario) -> ResultKey:
    return ResultKey("monte carlo", scenario.plain().key)


def run_dmp(scenario: Scenario, progress: Progress, budget: SharedBudget = BUDGET) -> Timed:
    def solve(problem: Problem, _: int, report: Progress) -> Marginals:
        return pass_messages(problem, budget_for(problem.network, budget), report)

    return _timed(dmp_key(scenario), scenario, solve, progress)


def run_monte_carlo(scenario: Scenario, progress: Progress) -> Timed:
    def solve(problem: Problem, runs: int, report: Progress) -> Marginals:
        return sample(problem, runs, scenario.seed, budget_for(problem.network), report)

    return _timed(monte_carlo_key(scenario), scenario, solve, progress)


def _timed(
    key: ResultKey,
    scenario: Scenario,
    solve: Callable[[Problem, int, Progress], Marginals],
    progress: Progress,
) -> Timed:
    timed: Timed | None = RESULTS.get(key)
    if timed is None:
        problem = scenario.problem()
        # One run of a tiny problem first, so that compiling the kernels is not timed as solving.
        with suppress(InputError):  # typed rules may name columns that it lacks
            model = scenario.entry.build(**scenario.rates)
            solve(
                pose(from_networkx(nx.path_graph(2)), model, [0], None, 3).by(problem.method),
                1,
                ignore_progress,
            )
        start = time.perf_counter()
        timed = Timed(solve(problem, scenario.runs, progress), time.perf_counter() - start)
        labels = _BYTES_A_LABEL * len(problem.network.nodes) * bool(scenario.upload)
        RESULTS.put(key, timed, timed.marginals.probabilities.nbytes + labels)
    return timed
