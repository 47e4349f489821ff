"""Branched DMP's first branches, and how its error falls with their number."""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from dmpviz.base.arrays import Floats
from dmpviz.base.progress import ignore_progress
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.branched.tree import Branch, Tree
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.methods import pass_messages
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.solvers.problem import BRANCHED
from dmpviz.studies.accuracy.comparison import error_arrays

BRANCH_COUNTS = tuple(2**power for power in range(9))
_MOST_DRAWN = 10
_EVENTS = {0: "{} escapes", 1: "{} infected", 2: "{} recovers"}


def branched_from(source: int, branches: int) -> Scenario:
    start = Scenario(model="sir", sources=(str(source),), runs=100_000)
    return replace(start, method=BRANCHED, branches=branches)


@cache
def errors_by_branches(source: int) -> tuple[Floats, float]:
    """The mean error in P(S) at its worst time, for each of `BRANCH_COUNTS`, and the noise."""
    scenario, budget = branched_from(source, 1), Budget.of(None)
    truth = sample(scenario.problem(), scenario.runs, scenario.seed, budget, ignore_progress)
    problems = [branched_from(source, count).problem() for count in BRANCH_COUNTS]
    found = [error_arrays(pass_messages(p, budget, ignore_progress), truth) for p in problems]
    errors = np.array([each["mean_error"][:, 0].max() for each in found])
    return errors, float(found[0]["noise_floor"][:, 0].max())


@dataclass(eq=False)
class Twig:
    """A branch as it is drawn: by the path that leads to it."""

    branch: Branch
    event: str
    weight: float
    ending: str = "DMP from here"
    children: list["Twig"] = field(default_factory=list)


def first_twigs(scenario: Scenario) -> Twig:
    """The heaviest paths. Advances have only one outcome, and are passed over."""
    root = Twig(Tree(scenario.problem(), ignore_progress).root, "start", 1.0)
    seen: set[Branch] = set()
    open_twigs, drawn = [root], 1
    while open_twigs:
        open_twigs.remove(twig := max(open_twigs, key=lambda twig: twig.weight))
        branch = twig.branch
        while len(branch.children) == 1 and branch not in seen:
            seen.add(branch)
            branch = branch.children[0][0]
        if branch.is_still:
            twig.ending = "dies out"
        elif branch in seen:
            twig.ending = "as before, later"
        elif branch.children and drawn == _MOST_DRAWN:
            twig.ending = "splits further"
        elif branch.children:
            seen.add(branch)
            node, drawn = int(branch.doubtful[0]), drawn + 1
            may_recover = branch.chances[0, 2] > 0
            for child, chance in branch.children:
                state = int(child.state[node])
                event = "{} stays ill" if may_recover and state == 1 else _EVENTS[state]
                twig.children.append(Twig(child, event.format(node), twig.weight * chance))
            open_twigs += twig.children
    return root
