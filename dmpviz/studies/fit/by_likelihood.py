"""The fit when every move is known: the exact likelihood's maximum, and profile intervals.

The search runs over angles u with θ = highest · sin²u. That needs no bounds, makes 0 an ordinary
point, and gives small and large rates about the same curvature.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import brentq, minimize

from dmpviz.base.arrays import Floats, inner_kernel
from dmpviz.base.checks import look_up
from dmpviz.base.progress import Progress, ignore_progress
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.posterior.likelihood import Record, fixed_part, log_likelihood, write_record
from dmpviz.solvers.posterior.sampler import Prepared
from dmpviz.solvers.posterior.tables import Tables
from dmpviz.studies.fit.names import with_estimates
from dmpviz.studies.fit.result import DROP, Fit, table_of

_RIGHT = math.pi / 2
_FLAT = 1e-8  # log-likelihoods this close count as equal
_IMPOSSIBLE = -1e12  # stands for the logarithm of 0, which a search cannot work with
_INSIDE = 0.01  # a search that began at 0 or at the top would find no slope there
_CURVE_POINTS = 41
_EVALUATIONS = 800  # for each free rate, squared: roughly what its interval takes


@inner_kernel
def _height(tables: Tables, record: Record, angles: Floats, theta: Floats) -> float:
    for at in range(len(angles)):
        theta[at] = tables.highest[at] * math.sin(angles[at]) ** 2
    return max(log_likelihood(tables, record, theta), _IMPOSSIBLE)


@inner_kernel
def _height_and_slope(
    tables: Tables, record: Record, angles: Floats, theta: Floats, slope: Floats
) -> float:
    for at in range(len(angles)):
        angle = angles[at]
        step = 1e-5 * max(abs(math.sin(2 * angle)), 1e-4)
        angles[at] = angle + step
        above = _height(tables, record, angles, theta)
        angles[at] = angle - step
        slope[at] = (above - _height(tables, record, angles, theta)) / (2 * step)
        angles[at] = angle
    return _height(tables, record, angles, theta)


class _Surface:
    def __init__(self, tables: Tables, record: Record, check: Callable[[], object]) -> None:
        self._tables, self._check = tables, check
        self._record = record._replace(rates=record.rates.copy(), fires=record.fires.copy())
        self._theta = np.empty(len(tables.highest))

    def height(self, angles: Floats) -> float:
        return _height(self._tables, self._record, angles, self._theta)

    def peak(self, start: Floats, held: int | None = None) -> tuple[float, Floats]:
        """The highest point, with one angle perhaps held where it starts."""
        moving = np.arange(len(start)) != held
        angles, slope = np.where(moving, start.clip(_INSIDE, _RIGHT - _INSIDE), start), start.copy()

        def depth(own: Floats) -> tuple[float, Floats]:
            self._check()
            angles[moving] = own
            height = _height_and_slope(self._tables, self._record, angles, self._theta, slope)
            return -height, -slope[moving]

        if self.height(angles) == _IMPOSSIBLE:  # together, scaled rates may pass 1
            angles[moving] = _INSIDE
        if moving.any():
            options = {"ftol": 1e-15, "gtol": 1e-7}
            found = minimize(depth, angles[moving], jac=True, method="L-BFGS-B", options=options).x
            angles[moving] = np.arcsin(np.abs(np.sin(found)))
        return self.height(angles), angles

    def profile(self, best: Floats, at: int, angle: float) -> float:
        return self.peak(np.where(np.arange(len(best)) == at, angle, best), at)[0]

    def end(self, best: Floats, at: int, bound: float, level: float) -> float:
        """The angle, on the way to ``bound``, at which the profile falls to ``level``."""
        top = self.height(best)

        def beyond(angle: float) -> float:  # nearly linear in the angle, so the search is short
            fall = max(top - self.profile(best, at, angle), 0)
            return min(math.sqrt(fall), 1e3) - math.sqrt(top - level)

        if beyond(bound) <= 0:
            return bound
        return float(brentq(beyond, best[at], bound, xtol=1e-10))


def fit_by_likelihood(
    prepared: Prepared, names: list[str], budget: Budget, progress: Progress
) -> Fit:
    """``prepared`` leaves one possible stage for each node and time."""
    tables, evidence = prepared.tables, prepared.evidence
    outbreaks = np.ascontiguousarray(prepared.possible.argmax(axis=3).swapaxes(1, 2), np.uint16)
    record = Record.new(tables, len(outbreaks), prepared.moves_a_node)
    write_record(tables, outbreaks, record)
    rows = int(record.row_count[0])
    terms = int(record.rows[rows - 1, 3] if rows else 0) + 10 * (rows + len(tables.formulas.which))

    def cost(rates: int) -> Cost:
        return Cost(prepared.bytes, _EVALUATIONS * rates**2 * 3e-9 * (terms + 2000))

    needed, done = budget.admit("This fit", cost, rates=len(names)), 0.0
    with budget.reserve(needed, 1, progress) as report:
        surface = _Surface(tables, record, lambda: report(done))
        top, best = surface.peak(np.full(len(names), 0.2))
        for at, bound in np.ndindex(len(names), 2):
            on_edge = np.where(np.arange(len(names)) == at, bound * _RIGHT, best)
            if surface.height(on_edge) >= top - _FLAT and abs(best[at] - on_edge[at]) < _INSIDE:
                best = on_edge
        top, found, uninformed = surface.height(best), [], []
        for at, name in enumerate(names):
            ends = [surface.end(best, at, bound, top - DROP) for bound in (0, _RIGHT)]
            estimate, low, high = tables.highest[at] * np.sin([best[at], *ends]) ** 2
            if ends == [0, _RIGHT] and all(
                surface.profile(best, at, a) > top - _FLAT for a in ends
            ):
                estimate = math.nan
                uninformed.append(name)
            found.append((estimate, low, high))
            report(done := (at + 1) / len(names))

    states = tables.state_of[outbreaks].swapaxes(1, 2)[..., None]
    seen = np.take_along_axis(evidence.chance, states, axis=3)
    starts = np.take_along_axis(evidence.start, states[:, 0], axis=2)
    table = table_of(names, found)
    return Fit(
        table,
        with_estimates(evidence.problem.model, table),
        partial(_curve, tables, _trimmed(record), best, dict(zip(names, found, strict=True))),
        tuple(uninformed),
        top + fixed_part(tables, record) + float(np.log(seen).sum() + np.log(starts).sum()),
    )


def _trimmed(record: Record) -> Record:
    """Without the room that it did not use."""
    rows = record.rows[: record.row_count[0]].copy()
    chances = record.chances[: rows[-1, 3] if len(rows) else 0].copy()
    return record._replace(rows=rows, chances=chances, signatures=record.signatures[:0].copy())


def _curve(
    tables: Tables, record: Record, best: Floats, rows: dict[str, tuple[float, ...]], name: str
) -> tuple[Floats, Floats]:
    (estimate, low, high), at = look_up("rate", name, rows), list(rows).index(name)
    surface, highest = _Surface(tables, record, lambda: ignore_progress(0)), tables.highest[at]
    margin = 0.45 * (high - low)
    values = np.linspace(max(low - margin, 0), min(high + margin, highest), _CURVE_POINTS)
    values = np.union1d(values, [low, high, low if math.isnan(estimate) else estimate])
    heights = [surface.profile(best, at, angle) for angle in np.arcsin(np.sqrt(values / highest))]
    return values, np.exp(np.array(heights) - surface.height(best))
