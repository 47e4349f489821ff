"""What the message-passing schemes have in common."""

import math
from abc import ABC, abstractmethod

from dmpviz.base.arrays import Floats
from dmpviz.base.progress import Progress
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.problem import Problem


class Scheme(ABC):
    """One way to solve a problem. Making it is cheap; only `run` allocates messages."""

    error_bound = 0.0  # set by `run` if the scheme had to round its input
    longest_seconds = math.inf  # for a scheme whose time runs away before its memory does

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.network = problem.network

    @property
    def exponent(self) -> int:
        """The time grows as this power of the steps."""
        return 1

    @property
    def settings(self) -> dict[str, int]:
        """The arguments of `total_cost` that a user could lower."""
        return {"steps": self.problem.steps}

    @abstractmethod
    def cost(self, steps: int) -> Cost:
        """The cost of the messages, without the result array."""

    def total_cost(self, steps: int) -> Cost:
        messages = self.cost(steps)
        placing = 2e-8 * self.network.arc_count * (self.problem.phase_count(steps) - 1)
        return Cost(messages.memory + self.problem.result_bytes(steps), messages.seconds + placing)

    @abstractmethod
    def run(self, probabilities: Floats, progress: Progress) -> None:
        """Fill ``probabilities[1:]``, which arrives as zeros."""
