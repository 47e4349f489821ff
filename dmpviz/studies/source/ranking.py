"""Finding patient zero (Lokhov, Mézard, Ohta and Zdeborová, Phys. Rev. E 90, 012801, 2014)."""

from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd
from scipy import sparse

from dmpviz.base.arrays import Floats, Ints
from dmpviz.base.checks import counted, look_up, shown, whole_number
from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.progress import Progress, ignore_progress, reporter
from dmpviz.models.catalogue import Model
from dmpviz.networks.network import Network
from dmpviz.networks.structure import adjacency, component_of, hops_from
from dmpviz.reading.load import NetworkLike, load_network
from dmpviz.solvers.budget import Budget, duration
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.methods import admit_dmp, pass_messages
from dmpviz.solvers.problem import BRANCHES, Problem, pose
from dmpviz.studies.solve_in_parallel import solve_each

HIDDEN = -1  # in a snapshot, which holds each node's state as an index
MAX_STEPS = 20
# The later states' probabilities are differences, and below this they are rounding error.
_NEVER = 1e-14
_OR_UNLIKELY = ", unless by a chance too small to compute"


def find_source(
    network: NetworkLike,
    model: Model,
    observed: Mapping[Hashable, str],
    steps: int | None = None,
    *,
    max_steps: int = MAX_STEPS,
    method: str = "dmp",
    branches: int = BRANCHES,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> pd.DataFrame:
    """Rank the nodes from which the ``observed`` states could have come, best first.

    ``observed`` maps some or all nodes to their states at one moment, ``steps`` after the start.
    If that is unknown, each candidate gets its best time from 0 to ``max_steps``.

    The columns are ``node``, ``steps`` and ``log_likelihood``: the logarithm of the product of
    the observed states' DMP marginals. Nodes for which that product is 0 are left out. If no
    single source can explain the snapshot, `InputError` says why.

    >>> import networkx as nx
    >>> from dmpviz import SI
    >>> find_source(nx.path_graph(5), SI(0.5), dict(enumerate("SIIIS")), steps=1).node.tolist()
    [2]
    """
    network = load_network(network)
    longest = whole_number("max_steps", max_steps) if steps is None else steps
    problem = pose(network, model, [], None, longest).by(method, branches)
    snapshot = snapshot_of(network, problem.states, observed)
    return rank_sources(
        problem, snapshot, steps is not None, Budget.of(max_memory), reporter(progress)
    )


def snapshot_of(
    network: Network, states: tuple[str, ...], observed: Mapping[Hashable, str]
) -> Ints:
    if not isinstance(observed, Mapping | pd.Series) or not len(observed):
        raise InputError(f"observed must map one or more nodes to states, not {shown(observed)}.")
    index = {state: at for at, state in enumerate(states)}
    snapshot = np.full(len(network.nodes), HIDDEN)
    for label, state in observed.items():
        node = network.index_of(label, "observed node")
        snapshot[node] = look_up(f"state of node {shown(label)}:", state, index)
    return snapshot


def rank_sources(
    problem: Problem, snapshot: Ints, time_is_known: bool, budget: Budget, progress: Progress
) -> pd.DataFrame:
    """The problem's own start is not used. Its ``steps`` is the time, or the bound on it."""
    seen = np.flatnonzero(snapshot != HIDDEN)
    if (moved := (snapshot > 0) & ~problem.not_immune).any():
        label = shown(problem.network.nodes[moved.argmax()])
        raise _impossible(f"node {label} is immune, so it stays in {problem.states[0]}.")
    snapshot = np.where(problem.not_immune, snapshot, 0)
    candidates = np.flatnonzero(snapshot != 0).tolist()
    if not candidates:
        raise _impossible(f"every node is in {problem.states[0]}, and a source would not be.")
    _check_paths(problem, snapshot)
    cost = admit_dmp(problem.starting_at(candidates[:1]), budget)
    if (seconds := cost.seconds * len(candidates)) > 5 * budget.seconds:
        raise LimitError(
            f"Trying {len(candidates):,} sources would need about {duration(seconds)}, and the "
            f"limit is {duration(5 * budget.seconds)}. Use fewer steps, or a cheaper model."
        )
    first_time, least = problem.steps * time_is_known, _NEVER * (snapshot[seen] > 0)

    def score(_: int, result: Marginals) -> tuple[int, float]:
        chances = result.probabilities[first_time:, seen, snapshot[seen]]
        with np.errstate(divide="ignore"):
            scores = np.log(np.where(chances > least, chances, 0)).sum(axis=1)
        best = int(scores.argmax())
        explained[(chances > least).any(axis=0)] = True
        return first_time + best, float(scores[best])

    explained = np.zeros(len(seen), dtype=np.bool_)
    found = solve_each(
        candidates, lambda node: problem.starting_at([node]), score, cost, budget, progress
    )
    table = pd.DataFrame(found, columns=["steps", "log_likelihood"])
    table.insert(0, "node", pd.Series([problem.network.nodes[node] for node in candidates]))
    table = table[np.isfinite(table.log_likelihood)]
    table = table.sort_values("log_likelihood", ascending=False, kind="stable")
    when = f"after {'' if time_is_known else 'up to '}{counted(problem.steps, 'step')}"
    if not explained.all():
        node = int(seen[explained.argmin()])
        label, state = shown(problem.network.nodes[node]), problem.states[snapshot[node]]
        raise _impossible(f"from no source can node {label} be in {state} {when}{_OR_UNLIKELY}.")

    # Untouched nodes have passed nothing on, so some candidate must manage without them.
    pruned = (
        problem
        if problem.model.starts_unaided
        else problem.without(np.flatnonzero(snapshot == 0).tolist())
    )
    for node in (candidates[row] for row in table.index):
        progress(1.0)
        result = pass_messages(pruned.starting_at([node]), budget, ignore_progress)
        if score(node, result)[1] > -np.inf:
            return table.reset_index(drop=True)
    raise _impossible(
        f"no one source can give all these states together {when}{_OR_UNLIKELY}. The outbreak may "
        "be older, have several sources, or follow other rates."
    )


def _impossible(reason: str) -> InputError:
    return InputError(f"This snapshot is impossible: {reason}")


def _check_paths(problem: Problem, snapshot: Ints) -> None:
    """A product of marginals would not notice that untouched nodes cut the outbreak in two."""
    model, network = problem.model, problem.network
    reached = [problem.states.index(state) for state in model.reached_states]
    touched = np.flatnonzero(np.isin(snapshot, reached))
    if model.starts_unaided or len(touched) < 2:
        return
    component = component_of(network.without(np.flatnonzero(snapshot == 0).tolist()))[touched]
    if (apart := component != component[0]).any():
        one, other = (shown(network.nodes[node]) for node in (touched[0], touched[apart.argmax()]))
        raise _impossible(
            f"the spread has reached both {one} and {other}, but no path between them avoids the "
            f"nodes in {problem.states[0]}. That takes more than one source."
        )


def eccentricities(network: Network, snapshot: Ints) -> Floats:
    """Each candidate's distance to the furthest touched node, along nodes that are not known to
    be untouched. The Jordan centre has the lowest. Other nodes get infinity."""
    possible = np.flatnonzero(snapshot != 0)
    links = sparse.csr_array(adjacency(network)[possible][:, possible])
    furthest = np.zeros(len(possible))
    touched = np.flatnonzero(snapshot[possible] > 0)
    for batch in np.array_split(touched, 1 + len(touched) // 200):
        furthest = np.maximum(furthest, hops_from(links, batch).max(axis=0, initial=0))
    found = np.full(len(snapshot), np.inf)
    found[possible] = furthest
    return found


def rank_span(scores: Floats, node: int) -> tuple[int, int]:
    """The first and last place that the node shares with its ties, when higher scores lead."""
    tied = np.isclose(scores, scores[node], rtol=1e-12, atol=1e-12)
    ahead = int(((scores > scores[node]) & ~tied).sum())
    return ahead + 1, ahead + int(tied.sum())


def mid_rank(scores: Floats, node: int) -> float:
    return sum(rank_span(scores, node)) / 2


def places(table: pd.DataFrame) -> pd.Series:
    """Each row's place by the last column, from 1. Tied rows share the first of theirs."""
    return table.iloc[:, -1].round(9).rank(method="min", ascending=False).astype(int)
