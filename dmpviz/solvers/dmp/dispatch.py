"""Choosing the scheme for a model, and guarding its cost and its result."""

from dmpviz.models.named import SIR, Rumor
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.progress import Progress
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.dmp.general import GeneralScheme
from dmpviz.solvers.dmp.rfim import RFIMScheme
from dmpviz.solvers.dmp.rumor import RumorScheme
from dmpviz.solvers.dmp.scheme import Scheme
from dmpviz.solvers.dmp.sir import SIRScheme
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.problem import Problem

_ROUNDING = 1e-7  # far above rounding error, and far below any real mistake


def admit_dmp(problem: Problem, budget: Budget) -> Cost:
    """The cost of solving ``problem``. Raises `LimitError` if it is over the budget."""
    return _admit(_scheme_for(problem), budget)


def _admit(scheme: Scheme, budget: Budget) -> Cost:
    problem = scheme.problem

    def cost(steps: int) -> Cost:
        messages = scheme.cost(steps)
        return Cost(messages.memory + problem.result_bytes(steps), messages.seconds)

    return budget.admit(f"DMP on {len(problem.network.nodes):,} nodes", cost, steps=problem.steps)


def pass_messages(problem: Problem, budget: Budget, progress: Progress) -> Marginals:
    scheme = _scheme_for(problem)
    with budget.reserve(_admit(scheme, budget), 1, progress) as report:
        probabilities = problem.new_result()
        scheme.run(probabilities, report)
    if not (probabilities.min() >= -_ROUNDING and probabilities.max() <= 1 + _ROUNDING):
        raise ArithmeticError("DMP left [0, 1] by more than rounding error. This is a bug.")
    probabilities.clip(0, 1, out=probabilities)
    return Marginals(
        probabilities, problem.network.nodes, problem.states, error_bound=scheme.error_bound
    )


def _scheme_for(problem: Problem) -> Scheme:
    model, dynamics = problem.model, problem.dynamics
    if isinstance(dynamics, PlacedRFIM):
        return RFIMScheme(problem, dynamics)
    if type(model) is SIR:
        return SIRScheme(problem, lam=dynamics[0].rate, mu=dynamics[1].rate)
    if type(model) is Rumor and model.kappa == 0:
        return RumorScheme(problem, lam=dynamics[0].rate, alpha=dynamics[1].rate)
    return GeneralScheme(problem, dynamics)
