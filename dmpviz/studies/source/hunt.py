"""An outbreak that nobody sees, but for one case and a few tests."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dmpviz.base.errors import InputError
from dmpviz.base.progress import Progress, part
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.posterior.evidence import Evidence
from dmpviz.solvers.problem import Problem
from dmpviz.studies.observations.observe import observe
from dmpviz.studies.source.random_outbreak import Outbreak, draw_outbreak

_OUTBREAKS = 60


@dataclass(frozen=True)
class Result:
    """Of one test. The node and the state are indices."""

    node: int
    t: int
    state: int


@dataclass(frozen=True, eq=False)
class Hunt:
    problem: Problem
    outbreak: Outbreak
    clue: Result  # the case that came to light, which is certain
    seed: int

    def results(self, tests: Sequence[tuple[int, int]], error: float) -> list[Result]:
        """Of tests of (node, t), in turn. Each may err anew, and later ones change no earlier."""
        random, count, found = np.random.default_rng(self.seed), len(self.problem.states), []
        for node, t in tests:
            errs, shift = random.random() < error, int(random.integers(1, count))
            state = int(self.outbreak.history.probabilities[t, node].argmax())
            found.append(Result(node, t, (state + errs * shift) % count))
        return found

    def add_clue(self, evidence: Evidence) -> None:
        clue = self.clue
        evidence.chance[0, clue.t, clue.node] *= np.arange(len(self.problem.states)) == clue.state


def table_of(problem: Problem, results: Sequence[Result]) -> pd.DataFrame:
    """As `infer` takes it."""
    nodes, states = problem.network.nodes, problem.states
    rows = [(nodes[each.node], each.t, states[each.state]) for each in results]
    return pd.DataFrame(rows, columns=["node", "t", "state"])


def evidence_of(problem: Problem, tests: pd.DataFrame, error: float, budget: Budget) -> Evidence:
    """With one unknown source, even if the model could start without."""
    model, nobody = problem.model, problem.starting_at([]).initial
    if model.spreading_state is None:
        raise InputError("A model with no contact rule has no source.")
    either = {problem.states[0]: 0.5} | {model.spreading_state: 0.5}
    evidence = observe(
        problem.network,
        model,
        budget=budget,
        tests=tests,
        error=error,
        initial=either,
        steps=problem.steps,
    )
    return replace(evidence, start=nobody[None], has_unknown_source=True)


def draw_hunt(
    problem: Problem, rng: np.random.Generator, budget: Budget, progress: Progress
) -> Hunt:
    """The clue is drawn evenly from the cases of many outbreaks, and brings its outbreak along.

    A large outbreak is then the likelier to come to light, just as the odds given the clue assume.
    Throwing small ones away would make those odds wrong.
    """
    if not problem.not_immune.any():
        raise InputError("Every node is immune, so there is no outbreak.")
    total = 0
    for drawn in range(_OUTBREAKS):
        share = drawn / _OUTBREAKS
        outbreak = draw_outbreak(problem, 0, rng, budget, part(progress, share, share))
        cases = np.flatnonzero(outbreak.last_states)
        total += len(cases)
        if rng.integers(total) < len(cases):
            kept, node = outbreak, int(rng.choice(cases))
    clue = Result(node, problem.steps, int(kept.last_states[node]))
    return Hunt(problem, kept, clue, int(rng.integers(2**63)))
