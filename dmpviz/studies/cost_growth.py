"""How DMP's cost grows with time for a problem, known before any solving."""

from bisect import bisect_left
from dataclasses import dataclass

from dmpviz.solvers.budget import Budget
from dmpviz.solvers.dmp.general.scheme import GeneralScheme
from dmpviz.solvers.methods import scheme_for
from dmpviz.solvers.problem import Problem

_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Growth:
    exponent: int
    halves: bool  # halving time adds a factor log T
    fitting_steps: int  # of those that were asked about

    @property
    def law(self) -> str:
        power = "" if self.exponent == 1 else str(self.exponent).translate(_SUPERSCRIPTS)
        return f"T{power} log T" if self.halves else f"T{power}"


def growth(problem: Problem, budget: Budget) -> Growth:
    """For up to the problem's own number of steps."""
    scheme = scheme_for(problem)
    fitting = bisect_left(
        range(1, problem.steps + 1),
        True,
        key=lambda steps: not budget.allows(scheme.total_cost(steps)),
    )
    halves = isinstance(scheme, GeneralScheme) and scheme.exponent > 1
    return Growth(scheme.exponent, halves, fitting)
