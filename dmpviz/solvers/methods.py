"""Choosing the scheme for a model and a method, and guarding its cost and its result."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from dmpviz.base.checks import look_up
from dmpviz.base.errors import InputError
from dmpviz.base.progress import Progress
from dmpviz.models.named import SIR, Rumor
from dmpviz.models.rfim import PlacedRFIM
from dmpviz.models.rule_text import WHY_ONE_WAY
from dmpviz.models.rules import RuleBased
from dmpviz.models.threshold import Threshold
from dmpviz.solvers.baselines.mean_field import ClassMeanField, MeanField
from dmpviz.solvers.baselines.trajectories import TrajectoryScheme
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.dmp.general import GeneralScheme
from dmpviz.solvers.dmp.rfim import RFIMScheme
from dmpviz.solvers.dmp.rumor import RumorScheme
from dmpviz.solvers.dmp.sir import SIRScheme
from dmpviz.solvers.dmp.threshold import ThresholdScheme
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.problem import Problem
from dmpviz.solvers.scheme import Scheme

APPROXIMATIONS = {
    "mean-field": "Mean field",
    "degree-mean-field": "Degree mean field",
    "well-mixed": "Well mixed",
}
METHODS = {"dmp": "DMP", **APPROXIMATIONS, "trajectories": "Belief propagation on trajectories"}

_FOR_RULE_MODELS: dict[str, Callable[[Problem], Scheme]] = {
    "mean-field": MeanField,
    "degree-mean-field": partial(ClassMeanField, by_degree=True),
    "well-mixed": partial(ClassMeanField, by_degree=False),
    "trajectories": TrajectoryScheme,
}
_ROUNDING = 1e-7  # far above rounding error, and far below any real mistake


def admit_dmp(problem: Problem, budget: Budget) -> Cost:
    """The cost of solving ``problem``. Raises `LimitError` if it is over the budget."""
    return _admit(scheme_for(problem), budget, "dmp")


def _admit(scheme: Scheme, budget: Budget, method: str) -> Cost:
    problem = scheme.problem
    if scheme.longest_seconds < budget.seconds:
        budget = replace(budget, seconds=scheme.longest_seconds)
    job = f"{METHODS[method]} on {len(problem.network.nodes):,} nodes"
    return budget.admit(job, scheme.total_cost, steps=problem.steps)


def pass_messages(
    problem: Problem, budget: Budget, progress: Progress, method: str = "dmp"
) -> Marginals:
    scheme = scheme_for(problem, method)
    with budget.reserve(_admit(scheme, budget, method), 1, progress) as report:
        probabilities = problem.new_result()
        scheme.run(probabilities, report)
    if not (probabilities.min() >= -_ROUNDING and probabilities.max() <= 1 + _ROUNDING):
        raise ArithmeticError("DMP left [0, 1] by more than rounding error. This is a bug.")
    probabilities.clip(0, 1, out=probabilities)
    return Marginals(
        probabilities, problem.network.nodes, problem.states, error_bound=scheme.error_bound
    )


def scheme_for(problem: Problem, method: str = "dmp") -> Scheme:
    look_up("method", method, METHODS)
    model, dynamics = problem.model, problem.dynamics
    if method != "dmp":
        if not isinstance(model, RuleBased):
            raise InputError(
                f"The method {method} is for rule models, and {type(model).__name__} counts "
                "neighbours instead. Use dmp."
            )
        return _FOR_RULE_MODELS[method](problem)
    if isinstance(dynamics, PlacedRFIM):
        return RFIMScheme(problem, dynamics)
    if isinstance(model, Threshold):
        return ThresholdScheme(problem, model.needed(problem.network))
    if any(rule.target < rule.source for rule in dynamics):
        raise InputError(
            f"A rule leads back to an earlier state. {WHY_ONE_WAY} Use simulate or, for a small "
            'case, exact or method="trajectories".'
        )
    if type(model) is SIR:
        return SIRScheme(problem)
    if type(model) is Rumor and model.kappa == 0:
        return RumorScheme(problem)
    return GeneralScheme(problem)
