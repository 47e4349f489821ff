"""An outbreak with hidden rates, to practise fitting on."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dmpviz.base.errors import InputError
from dmpviz.base.progress import Progress
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import Budget
from dmpviz.studies.api import outbreaks

_TRIES = 40
_LOWEST, _HIGHEST = 0.03, 0.7  # of a hidden rate
_UNAIDED = 0.1  # the factor on a rate that needs no case, or it would drown the others
_ENOUGH = 0.6


@dataclass(frozen=True, eq=False)
class Practice:
    truth: Scenario
    seed: int  # with which `outbreaks` gives the moves
    moves: pd.DataFrame
    order: list[Hashable]  # in which people drop out of sight. Those who start it never do

    def watched(self, hidden: float) -> list[Hashable]:
        nodes = self.truth.load().network.nodes
        unseen = set(self.order[: round(hidden * len(nodes))])
        return [node for node in nodes if node not in unseen]

    def seen(self, recorded: Sequence[str], watched: Sequence[Hashable]) -> pd.DataFrame:
        moves = self.moves
        return moves[(moves.t == 0) | (moves.state.isin(recorded) & moves.node.isin(watched))]


def draw_practice(
    scenario: Scenario,
    free: Sequence[str],
    rng: np.random.Generator,
    budget: Budget,
    progress: Progress,
) -> Practice:
    """Rates are drawn until an outbreak is large and takes its time, or else the best is kept."""
    model, found = scenario.entry.build(**scenario.rates), []
    first = model.states[0]
    rules = getattr(model, "rules", ())
    unaided = {r.name for r in rules if r.source == first and r.contact in (None, first)}
    for attempt in range(_TRIES):
        progress(attempt / _TRIES)
        drawn = np.exp(rng.uniform(np.log(_LOWEST), np.log(_HIGHEST), len(free))).round(2)
        rates = zip(free, drawn.tolist(), strict=True)
        truth = scenario.with_numbers(
            {k: round(v * _UNAIDED ** (k in unaided), 3) for k, v in rates}
        )
        problem, seed = truth.problem(), int(rng.integers(10**6))
        how: dict[str, Any] = {
            "initial": problem.initial,
            "runs": 1,
            "rng": seed,
            "max_memory": budget.memory,
        }
        moves = outbreaks(problem.network, problem.model, None, problem.steps, **how)
        found.append((_interest(moves, len(problem.initial)), truth, seed, moves))
        if found[-1][0] >= _ENOUGH:
            break
    interest, truth, seed, moves = max(found, key=lambda each: each[0])
    if not interest:
        raise InputError("Nothing spreads here, whatever the rates. Choose other sources or steps.")
    starters = set(moves.node[moves.t == 0])
    others = [node for node in scenario.load().network.nodes if node not in starters]
    return Practice(truth, seed, moves, [others[at] for at in rng.permutation(len(others))])


def _interest(moves: pd.DataFrame, size: int) -> float:
    """From 0 to 1. It is 1 where many are reached, not all at once, and many move on."""
    later = moves[moves.t > 0]
    onsets = later.drop_duplicates("node").t
    if onsets.empty:
        return 0
    rarest = later.state.value_counts().min() if later.state.nunique() > 1 else 0.3 * len(onsets)
    shares = len(onsets) / min(size, 200), onsets.median() / 5, 2 * rarest / len(onsets)
    return float(min(1, *shares))
