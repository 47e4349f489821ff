"""Checking a few cells of a sweep against Monte Carlo, where an error is likeliest."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.checks import capitalised
from dmpviz.base.progress import Progress, part
from dmpviz.solvers.methods import pass_messages
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.studies.accuracy.comparison import summary
from dmpviz.studies.accuracy.verdict import FROM_BEST, Verdict, judge
from dmpviz.studies.sweep.plan import Cell, Plan

CHECKED = 5
_SCREENED, _SCREENING_RUNS, _SCREENING_SECONDS = 40, 512, 3.0


@dataclass(frozen=True)
class Spot:
    index: int
    cell: Cell  # with Monte Carlo
    verdict: Verdict

    @property
    def error(self) -> float:
        return float(self.cell["mean_error"].max())


def spot_check(plan: Plan, cells: Mapping[int, Cell], progress: Progress) -> list[Spot]:
    """The worst first. ``plan`` has the runs, and ``cells`` the whole grid without them.

    A few runs in many suspect cells show where to spend the full number.
    """
    screening = replace(plan, runs=min(plan.runs, _SCREENING_RUNS))
    affordable = int(_SCREENING_SECONDS / screening.cost_of(plan.problem(plan.size - 1)).seconds)
    suspects = _suspects(plan, cells, max(CHECKED, min(_SCREENED, affordable)))
    if len(suspects) > CHECKED:
        found = dict(screening.run(suspects, None, part(progress, 0, 0.5)))
        suspects.sort(key=lambda i: -(found[i]["mean_error"] - found[i]["noise_floor"]).max())
    spots = []
    for done, index in enumerate(_apart(plan, suspects)):
        stage = part(progress, 0.5 + done / CHECKED / 2, 0.5 + (done + 1) / CHECKED / 2)
        problem = plan.problem(index)
        solved = pass_messages(problem, plan.budget, part(stage, 0, 0))
        sampled = sample(problem, plan.runs, plan.seed, plan.budget, stage)
        spots.append(Spot(index, summary(solved, sampled), judge(problem, solved, sampled)))
    return sorted(spots, key=lambda s: (-FROM_BEST.index(s.verdict.level), -s.error))


def _suspects(plan: Plan, cells: Mapping[int, Cell], count: int) -> list[int]:
    """In turn: large outbreaks with a slow start, outbreaks half way to their largest, and cells
    from all over the grid."""
    untouched = np.array([cells[index]["dmp"][:, 0] for index in range(plan.size)])
    reached = untouched[:, :1] - untouched
    final, first = reached[:, -1], len(plan.network.nodes) * reached[:, min(1, plan.steps)]
    scores: list[Floats] = [final * np.exp(-first / 2), final * (final.max() - final)]
    rankings = [np.argsort(-score.round(12), kind="stable") for score in scores]
    rankings.append(np.random.default_rng(0).permutation(plan.size))
    return list(dict.fromkeys(np.column_stack(rankings).ravel().tolist()))[:count]


def _apart(plan: Plan, ranked: list[int]) -> list[int]:
    """The first few that are no neighbours, since those would say the same."""
    places = {index: np.array(np.unravel_index(index, plan.shape)) for index in ranked}
    kept: list[int] = []
    for index in ranked:
        if all(np.abs(places[index] - places[other]).max() > 1 for other in kept):
            kept.append(index)
    return list(dict.fromkeys([*kept, *ranked]))[:CHECKED]


def sweep_verdict(spots: list[Spot], name: str, place: str, size: int) -> Verdict:
    """``name`` is the method's, and ``place`` gives the settings of the worst spot."""
    worst, levels = spots[0], {spot.verdict.level for spot in spots}
    checked = f"the {len(spots)} ringed cells" + ", where an error is likeliest" * (
        len(spots) < size
    )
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
