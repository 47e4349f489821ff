"""Choosing nodes to start from, or to remove."""

from collections.abc import Hashable, Iterable

import numpy as np

from dmpviz.base.checks import fixed_seed, real_number, whole_number
from dmpviz.base.progress import Progress, part, reporter
from dmpviz.models.catalogue import Model
from dmpviz.reading.load import NetworkLike, load_network
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.montecarlo.sampler import admit_sampling
from dmpviz.solvers.problem import BRANCHES, pose
from dmpviz.solvers.start import Initial
from dmpviz.studies.intervention.by_dmp import propose
from dmpviz.studies.intervention.by_sampling import decide
from dmpviz.studies.intervention.task import Task


def choose_sources(
    network: NetworkLike,
    model: Model,
    k: int,
    steps: int = 10,
    *,
    runs: int = 0,
    rng: int | np.random.Generator | None = None,
    effort: float = 1,
    method: str = "dmp",
    branches: int = BRANCHES,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> list[Hashable]:
    """``k`` nodes from which the spread reaches most nodes within ``steps``.

    Past small cases the search is greedy, so the best set is not guaranteed. It tries every
    node in every round where that is quick, and otherwise the most promising.
    ``effort=10`` tries ten times as many.

    DMP judges the choices, and loops can mislead it. With ``runs``, such as 2,000, it only
    proposes, and Monte Carlo decides. ``rng`` seeds that.

    >>> import networkx as nx
    >>> from dmpviz import SI
    >>> choose_sources(nx.path_graph(6), SI(0.9), 2, steps=1)
    [1, 4]
    """
    network = load_network(network)
    task = Task(pose(network, model, [], None, steps).by(method, branches), removes=False)
    return task.labels(
        search(task, k, Budget.of(max_memory), reporter(progress), effort, runs, rng)
    )


def choose_vaccinees(
    network: NetworkLike,
    model: Model,
    k: int,
    sources: Iterable[Hashable] | None = None,
    steps: int = 10,
    *,
    initial: Initial | None = None,
    runs: int = 0,
    rng: int | np.random.Generator | None = None,
    effort: float = 1,
    method: str = "dmp",
    branches: int = BRANCHES,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> list[Hashable]:
    """``k`` nodes whose removal leaves the fewest nodes reached within ``steps``.

    Sources are never chosen. The search is that of `choose_sources`.

    >>> import networkx as nx
    >>> from dmpviz import SI
    >>> choose_vaccinees(nx.path_graph(6), SI(0.9), 1, sources=[1])
    [2]
    """
    task = Task(
        pose(load_network(network), model, sources, initial, steps).by(method, branches),
        removes=True,
    )
    return task.labels(
        search(task, k, Budget.of(max_memory), reporter(progress), effort, runs, rng)
    )


def search(
    task: Task,
    k: int,
    budget: Budget,
    progress: Progress,
    effort: float = 1,
    runs: int = 0,
    rng: int | np.random.Generator | None = None,
) -> list[int]:
    k = whole_number("k", k, high=len(task.candidates))
    effort = real_number("effort", effort, low=0.01, high=1e9)
    runs, seed = whole_number("runs", runs, high=2**50), fixed_seed(rng)
    if k == 0:
        return []
    if not runs:
        return propose(task, k, budget, progress, effort).sets[0]
    admit_sampling(task.problem, runs, budget)
    proposals = propose(task, k, budget, part(progress, 0, 0.4), effort / 2)
    return decide(task, proposals, runs, seed, budget, part(progress, 0.4, 1), effort)
