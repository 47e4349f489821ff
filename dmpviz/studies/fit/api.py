"""The public face of fitting."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from dmpviz.base.checks import generator, whole_number
from dmpviz.base.errors import InputError
from dmpviz.base.guesses import warn_caller
from dmpviz.base.progress import Progress, reporter
from dmpviz.models.catalogue import Model
from dmpviz.reading.any_table import TableLike
from dmpviz.reading.load import NetworkLike, load_network
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.posterior.evidence import Evidence
from dmpviz.solvers.posterior.sampler import prepare
from dmpviz.solvers.start import Initial
from dmpviz.studies.fit.by_likelihood import fit_by_likelihood
from dmpviz.studies.fit.by_sampling import fit_by_sampling
from dmpviz.studies.fit.names import free_names
from dmpviz.studies.fit.result import Fit
from dmpviz.studies.observations.observe import observe


def fit(
    network: NetworkLike,
    model: Model,
    sources: Iterable[Hashable] | None = None,
    steps: int | None = None,
    *,
    moves: TableLike | None = None,
    tests: TableLike | None = None,
    free: Iterable[str] | None = None,
    recorded: Iterable[str] | None = None,
    watched: Iterable[Hashable] | None = None,
    error: float = 0.0,
    initial: Initial | None = None,
    rng: int | np.random.Generator | None = None,
    threads: int | None = None,
    step_length: object = None,
    start_time: object = None,
    table_options: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> Fit:
    """Estimate a rule model's rates from one observed outbreak or several.

    If every move was seen, it maximises the exact likelihood. Otherwise it samples whole outbreaks
    that fit, under a flat prior, and warns with a `RuntimeWarning` if that is unreliable.

    Parameters
    ----------
    sources, initial
        The start, as for `solve`. With neither, it is the rows at time 0, and every other node
        begins in the first state.
    steps
        The last time that was observed. By default, that of the last row.
    moves
        A DataFrame or a file. Each row says that ``node`` entered ``state`` at the time ``t``, in
        the outbreak ``run`` if there are several. Or each row is a person, with an onset and
        perhaps a recovery.
    tests, error
        The same columns: the node was in that state then. A test errs with the chance ``error``.
    free
        The names of the rates to fit. By default, those above 0 in ``model``.
    recorded, watched
        The states and nodes for which no row means no such move. By default, the states in
        ``moves``, and all nodes.
    step_length, start_time, table_options
        How dates become steps, and the answers to a table's questions, as for `load_network`.

    Examples
    --------
    >>> import networkx as nx, pandas as pd
    >>> from dmpviz import SI
    >>> moves = pd.DataFrame({"node": [0, 1], "t": [0, 4], "state": "I"})
    >>> print(f"{fit(nx.path_graph(2), SI(0.5), moves=moves).table.estimate['lam']:.3f}")
    0.250
    """
    if moves is None and tests is None:
        raise InputError("fit needs observations. Give moves, tests or both.")
    budget = Budget.of(max_memory)
    evidence = observe(
        load_network(network),
        model,
        budget=budget,
        moves=moves,
        tests=tests,
        recorded=recorded,
        watched=watched,
        error=error,
        sources=sources,
        initial=initial,
        steps=steps,
        step_length=step_length,
        start_time=start_time,
        table_options=table_options,
    )
    found = fit_evidence(evidence, free, rng, budget, reporter(progress), threads)
    if not found.is_reliable:
        warn_caller(RuntimeWarning(found.doubt))
    return found


def fit_evidence(
    evidence: Evidence,
    free: Iterable[str] | None,
    rng: int | np.random.Generator | None,
    budget: Budget,
    progress: Progress,
    threads: int | None = None,
) -> Fit:
    names, random = free_names(evidence.problem.model, free), generator(rng)
    if threads is not None:
        whole_number("threads", threads, low=1)
    prepared = prepare(evidence, names, budget)
    if (prepared.possible.sum(axis=3) == 1).all():
        return fit_by_likelihood(prepared, names, budget, progress)
    return fit_by_sampling(prepared, names, random, budget, progress, threads)
