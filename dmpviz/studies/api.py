"""The public face of the three solvers. It takes whatever can stand for a network."""

from collections.abc import Hashable, Iterable

import numpy as np
import pandas as pd

from dmpviz.base.progress import Progress, reporter
from dmpviz.models.catalogue import Model
from dmpviz.reading.load import NetworkLike, load_network
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.enumeration import enumerate_configurations
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import pass_messages
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.solvers.montecarlo.single_runs import as_frame, follow_runs
from dmpviz.solvers.problem import BRANCHES, pose
from dmpviz.solvers.settling import sample_until_settled, solve_until_settled
from dmpviz.solvers.start import Initial


def solve(
    network: NetworkLike,
    model: Model,
    sources: Iterable[Hashable] | None = None,
    steps: int | None = 10,
    *,
    method: str = "dmp",
    branches: int = BRANCHES,
    initial: Initial | None = None,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> Marginals:
    """Marginals by dynamic message passing: exact on trees, an approximation with loops.

    Parameters
    ----------
    network
        A `Network`, or whatever `load_network` takes: a graph, DataFrame, matrix, name or path.
    model
        For example ``Rumor(lam=0.3, alpha=0.2)``.
    sources
        Labels of the nodes that start in the model's spreading state. All others start in its
        first state.
    steps
        The result covers the times 0 to ``steps``. With None it goes on until no probability has
        more than 1e-9 left to change, for at most 10,000 steps.
    method, branches
        ``"branched"`` keeps up to ``branches`` early outcomes apart, and is far closer from a
        poorly connected source. For rule models there are also the approximations ``"pair"``,
        ``"mean-field"``, ``"degree-mean-field"`` and ``"well-mixed"``, and ``"trajectories"``,
        which is exponential in ``steps``. These solve rules that lead back too.
    initial
        Instead of ``sources``: a (nodes, states) array or DataFrame of independent starting
        probabilities, one such row for all nodes, a mapping or Series from node to state, or the
        node attribute that names each node's state.
    progress
        Called now and then with the share of the work done. Raise in it to stop.
    max_memory
        Bytes above which `LimitError` is raised. Half of the machine's memory by default.

    Examples
    --------
    >>> import networkx as nx
    >>> from dmpviz import SI
    >>> solve(nx.path_graph(3), SI(0.5), sources=[0], steps=2)["I"][-1].tolist()
    [1.0, 0.75, 0.25]

    References
    ----------
    Lokhov, Mézard and Zdeborová, Phys. Rev. E 91, 012811 (2015).
    """
    problem = pose(load_network(network), model, sources, initial, 0 if steps is None else steps)
    work = solve_until_settled if steps is None else pass_messages
    return work(problem.by(method, branches), Budget.of(max_memory), reporter(progress))


def simulate(
    network: NetworkLike,
    model: Model,
    sources: Iterable[Hashable] | None = None,
    steps: int | None = 10,
    *,
    runs: int = 10_000,
    rng: int | np.random.Generator | None = None,
    initial: Initial | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> Marginals:
    """Marginals as frequencies over ``runs`` random runs of the process.

    ``rng`` is a seed or a NumPy generator. A seed gives the same result on any number of
    ``threads``, which defaults to all cores. With ``steps=None`` it goes on until no run can
    move. The other arguments are those of `solve`.

    >>> from dmpviz import SIR
    >>> simulate("karate", SIR(0.3, 0.2), sources=[0], steps=5, runs=1000, rng=1)
    <Marginals: 5 steps, 34 nodes, states S, I, R, 1,000 runs>
    """
    problem = pose(load_network(network), model, sources, initial, 0 if steps is None else steps)
    work = sample_until_settled if steps is None else sample
    return work(problem, runs, rng, Budget.of(max_memory), reporter(progress), threads)


def outbreaks(
    network: NetworkLike,
    model: Model,
    sources: Iterable[Hashable] | None = None,
    steps: int = 10,
    *,
    runs: int = 1,
    rng: int | np.random.Generator | None = None,
    initial: Initial | None = None,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> pd.DataFrame:
    """Single random runs, with a row for each move and for each node that starts past the first
    state.

    In the run ``run``, ``node`` is in the new ``state`` from the time ``t`` on. ``by`` is the
    neighbour that moved it, drawn evenly from those whose chance fired. It is missing where there
    is no single one. The arguments are those of `simulate`, but the runs are others.

    >>> import networkx as nx
    >>> from dmpviz import SI
    >>> outbreaks(nx.path_graph(3), SI(1), sources=[0])
       run  t  node state    by
    0    0  0     0     I  <NA>
    1    0  1     1     I     0
    2    0  2     2     I     1
    """
    problem = pose(load_network(network), model, sources, initial, steps)
    rows = follow_runs(problem, runs, rng, Budget.of(max_memory), reporter(progress))
    return as_frame(problem, rows)


def exact(
    network: NetworkLike,
    model: Model,
    sources: Iterable[Hashable] | None = None,
    steps: int = 10,
    *,
    initial: Initial | None = None,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> Marginals:
    """The true marginals, loops or not, from the probability of every configuration.

    The cost is exponential in the nodes, so this is for a dozen or so. The arguments are those
    of `solve`.

    >>> import networkx as nx
    >>> from dmpviz import SI
    >>> exact(nx.cycle_graph(3), SI(0.5), sources=[0], steps=2)["I"][-1].tolist()
    [1.0, 0.8125, 0.8125]
    """
    problem = pose(load_network(network), model, sources, initial, steps)
    return enumerate_configurations(problem, Budget.of(max_memory), reporter(progress))
