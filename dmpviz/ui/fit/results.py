"""What was observed, what the visitor's rates make of it, and the fit."""

import zlib
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.arrays import Floats
from dmpviz.base.errors import InputError, LimitError, MethodError
from dmpviz.base.progress import Progress, part
from dmpviz.models.catalogue import Model
from dmpviz.models.rules import RuleBased
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.marginals import Marginals
from dmpviz.solvers.montecarlo.lanes import LANES
from dmpviz.solvers.montecarlo.sampler import sample
from dmpviz.solvers.posterior.possible import by_state
from dmpviz.solvers.posterior.sampler import prepare
from dmpviz.studies.fit.api import fit_evidence
from dmpviz.studies.fit.check import Check, check_model
from dmpviz.studies.fit.effect import neighbour_effect
from dmpviz.studies.fit.practice import Practice, draw_practice
from dmpviz.studies.fit.result import Fit
from dmpviz.studies.observations.observe import Observed, observe
from dmpviz.ui.fit.settings import OwnData, Study, fittable
from dmpviz.ui.server.limits import BULK_BUDGET, MAX_STEPS, budget_for
from dmpviz.ui.session import jobs

UNSEEN = "not seen"
_MOST_CURVES = 12


@dataclass(frozen=True, eq=False)
class Case:
    outbreak_key: str  # the same for one outbreak, however much of it is seen
    key: str
    free: list[str]
    observed: Observed
    picture: Marginals  # of the first outbreak, with the further state `UNSEEN`
    practice: Practice | None
    recorded: list[str]
    watched: list[Hashable]

    @property
    def sources(self) -> list[int]:
        """Of the first outbreak."""
        return list(np.flatnonzero(self.observed.start[0, :, 0] == 0).tolist())


@dataclass(frozen=True, eq=False)
class Trial:
    """A model beside the observations."""

    check: Check
    picture: Marginals


@dataclass(frozen=True, eq=False)
class Fitted:
    fit: Fit
    trial: Trial
    curves: dict[str, tuple[Floats, Floats]]
    effect: str  # a sentence, for the visitor's own data


def keys_of(scenario: Scenario, study: Study) -> tuple[str, str]:
    """Neither depends on the sliders of the rates that are to be found."""
    rates, free = fittable(scenario), study.free_in(scenario)
    blank = scenario.plain().with_numbers({name: rates[name].default for name in free})
    own = study.own.key if study.own else study.outbreak
    outbreak = f"{replace(blank, runs=0, seed=0).key} {free} {own}"
    return outbreak, f"{outbreak} {study.hidden} {study.sees_recoveries} {scenario.seed}"


def observe_own(scenario: Scenario, own: OwnData) -> Observed:
    """Their start is in their own rows."""
    problem = replace(scenario, pick="labels", sources=(), start="").problem()
    observed = observe(
        problem.network,
        problem.model,
        budget=budget_for(problem.network),
        moves=own.file if own.role == "moves" else None,
        tests=own.file if own.role == "tests" else None,
        error=own.error,
        steps=own.steps,
        step_length=own.step_length or None,
        start_time=own.start_time or None,
    )
    if observed.problem.steps > MAX_STEPS:
        raise InputError(
            f"The observations span {observed.problem.steps:,} steps, and the app's limit is "
            f"{MAX_STEPS}. Make a step longer, or use dmpviz fit."
        )
    return observed


def open_case(scenario: Scenario, study: Study, area: DeltaGenerator) -> Case:
    if not isinstance(scenario.build_model(), RuleBased):
        raise MethodError("Fitting needs a rule model such as SIR, and this one counts neighbours.")
    if not study.free_in(scenario):
        raise InputError("This model has no named rate to fit. Name one, as in lam = 0.3.")
    key = keys_of(scenario, study)[1]
    jobs.keep_only(case=key, fit=key, trial=(key, scenario.key))
    return jobs.result_of("case", key, partial(_case, scenario, study), area, "Observing")


def _case(scenario: Scenario, study: Study, progress: Progress) -> Case:
    keys, free = keys_of(scenario, study), study.free_in(scenario)
    budget, practice = budget_for(scenario.load().network), None
    recorded: list[str] = []
    watched: list[Hashable] = []
    if study.own:
        observed = observe_own(scenario, study.own)
    else:
        random = np.random.default_rng(zlib.crc32(keys[0].encode()))
        practice = draw_practice(scenario, free, random, budget, progress)
        problem, watched = scenario.problem(), practice.watched(study.hidden)
        onsets = [str(problem.model.spreading_state)]
        recorded = list(problem.states) if study.sees_recoveries else onsets
        observed = observe(
            problem.network,
            problem.model,
            budget=budget,
            moves=practice.seen(recorded, watched),
            recorded=recorded,
            watched=watched,
            steps=problem.steps,
        )
    prepared = prepare(observed, free, budget)
    possible = by_state(prepared.tables, prepared.possible)[0]
    # Someone who has fallen ill is shared out among the states that are left.
    is_unseen = possible[..., :1] & possible[..., 1:].any(axis=2, keepdims=True)
    shares = possible / possible.sum(axis=2, keepdims=True) * ~is_unseen
    problem = observed.problem
    picture = Marginals(
        np.dstack([shares, is_unseen]), problem.network.nodes, (*problem.states, UNSEEN)
    )
    return Case(*keys, free, observed, picture, practice, recorded, watched)


def trial_of(case: Case, model: Model, progress: Progress) -> Trial:
    """By Monte Carlo, since a fit must not be judged by DMP's errors."""
    observed, budget = case.observed, budget_for(case.observed.problem.network)
    problem = replace(observed.problem.with_model(model), initial=observed.start[0])
    shares = sample(problem, LANES, 1, budget, part(progress, 0, 0.3)).probabilities
    picture = replace(case.picture, probabilities=np.pad(shares, ((0, 0), (0, 0), (0, 1))))
    return Trial(check_model(observed, model, budget, part(progress, 0.3, 1)), picture)


def guess_of(scenario: Scenario, case: Case, area: DeltaGenerator) -> Trial:
    work = partial(trial_of, case, scenario.build_model())
    return jobs.result_of("trial", (case.key, scenario.key), work, area, "Running your rates")


def start_fit(scenario: Scenario, case: Case) -> jobs.Job[Fitted]:
    budget = budget_for(case.observed.problem.network, BULK_BUDGET)

    def work(progress: Progress) -> Fitted:
        def refit(observed: Observed, free: list[str]) -> Fit:
            return fit_evidence(observed, free, scenario.seed, budget, part(progress, share, 0.95))

        share = 0.9 if case.practice else 0.5
        found = fit_evidence(
            case.observed, case.free, scenario.seed, budget, part(progress, 0, share)
        )
        try:
            effect = "" if case.practice else neighbour_effect(case.observed, found, refit)
        except (InputError, LimitError) as error:
            effect = f"The effect of neighbours could not be tested. {error}"
        informed = [name for name in case.free if name not in found.uninformed]
        curves = {name: found.curve(name) for name in informed[:_MOST_CURVES]}
        return Fitted(found, trial_of(case, found.model, part(progress, 0.95, 1)), curves, effect)

    return jobs.start("fit", case.key, work)
