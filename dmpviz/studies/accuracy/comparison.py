"""How far two results are apart, and how much of that sampling explains."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError
from dmpviz.solvers.marginals import Marginals


def compare(first: Marginals, second: Marginals) -> pd.DataFrame:
    """The error between two results, with a row for each ``t`` and ``state``.

    ``mean_error`` and ``max_error`` are the mean and the maximum over nodes of the absolute
    difference. ``noise_floor`` is the mean error that sampling alone would give,
    mean(√(2 p (1 − p) / (π · runs))) with p from Monte Carlo. It is 0 if neither was sampled.

    >>> from dmpviz import Rumor, simulate, solve
    >>> question = "karate", Rumor(lam=0.3, alpha=0.2), [0]
    >>> list(compare(solve(*question), simulate(*question, rng=1)))
    ['t', 'state', 'mean_error', 'max_error', 'noise_floor']
    """
    first, second = _lasting(first, second), _lasting(second, first)
    return summary_frame(error_arrays(first, second), first.states)


def _lasting(result: Marginals, other: Marginals) -> Marginals:
    """A settled result stays as it ended for as long as the other goes on."""
    if not (isinstance(result, Marginals) and isinstance(other, Marginals) and result.is_settled):
        return result
    times = np.arange(max(result.steps, other.steps) + 1).clip(max=result.steps)
    return replace(result, probabilities=result.probabilities[times])


def error_arrays(first: Marginals, second: Marginals) -> dict[str, Floats]:
    """The columns of `compare`, as (steps + 1, states) arrays."""
    order = _matching_order(first, second)
    error = np.abs(first.probabilities - second.probabilities[:, order])
    variance = np.zeros(error.shape)
    for stderr, nodes in ((first.stderr, slice(None)), (second.stderr, order)):
        if stderr is not None:
            variance += stderr[:, nodes] ** 2
    found = {"mean_error": error.mean(axis=1), "max_error": error.max(axis=1)}
    return found | {"noise_floor": _noise_floor(variance)}


def _noise_floor(variance: Floats) -> Floats:
    """The mean of |x| for a centred normal x is √(2 variance / π)."""
    return np.asarray(np.sqrt(2 * variance / np.pi).mean(axis=1))


def _matching_order(first: Marginals, second: Marginals) -> slice | list[int]:
    """Where the first result's nodes are in the second."""
    for result in (first, second):
        if not isinstance(result, Marginals):
            raise InputError(f"compare takes two solver results, not {shown(result)}.")
    for name in ("states", "steps"):
        ours, theirs = getattr(first, name), getattr(second, name)
        if ours != theirs:
            raise InputError(f"The results differ in their {name}: {ours} and {theirs}.")
    if first.nodes == second.nodes:
        return slice(None)
    if unmatched := set(first.nodes) ^ set(second.nodes):
        raise InputError(f"The results differ in their nodes: only one has {shown(unmatched)}.")
    position = {label: index for index, label in enumerate(second.nodes)}
    return [position[label] for label in first.nodes]


def paired_frame(dmp: Marginals, sampled: Marginals | None) -> pd.DataFrame:
    """A row for each ``t``, ``node`` and ``state``: ``dmp``, and ``mc`` with its ``stderr``."""
    frame = dmp.to_frame().rename(columns={"probability": "dmp"})
    if sampled is not None and (stderr := sampled.stderr) is not None:
        frame["mc"], frame["stderr"] = sampled.probabilities.ravel(), stderr.ravel()
    return frame


def summary(dmp: Marginals, sampled: Marginals | None) -> dict[str, Floats]:
    """(steps + 1, states) arrays over all nodes: ``dmp`` is the mean probability.

    Monte Carlo adds its mean ``mc``, that mean's ``stderr``, and the `error_arrays`.
    """
    found = {"dmp": dmp.probabilities.mean(axis=1)}
    if sampled is not None and sampled.share_stderr is not None:
        found |= {"mc": sampled.probabilities.mean(axis=1), "stderr": sampled.share_stderr}
        found |= error_arrays(dmp, sampled)
    return found


def summary_frame(found: Mapping[str, Floats], states: tuple[str, ...]) -> pd.DataFrame:
    """A row for each ``t`` and ``state`` of (steps + 1, states) arrays."""
    times = len(next(iter(found.values())))
    keys = {"t": np.repeat(np.arange(times), len(states)), "state": states * times}
    return pd.DataFrame(keys | {name: values.ravel() for name, values in found.items()})
