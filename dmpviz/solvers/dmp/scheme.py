"""What the message-passing schemes have in common."""

from abc import ABC, abstractmethod

from dmpviz.arrays import Floats
from dmpviz.progress import Progress
from dmpviz.solvers.budget import Cost
from dmpviz.solvers.problem import Problem


class Scheme(ABC):
    """One way to solve a problem. Making it is cheap; only `run` allocates messages."""

    error_bound = 0.0  # set by `run` if the scheme had to round its input

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.network = problem.network

    @abstractmethod
    def cost(self, steps: int) -> Cost:
        """The cost of the messages, without the result array."""

    @abstractmethod
    def run(self, probabilities: Floats, progress: Progress) -> None:
        """Fill ``probabilities[1:]``, which arrives as zeros."""
