"""The two lessons on spreading itself: the tipping point, and herd immunity."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.progress import ignore_progress
from dmpviz.networks.edits import Edit
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import pass_messages
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.studies.intervention.task import Task

TIPPING_MU, TIPPING_RATES = 0.5, tuple(step / 50 for step in range(21))
DEGREES = (3, 4, 6)
HERD = Scenario(
    "barabasi-albert",
    {"nodes": 200},
    model="sir",
    rates={"lam": 0.25, "mu": 0.3},
    pick="random",
    count=3,
    steps=25,
    runs=2000,
)
HERD_PERCENTS, WAYS = tuple(range(0, 55, 5)), ("random", "hubs")
_BUDGET = Budget.of(None)


def tipping(degree: int, lam: float) -> Scenario:
    """Two sources in a thousand, so that an outbreak which does not grow stays tiny."""
    network, rates = {"nodes": 1000, "degree": degree}, {"lam": lam, "mu": TIPPING_MU}
    return Scenario(
        "regular", network, model="sir", rates=rates, sources=("0", "1"), steps=60, layout="rings"
    )


def solved(scenario: Scenario) -> Marginals:
    return pass_messages(scenario.problem(), _BUDGET, ignore_progress)


@cache
def final_shares(degree: int) -> Floats:
    """For each of `TIPPING_RATES`."""
    return np.array([1 - solved(tipping(degree, lam))["S"][-1].mean() for lam in TIPPING_RATES])


def predicted_threshold(degree: int) -> float:
    """The λ at which R = (k − 1) λ / (λ + μ − λμ) is 1."""
    return TIPPING_MU / (degree - 2 + TIPPING_MU)


@dataclass(frozen=True, eq=False)
class Campaign:
    vaccinated: list[int]
    result: Marginals
    share_ill: float  # of those who are not vaccinated, by the end


@cache
def campaign(way: str, percent: int) -> Campaign:
    """By Monte Carlo. A larger campaign includes everyone from a smaller one."""
    task, size = Task(HERD.problem(), removes=True), len(HERD.load().labels)
    order = (
        task.candidates if way == "hubs" else np.random.default_rng(1).permutation(task.candidates)
    )
    chosen = order[: size * percent // 100].tolist()
    result = sample(task.given(chosen), HERD.runs, HERD.seed, _BUDGET, ignore_progress)
    return Campaign(chosen, result, float(task.size(chosen, result)[-1]) / (size - len(chosen)))


def herd_scenario(way: str, percent: int) -> Scenario:
    """With the vaccinated taken out of the network."""
    labels = HERD.load().labels
    edits = tuple(Edit("remove", (labels[node],)) for node in campaign(way, percent).vaccinated)
    sources = tuple(labels[node] for node in HERD.source_indices())
    return replace(HERD, pick="labels", count=1, sources=sources, edits=edits)
