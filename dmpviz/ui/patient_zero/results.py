"""The outbreak of each game, DMP's ranking of its sources, and their odds."""

import zlib
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.arrays import Ints
from dmpviz.base.errors import InputError, MethodError
from dmpviz.base.progress import Progress
from dmpviz.models.rules import RuleBased
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.problem import Problem
from dmpviz.studies.source.choice import infer_from
from dmpviz.studies.source.hunt import Hunt, Result, draw_hunt, evidence_of, table_of
from dmpviz.studies.source.inference import Inference
from dmpviz.studies.source.next_test import best_test
from dmpviz.studies.source.random_outbreak import Outbreak, draw_outbreak
from dmpviz.studies.source.ranking import HIDDEN, MAX_STEPS, rank_sources
from dmpviz.ui.patient_zero.own_file import snapshot_in, tests_in
from dmpviz.ui.patient_zero.settings import Puzzle, bare
from dmpviz.ui.server.limits import BUDGET, BULK_BUDGET, budget_for
from dmpviz.ui.session import jobs
from dmpviz.ui.session.shared_scenario import require_one_way

_SEED = 1  # a link leads to the same odds
# Beside a ranking that is there already, the odds get less time.
_ODDS_BUDGET = replace(BULK_BUDGET, seconds=10)


@dataclass(frozen=True, eq=False)
class Case:
    """Of the game with one snapshot."""

    outbreak_key: str  # the same for one outbreak, however much of it is shown
    key: str
    problem: Problem  # over the time that DMP searches
    snapshot: Ints
    outbreak: Outbreak | None


@dataclass(frozen=True, eq=False)
class Inquiry:
    """Of the game with a few tests, or of a file with times, which has no ``hunt``."""

    outbreak_key: str
    key: str
    problem: Problem
    results: list[Result]  # without the hunt's clue
    error: float
    hunt: Hunt | None
    clock_note: str  # on how a file's dates became steps


def _random(puzzle: Puzzle, key: str) -> np.random.Generator:
    """Other settings give another source, or one answer would give away the rest."""
    return np.random.default_rng([puzzle.outbreak, zlib.crc32(key.encode())])


def draw_snapshot(scenario: Scenario, puzzle: Puzzle, progress: Progress) -> tuple[Outbreak, Ints]:
    """It needs no page, so a drag can ask for it too."""
    require_one_way(scenario, "Patient zero")
    plain = bare(scenario, puzzle.age)
    problem, rng = plain.problem(), _random(puzzle, plain.key)
    size = len(problem.initial)
    order = rng.permutation(size)
    least = min(int(np.clip(size // 6, 3, 15)), puzzle.age + 2, size)
    outbreak = draw_outbreak(problem, least, rng, budget_for(problem.network), progress)
    snapshot = outbreak.last_states
    clue = order[snapshot[order] > 0][-1]  # one touched node always stays on show
    snapshot[order[order != clue][: int(puzzle.hidden * size)]] = HIDDEN
    return outbreak, snapshot


def open_case(scenario: Scenario, puzzle: Puzzle, area: DeltaGenerator) -> Case:
    require_one_way(scenario, "Patient zero")
    if scenario.entry.needs_company and scenario.rates["threshold"] > 1:
        raise InputError(
            "This page looks for a single source, and with a threshold above 1 a single source "
            "infects nobody. Set the threshold to 1, or choose another model."
        )
    plain = bare(scenario, puzzle.age)
    problem = plain.problem().by(*scenario.solver)
    searched = problem if puzzle.known else replace(problem, steps=MAX_STEPS)
    drawn = f"{plain.key} {puzzle.file.digest if puzzle.file else puzzle.outbreak}"
    seen = f"{drawn} {puzzle.hidden}"
    key = f"{seen} {puzzle.known} {scenario.solver}"
    jobs.keep_only(outbreak=seen, ranking=key, odds=f"odds {key}")
    if puzzle.file:
        return Case(drawn, key, searched, snapshot_in(puzzle.file, scenario), None)
    work = partial(draw_snapshot, scenario, puzzle)
    outbreak, snapshot = jobs.result_of("outbreak", seen, work, area, "Drawing an outbreak")
    return Case(drawn, key, searched, snapshot, outbreak)


def ranking(case: Case, known: bool, area: DeltaGenerator) -> pd.DataFrame:
    def work(progress: Progress) -> pd.DataFrame:
        budget = budget_for(case.problem.network, BULK_BUDGET)
        return rank_sources(case.problem, case.snapshot, known, budget, progress)

    return jobs.result_of("ranking", case.key, work, area, "Passing messages from every candidate")


def start_odds(case: Case, age: int) -> jobs.Job[Inference]:
    """Given that the snapshot is this old."""

    def work(progress: Progress) -> Inference:
        problem = replace(case.problem, steps=age)
        budget = budget_for(problem.network, _ODDS_BUDGET)
        _require_rules(problem)
        seen = [Result(n, age, state) for n, state in enumerate(case.snapshot) if state != HIDDEN]
        evidence = evidence_of(problem, table_of(problem, seen), 0, budget)
        return infer_from(evidence, "auto", _SEED, budget, progress)

    return jobs.start("odds", f"odds {case.key}", work)


def _require_rules(problem: Problem) -> None:
    if not isinstance(problem.model, RuleBased):
        raise MethodError("Odds need a rule model such as SIR, and this one counts neighbours.")


def open_inquiry(scenario: Scenario, puzzle: Puzzle, area: DeltaGenerator) -> Inquiry:
    require_one_way(scenario, "Patient zero")
    problem, hunt, note = bare(scenario, puzzle.span).problem(), None, ""
    _require_rules(problem)
    if puzzle.file:
        drawn = f"{bare(scenario, puzzle.span).key} {puzzle.file.digest} {puzzle.began}"
        results, note = tests_in(puzzle.file, scenario, puzzle.began)
        last = max(puzzle.span, *(result.t for result in results))
        problem, key = bare(scenario, last).problem(), f"{drawn} {puzzle.error}"
    else:
        drawn, spent = puzzle.hunt_key(scenario), puzzle.spent(scenario)
        key = f"{drawn} {puzzle.error} {spent}"
    jobs.keep_only(outbreak=drawn, odds=key, suggestion=f"next {key}")
    if not puzzle.file:
        work = partial(draw_hunt, problem, _random(puzzle, drawn), budget_for(problem.network))
        hunt = jobs.result_of("outbreak", drawn, work, area, "Drawing an outbreak")
        tests = [(scenario.load().index_of(label, "tested node"), t) for label, t in spent]
        results = hunt.results(tests, puzzle.error)
    return Inquiry(drawn, key, problem, results, puzzle.error, hunt, note)


def inference(inquiry: Inquiry, area: DeltaGenerator) -> Inference:
    def work(progress: Progress) -> Inference:
        problem, budget = inquiry.problem, budget_for(inquiry.problem.network, BUDGET)
        evidence = evidence_of(problem, table_of(problem, inquiry.results), inquiry.error, budget)
        if inquiry.hunt:
            inquiry.hunt.add_clue(evidence)
        return infer_from(evidence, "auto", _SEED, budget, progress)

    return jobs.result_of("odds", inquiry.key, work, area, "Weighing the tests")


def suggestion(inquiry: Inquiry, found: Inference, area: DeltaGenerator) -> tuple[int, int] | None:
    work = partial(best_test, inquiry.problem, found, budget_for(inquiry.problem.network))
    return jobs.result_of("suggestion", f"next {inquiry.key}", work, area, "Comparing tests")
