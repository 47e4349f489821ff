"""Checking a few cells of a sweep against Monte Carlo, where an error is likeliest."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import capitalised, is_number
from dmpviz.base.progress import Progress, part
from dmpviz.solvers.methods import name_in_a_sentence
from dmpviz.studies.accuracy.verdict import FROM_BEST, Verdict
from dmpviz.studies.sweep.cell import Cell
from dmpviz.studies.sweep.plan import Plan
from dmpviz.studies.sweep.questions import Values

CHECKED = 5
FOLLOWS_UNDER_SECONDS = 15
_SCREENED, _SCREENING_RUNS, _SCREENING_SECONDS = 40, 512, 3.0


@dataclass(frozen=True)
class Spot:
    index: int
    cell: Cell  # with Monte Carlo
    verdict: Verdict
    method: str

    @property
    def error(self) -> float:
        return self.cell.error


def spot_check(
    plan: Plan, cells: Mapping[int, Cell], progress: Progress, executor: Executor | None = None
) -> list[Spot]:
    """The worst first. ``plan`` has the runs, and ``cells`` the whole grid, with or without them.

    A few runs in many suspect cells show where to spend the full number.
    """
    found = {index: cell for index, cell in sorted(cells.items()) if not cell.missing}
    if not found:
        return []
    suspects = list(found)
    if not all("mc" in cell.arrays for cell in found.values()):
        screening = plan.with_runs(min(plan.runs, _SCREENING_RUNS))
        affordable = int(_SCREENING_SECONDS / screening.cell_cost.seconds)
        suspects = _suspects(plan, found, max(CHECKED, min(_SCREENED, affordable)))
        if len(suspects) > CHECKED:
            found = dict(screening.run(suspects, executor, part(progress, 0, 0.5)))
    suspects.sort(key=lambda index: -_excess(found[index]))
    judged = replace(plan, wanted="verdict")
    spots = [
        Spot(index, cell, cell.verdict, plan.problem(index).method)
        for index, cell in judged.run(_apart(plan, suspects), executor, part(progress, 0.5, 1))
        if cell.verdict
    ]
    return sorted(spots, key=lambda s: (-FROM_BEST.index(s.verdict.level), -s.error, s.index))


def _excess(cell: Cell) -> float:
    if "mc" not in cell.arrays:
        return -1
    return float((cell.arrays["mean_error"] - cell.arrays["noise_floor"]).max())


def _suspects(plan: Plan, cells: Mapping[int, Cell], count: int) -> list[int]:
    """In turn: large outbreaks with a slow start, outbreaks half way to their largest, and cells
    from all over the grid."""
    courses = [cell.arrays["dmp"][:, 0] for cell in cells.values()]
    first, final = np.array([v[0] - v[[min(1, len(v) - 1), -1]] for v in courses]).T
    nodes = len(plan.problem(next(iter(cells))).network.nodes)
    scores: list[Floats] = [final * np.exp(-nodes * first / 2), final * (final.max() - final)]
    rankings = [np.argsort(-score.round(12), kind="stable") for score in scores]
    rankings.append(np.random.default_rng(0).permutation(len(cells)))
    in_turn = np.array(list(cells))[np.column_stack(rankings).ravel()]
    return list(dict.fromkeys(in_turn.tolist()))[:count]


def _apart(plan: Plan, ranked: list[int]) -> list[int]:
    """The first few that are no neighbours, since those would say the same."""
    spacing = [1 if is_number(values[0]) else 2 for values in plan.axes.values()]
    places = {index: np.multiply(np.unravel_index(index, plan.shape), spacing) for index in ranked}
    kept: list[int] = []
    for index in ranked:
        if len(kept) < CHECKED and all(np.abs(places[index] - places[k]).max() > 1 for k in kept):
            kept.append(index)
    return list(dict.fromkeys([*kept, *ranked]))[:CHECKED]


def monte_carlo_follows(spots: list[Spot], sampled: Plan) -> bool:
    """Unasked: where the method cannot be trusted, and the truth is cheap."""
    seconds = sampled.size * sampled.cell_cost.seconds / sampled.workers
    return bool(spots) and spots[0].verdict.level == "poor" and seconds < FOLLOWS_UNDER_SECONDS


def _listed(values: Values) -> str:
    return ", ".join(f"{k} = {v:.4g}" if is_number(v) else f"{k} = {v}" for k, v in values.items())


def sweep_verdict(
    spots: list[Spot],
    plan: Plan,
    describe: Callable[[Values], str] = _listed,
    word: str = "checked",
) -> Verdict:
    """``word`` tells the reader which cells they are."""
    worst, levels = spots[0], {spot.verdict.level for spot in spots}
    name, place = name_in_a_sentence(worst.method), describe(plan.values(worst.index))
    checked = f"the {len(spots)} {word} cells" if len(spots) > 1 else f"the {word} cell"
    checked += ", where an error is likeliest" * (len(spots) < plan.size)
    found = (
        f"against Monte Carlo in {checked}, its mean error is up to {worst.error:.2g} ({place})."
    )
    if "poor" in levels:
        return Verdict("poor", f"Do not trust {name} on this grid", found)
    if "rough" in levels:
        return Verdict("rough", f"Take {name} as a rough guide on this grid", found)
    if any(spot.verdict.is_noisy for spot in spots):
        return Verdict("unknown", f"Too few runs to judge {name}", found)
    return Verdict("close", f"{capitalised(name)} is close where it was checked", found)
