"""The numbers behind the Learn page's pictures. Each is computed when it is first asked for."""

import time
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import networkx as nx
import numpy as np
import pandas as pd

from dmpviz.base.arrays import Floats
from dmpviz.base.progress import ignore_progress
from dmpviz.models.catalogue import Model
from dmpviz.models.named import SI, SIR, FourState
from dmpviz.models.rules import RuleModel, leads_back
from dmpviz.reading.load import load_network
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.dmp.cavity import products
from dmpviz.solvers.dmp.general.scheme import GeneralScheme
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import scheme_for
from dmpviz.solvers.problem import Problem, pose
from dmpviz.solvers.scheme import Scheme
from dmpviz.studies.accuracy.comparison import error_arrays
from dmpviz.studies.api import exact, simulate, solve
from dmpviz.studies.lessons import static_bp

AVERAGING = Scenario("tree", {"nodes": 30}, model="sir", rates={"lam": 0.5, "mu": 0.2}, steps=8)
RUN_COUNTS = tuple(4**power for power in range(8))
ECHO_LAM, ECHO_STEPS = 0.3, 30
MESSAGES = Scenario(
    "tree", {"nodes": 10}, model="sir", rates={"lam": 0.5, "mu": 0.2}, sources=("3", "8"), steps=6
)
_LOOPY = Scenario(model="sir", rates={"lam": 0.4, "mu": 0.3}, steps=12, runs=40_000)
MOST_LOOPS, SIZES = 24, (10, 20, 40, 80, 160, 320, 500)
TIMED_MODELS: dict[str, Model] = {
    "si": SI(0.3),
    "sir": SIR(0.3, 0.2),
    "four-state": FourState(0.3, 0.2, 0.2),
    "sis": RuleModel.parse("S + I -> I : 0.3; I -> S : 0.2", reversible=True),
}
TIMED = Scenario("tree", {"nodes": 10}, model="sir", steps=30)
TIMED_BYTES = 100e6
_TIMED_STEPS, _SPACED_STEPS = range(1, 31), (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 25, 30)


def solved(scenario: Scenario) -> Marginals:
    question = scenario.load().network, scenario.build_model(), scenario.source_nodes()
    return solve(*question, scenario.steps, method=scenario.usual_method)


def sampled(scenario: Scenario) -> Marginals:
    question = scenario.load().network, scenario.build_model(), scenario.source_nodes()
    return simulate(*question, scenario.steps, runs=scenario.runs, rng=scenario.seed, threads=1)


@cache
def noise_by_runs() -> Floats:
    """The mean distance of P(S) from the truth at the last step, itself averaged over 30 tries."""
    truth = solved(AVERAGING)["S"][-1]
    tries = [
        [sampled(replace(AVERAGING, runs=runs, seed=seed))["S"][-1] for seed in range(30)]
        for runs in RUN_COUNTS
    ]
    return np.asarray(np.abs(np.array(tries) - truth).mean(axis=(1, 2)))


def echo_in_time(nodes: int, chance: float) -> dict[str, Floats]:
    """P(infected) of the first node of a row, which alone may be infected at the start."""
    question = nx.path_graph(nodes), SI(ECHO_LAM), None, ECHO_STEPS
    initial = [[1 - chance, chance], *[[1.0, 0.0]] * (nodes - 1)]
    results = {
        "mean field": solve(*question, initial=initial, method="mean-field"),
        "cavity": solve(*question, initial=initial),
        "exact": exact(*question, initial=initial),
    }
    return {name: result["I"][:, 0] for name, result in results.items()}


@lru_cache(maxsize=64)
def echo_at_rest(nodes: int, chance: float) -> pd.DataFrame:
    """P(up) of the first spin of a row, by coupling. Alone, it would be up with this chance."""
    network, agree = load_network(nx.path_graph(nodes)), 2 * np.eye(2) - 1
    fields = np.array([[1 - chance, chance], *[[0.5, 0.5]] * (nodes - 1)])
    methods = {
        "mean field": static_bp.mean_field,
        "cavity": static_bp.belief_propagation,
        "exact": static_bp.enumeration,
    }
    rows = {
        J: {
            name: method(network, fields, np.exp([J * agree] * (nodes - 1)))[0, 1]
            for name, method in methods.items()
        }
        for J in np.linspace(0, 2, 21).round(1)
    }
    return pd.DataFrame(rows).T


@dataclass(frozen=True)
class Messages:
    """SIR's θ, φ and P_S^{k→i} by time and arc, which the solver itself does not keep."""

    theta: Floats
    phi: Floats
    spared: Floats
    susceptible: Floats  # by time and node, from these θ
    exact: Floats  # the same by enumeration


@cache
def messages() -> Messages:
    problem, (lam, mu) = MESSAGES.problem(), MESSAGES.rates.values()
    network, start = problem.network, problem.initial
    theta, phi, spared = np.ones((3, problem.steps + 1, network.arc_count))
    spared[0], phi[0] = start[network.sender, 0], start[network.sender, 1]
    for t in range(problem.steps):
        theta[t + 1] = theta[t] - lam * phi[t]
        products(network, theta[t + 1 : t + 2], spared[t + 1 : t + 2])
        spared[t + 1] *= spared[0]
        phi[t + 1] = (1 - lam) * (1 - mu) * phi[t] + spared[t] - spared[t + 1]
    truth = exact(network, problem.model, MESSAGES.source_nodes(), problem.steps)
    return Messages(theta, phi, spared, start[:, 0] * products(network, theta, None), truth["S"])


def with_loops(loops: int) -> Scenario:
    source = Scenario("tree", {"nodes": 30}).source_nodes()[0]
    return replace(
        _LOOPY, network="tree-with-loops", network_settings={"loops": loops}, sources=(str(source),)
    )


def of_size(nodes: int) -> Scenario:
    """One node in ten is a source, so that the outbreak is alike at every size."""
    settings = {"nodes": nodes, "degree": 3}
    return replace(
        _LOOPY,
        network="regular",
        network_settings=settings,
        pick="random",
        count=nodes // 10,
    )


def from_source(node: int) -> Scenario:
    return replace(_LOOPY, sources=(str(node),))


@dataclass(frozen=True)
class Errors:
    """In P(S) at the last step."""

    by_node: Floats
    noise_floor: float
    expected: float  # nodes reached, by DMP
    found: float  # and by Monte Carlo


_ERRORS: dict[str, Errors] = {}  # bounded, since only the lessons' own scenarios are asked for


def errors(scenario: Scenario) -> Errors:
    if scenario.key not in _ERRORS:
        dmp, runs = solved(scenario), sampled(scenario)
        ours, theirs = 1 - dmp["S"][-1], 1 - runs["S"][-1]
        floor = float(error_arrays(dmp, runs)["noise_floor"][-1, 0])
        _ERRORS[scenario.key] = Errors(np.abs(ours - theirs), floor, ours.sum(), theirs.sum())
    return _ERRORS[scenario.key]


@dataclass(frozen=True)
class Timings:
    seconds: dict[str, dict[int, float]]  # by method and steps; "paper" is DMP without halving
    checked_steps: int
    gap: float  # the largest, between any of them and exact enumeration at so many steps


@cache
def timings(name: str) -> Timings:
    network, model, sources = TIMED.load().network, TIMED_MODELS[name], TIMED.source_nodes()

    def posed(steps: int) -> Problem:
        return pose(network, model, sources, None, steps)

    schemes = {"trajectories": [scheme_for(posed(t).by("trajectories")) for t in _TIMED_STEPS]}
    if not leads_back(model):
        if scheme_for(posed(1)).exponent > 1:  # otherwise there is nothing to halve
            schemes["paper"] = [GeneralScheme(posed(t), halve=False) for t in _SPACED_STEPS]
        schemes["dmp"] = [scheme_for(posed(t)) for t in _SPACED_STEPS]
    fitting = {
        method: {s.problem.steps: s for s in each if s.cost(s.problem.steps).memory <= TIMED_BYTES}
        for method, each in schemes.items()
    }
    checked = min(5, max(fitting["trajectories"]))
    truth = exact(network, model, sources, checked).probabilities
    gap = max(np.abs(_run(each[checked])[0] - truth).max() for each in fitting.values())
    seconds = {m: {t: _best_seconds(s) for t, s in each.items()} for m, each in fitting.items()}
    return Timings(seconds, checked, float(gap))


def _run(scheme: Scheme) -> tuple[Floats, float]:
    probabilities, start = scheme.problem.new_result(), time.perf_counter()
    scheme.run(probabilities, ignore_progress)
    return probabilities, time.perf_counter() - start


def _best_seconds(scheme: Scheme) -> float:
    """Quick solves are repeated more, since one pause would spoil them."""
    first = _run(scheme)[1]
    return min(first, *(_run(scheme)[1] for _ in range(1 if first > 0.05 else 8)))
