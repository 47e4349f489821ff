"""The solving methods. One entry here, and every page and command offers it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from dmpviz.base.checks import look_up
from dmpviz.base.errors import LimitError, MethodError
from dmpviz.base.progress import Progress
from dmpviz.models.catalogue import Model
from dmpviz.models.rule_text import WHY_ONE_WAY
from dmpviz.models.rules import RuleBased, leads_back
from dmpviz.models.threshold import Threshold
from dmpviz.solvers.baselines.mean_field import ClassMeanField, MeanField
from dmpviz.solvers.baselines.pair import PairScheme
from dmpviz.solvers.baselines.trajectories import TrajectoryScheme
from dmpviz.solvers.branched.scheme import BranchedScheme
from dmpviz.solvers.budget import Budget, Cost
from dmpviz.solvers.dmp.choice import plain_scheme
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.montecarlo.sampler import admit_sampling
from dmpviz.solvers.problem import BRANCHED, Problem
from dmpviz.solvers.scheme import Scheme

PAIR = "pair"
_INFERRING = {"bp": "belief propagation", "sampling": "sampling"}  # the methods of `infer`
_ROUNDING = 1e-7  # far above rounding error, and far below any real mistake
_USUAL_RUNS = 10_000


@dataclass(frozen=True)
class Method:
    title: str
    short: str  # in a sentence or a legend
    summary: str
    scheme: Callable[[Problem], Scheme]
    objection: Callable[[Model], str]  # why it cannot take a model, or nothing
    is_baseline: bool = True  # there to be compared with, and not to give the answer


def _needs_one_way(model: Model) -> str:
    if not leads_back(model):
        return ""
    return (
        f"A rule leads back to an earlier state. {WHY_ONE_WAY} Use "
        'method="pair" or simulate or, for a small case, exact or method="trajectories".'
    )


def _needs_states_to_tell_all(model: Model) -> str:
    if isinstance(model, Threshold):
        return (
            "Branched DMP cannot take the threshold model. Its nodes remember who has transmitted "
            "to them, so their states alone do not make a branch. Use dmp, or Monte Carlo."
        )
    return _needs_one_way(model)


def _needs_rules(model: Model) -> str:
    if isinstance(model, RuleBased):
        return ""
    return (
        f"This method is for rule models, and {type(model).__name__} counts neighbours instead. "
        "Use dmp."
    )


METHODS = {
    "dmp": Method(
        "DMP",
        "DMP",
        "Dynamic message passing. Exact on trees.",
        plain_scheme,
        _needs_one_way,
        is_baseline=False,
    ),
    BRANCHED: Method(
        "Branched DMP",
        "branched DMP",
        "Keeps the likeliest early outcomes apart, which mends most errors from a poor source.",
        BranchedScheme,
        _needs_states_to_tell_all,
        is_baseline=False,
    ),
    PAIR: Method(
        "Pair approximation",
        "pair approximation",
        "Follows the two ends of each edge together. It also takes rules that lead back.",
        PairScheme,
        _needs_rules,
    ),
    "mean-field": Method(
        "Mean field",
        "mean field",
        "Follows every node, but has no cavity.",
        MeanField,
        _needs_rules,
    ),
    "degree-mean-field": Method(
        "Degree mean field",
        "degree mean field",
        "Pools the nodes of each degree.",
        partial(ClassMeanField, by_degree=True),
        _needs_rules,
    ),
    "well-mixed": Method(
        "Well mixed",
        "well mixed",
        "Pools all nodes.",
        partial(ClassMeanField, by_degree=False),
        _needs_rules,
    ),
    "trajectories": Method(
        "Whole trajectories",
        "whole trajectories",
        "Belief propagation for any rules. Only a few steps fit.",
        TrajectoryScheme,
        _needs_rules,
    ),
}


def methods_for(model: Model) -> dict[str, Method]:
    return {name: method for name, method in METHODS.items() if not method.objection(model)}


def scheme_for(problem: Problem) -> Scheme:
    method = look_up("method", problem.method, METHODS)
    if objection := method.objection(problem.model):
        raise MethodError(objection)
    return method.scheme(problem)


def admit_dmp(problem: Problem, budget: Budget) -> Cost:
    """The cost of solving ``problem`` by its method. Raises `LimitError` if over the budget."""
    return _admit(scheme_for(problem), budget)


def _admit(scheme: Scheme, budget: Budget) -> Cost:
    problem, own = scheme.problem, budget
    if scheme.longest_seconds < budget.seconds:
        own = replace(budget, seconds=scheme.longest_seconds)
    job = f"{METHODS[problem.method].title} on {len(problem.network.nodes):,} nodes"
    try:
        return own.admit(job, scheme.total_cost, **scheme.settings)
    except LimitError as error:
        raise LimitError(f"{error}{_advice_to_sample(problem, budget)}", error.fits) from None


def _advice_to_sample(problem: Problem, budget: Budget) -> str:
    try:
        admit_sampling(problem, _USUAL_RUNS, budget)
    except LimitError:
        return ""
    return f" Monte Carlo would do: {_USUAL_RUNS:,} runs fit, and dv.simulate gives them."


def pass_messages(problem: Problem, budget: Budget, progress: Progress) -> Marginals:
    scheme = scheme_for(problem)
    with budget.reserve(_admit(scheme, budget), 1, progress) as report:
        probabilities = problem.new_result()
        scheme.run(probabilities, report)
    if not (probabilities.min() >= -_ROUNDING and probabilities.max() <= 1 + _ROUNDING):
        raise ArithmeticError("DMP left [0, 1] by more than rounding error. This is a bug.")
    probabilities.clip(0, 1, out=probabilities)
    return Marginals(
        probabilities,
        problem.network.nodes,
        problem.states,
        error_bound=scheme.error_bound,
        method=problem.method,
    )


def short_name(result: Marginals) -> str:
    """What made a result, for a sentence or a legend."""
    if result.method in _INFERRING:
        return _INFERRING[result.method]
    return "Monte Carlo" if result.runs else METHODS[result.method or "dmp"].short


def name_in_a_sentence(method: str) -> str:
    return "the " * (method == PAIR) + METHODS[method].short
