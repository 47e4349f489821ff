"""How DMP's cost grows with time for a problem, known before any solving."""

from bisect import bisect_left
from dataclasses import dataclass

from dmpviz.solvers.budget import Budget
from dmpviz.solvers.methods import scheme_for
from dmpviz.solvers.problem import Problem

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Growth:
    exponent: int
    fitting_steps: int  # of those that were asked about

    @property
    def law(self) -> str:
        return "T" if self.exponent == 1 else f"T{str(self.exponent).translate(_SUPERSCRIPTS)}"


def growth(problem: Problem, budget: Budget) -> Growth:
    """For up to the problem's own number of steps."""
    scheme = scheme_for(problem)
    fitting = bisect_left(
        range(1, problem.steps + 1),
        True,
        key=lambda steps: not budget.allows(scheme.total_cost(steps)),
    )
    return Growth(scheme.exponent, fitting)
