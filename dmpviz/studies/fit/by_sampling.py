"""The fit when something is hidden: the posterior of the rates, under a flat prior."""

import math
from functools import partial

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import look_up
from dmpviz.base.progress import Progress
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.posterior.sampler import (
    POPULATIONS,
    Draws,
    Effort,
    Prepared,
    sample_posterior,
    sweep_seconds,
)
from dmpviz.studies.fit.names import with_estimates
from dmpviz.studies.fit.result import LEVEL, Fit, table_of

_TAILS = [0.5, (1 - LEVEL) / 2, (1 + LEVEL) / 2]
_MOST_SPREAD = 0.06  # see `_spreads`
_FLAT_WITHIN = 0.05  # of the prior's distribution function, everywhere
_SWEEPS, _SECONDS = 160, 0.12  # for each population: its members share that time
_SIZES = (4, 32)
_BINS = 120


def fit_by_sampling(
    prepared: Prepared,
    names: list[str],
    rng: int | np.random.Generator | None,
    budget: Budget,
    progress: Progress,
    threads: int | None,
) -> Fit:
    size = int(np.clip(_SECONDS / _SWEEPS / sweep_seconds(prepared.evidence), *_SIZES))
    draws = sample_posterior(
        prepared,
        Effort(size, _SWEEPS),
        lambda found: _spreads(found).max() <= _MOST_SPREAD,
        rng,
        budget,
        progress,
        threads,
    )
    samples, highest = (
        pd.DataFrame(np.concatenate(draws.rates), columns=names),
        prepared.tables.highest,
    )
    table = table_of(names, samples.quantile(_TAILS).T.to_numpy().tolist())
    tops = dict(zip(names, highest.tolist(), strict=True))
    uninformed = [name for name in names if _is_flat(samples[name].to_numpy() / tops[name])]
    for name in uninformed:
        table.loc[name] = math.nan, 0, tops[name]
    return Fit(
        table,
        with_estimates(prepared.evidence.problem.model, table),
        partial(_curve, samples, tops),
        tuple(uninformed),
        samples=samples,
        doubt=_doubt(draws, names),
    )


def _spreads(draws: Draws) -> Floats:
    """For each rate: the standard deviation, over populations, of a draw's mean rank among all
    draws, from 0 to 1. At `_MOST_SPREAD` the median is good to a fortieth of the interval."""
    ranks = pd.DataFrame(np.concatenate(draws.rates)).rank(pct=True)
    owners = np.repeat(np.arange(len(draws.rates)), [len(own) for own in draws.rates])
    return np.asarray(ranks.groupby(owners).mean().std())


def _doubt(draws: Draws, names: list[str]) -> str:
    if draws.is_stuck:
        stuck = POPULATIONS - len(draws.rates)
        cause = f"{stuck} of its {POPULATIONS} independent populations got stuck"
    elif unsure := np.compress(_spreads(draws) > _MOST_SPREAD, names).tolist():
        cause = f"its independent populations disagree about {', '.join(unsure)}"
    else:
        return ""
    return f"This result is unreliable: {cause}. Fit fewer rates, or try another seed."


def _is_flat(shares: Floats) -> bool:
    return bool(np.abs(np.sort(shares) - np.linspace(0, 1, len(shares))).max() < _FLAT_WITHIN)


def _curve(samples: pd.DataFrame, tops: dict[str, float], name: str) -> tuple[Floats, Floats]:
    """A smoothed histogram. It is mirrored at its ends, where the posterior need not vanish."""
    top, values = look_up("rate", name, tops), samples[name].to_numpy()
    low, high = np.quantile(values, _TAILS[1:])
    ends = max(low - 0.45 * (high - low), 0), min(high + 0.45 * (high - low), top)
    counts, edges = np.histogram(values, _BINS, ends)
    density = gaussian_filter1d(counts.astype(float), 0.05 * (high - low) / (edges[1] - edges[0]))
    return np.linspace(*ends, _BINS), density / density.max()
