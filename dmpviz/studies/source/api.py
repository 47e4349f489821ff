"""The public face of inference."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from dmpviz.base.guesses import warn_caller
from dmpviz.base.progress import Progress, reporter
from dmpviz.models.catalogue import Model
from dmpviz.reading.any_table import TableLike
from dmpviz.reading.load import NetworkLike, load_network
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.start import Initial
from dmpviz.studies.observations.observe import observe
from dmpviz.studies.source.choice import AUTO, infer_from
from dmpviz.studies.source.inference import Inference


def infer(
    network: NetworkLike,
    model: Model,
    sources: Iterable[Hashable] | None = None,
    steps: int | None = None,
    *,
    tests: TableLike | None = None,
    moves: TableLike | None = None,
    recorded: Iterable[str] | None = None,
    watched: Iterable[Hashable] | None = None,
    error: float = 0.0,
    initial: Initial | None = None,
    method: str = AUTO,
    rng: int | np.random.Generator | None = None,
    step_length: object = None,
    start_time: object = None,
    table_options: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
    max_memory: float | None = None,
) -> Inference:
    """Every node's probabilities at every time, past and future, given what was observed.

    Parameters
    ----------
    sources, initial
        The start, as for `solve`. With neither, it is the moves at time 0 if there are any, and
        otherwise one unknown source, unless the model starts by itself.
    steps
        The last time of the result. By default, that of the last observation.
    tests, moves, recorded, watched, error, step_length, start_time, table_options
        The observations, as for `fit`. A row of ``tests`` says that ``node`` was in ``state`` at
        the time ``t``, and is wrong with the chance ``error``.
    method
        ``"bp"`` is belief propagation, which is exact on trees. ``"sampling"`` draws outbreaks
        that fit, with ``rng``, and is right with loops too. ``"auto"`` takes the one that suits
        the case, and the other if the first cannot be trusted.

    A result that cannot be trusted comes with a `RuntimeWarning`. Observations that are proven
    impossible raise `InputError`, which names a few that contradict each other.

    Examples
    --------
    >>> import networkx as nx, pandas as pd
    >>> from dmpviz import SI
    >>> tests = pd.DataFrame({"node": [1, 2], "t": [1, 1], "state": ["I", "S"]})
    >>> infer(nx.path_graph(3), SI(0.5), tests=tests, steps=2)["I"].round(2).tolist()
    [[0.5, 0.5, 0.0], [0.75, 1.0, 0.0], [0.88, 1.0, 0.5]]
    """
    budget, report = Budget.of(max_memory), reporter(progress)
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
        seeks_source=True,
        step_length=step_length,
        start_time=start_time,
        table_options=table_options,
    )
    found = infer_from(evidence, method, rng, budget, report)
    if not found.is_reliable:
        warn_caller(RuntimeWarning(f"These probabilities are unreliable. {found.note}"))
    return found
