"""The snapshot on show, and DMP's ranking of its sources."""

import zlib
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.arrays import Ints
from dmpviz.base.errors import InputError
from dmpviz.base.progress import Progress
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.problem import Problem
from dmpviz.studies.source.random_outbreak import Outbreak, draw_outbreak
from dmpviz.studies.source.ranking import HIDDEN, MAX_STEPS, rank_sources
from dmpviz.studies.source.snapshot_file import read_snapshot
from dmpviz.ui.patient_zero.settings import Puzzle
from dmpviz.ui.server.limits import BULK_BUDGET, budget_for
from dmpviz.ui.session import jobs
from dmpviz.ui.session.shared_scenario import require_one_way


@dataclass(frozen=True, eq=False)
class Case:
    outbreak_key: str  # the same for one outbreak, however much of it is shown
    key: str
    problem: Problem  # over the time that DMP searches
    snapshot: Ints
    outbreak: Outbreak | None


def open_case(scenario: Scenario, puzzle: Puzzle, area: DeltaGenerator) -> Case:
    require_one_way(scenario, "Patient zero")
    if scenario.entry.needs_company and scenario.rates["threshold"] > 1:
        raise InputError(
            "This page looks for a single source, and with a threshold above 1 a single source "
            "infects nobody. Set the threshold to 1, or choose another model."
        )
    bare = replace(scenario.without_start().plain(), steps=puzzle.age, runs=0, seed=0)
    problem = bare.problem().by(*scenario.solver)
    searched = problem if puzzle.known else replace(problem, steps=MAX_STEPS)
    drawn = f"{bare.key} {puzzle.file.digest if puzzle.file else puzzle.outbreak}"
    key = f"{drawn} {puzzle.hidden} {puzzle.known} {scenario.solver}"
    jobs.keep_only(outbreak=drawn, ranking=key)
    if puzzle.file:
        return Case(
            drawn,
            key,
            searched,
            read_snapshot(puzzle.file, problem.network, problem.states, scenario.entry.meanings),
            None,
        )

    # Other settings give another source, or one answer would give away the rest.
    rng = np.random.default_rng([puzzle.outbreak, zlib.crc32(bare.key.encode())])
    size = len(problem.initial)
    order = rng.permutation(size)
    least = min(int(np.clip(size // 6, 3, 15)), puzzle.age + 2, size)
    work = partial(draw_outbreak, problem, least, rng, budget_for(problem.network))
    outbreak = jobs.result_of("outbreak", drawn, work, area, "Drawing an outbreak")
    snapshot = outbreak.last_states
    clue = order[snapshot[order] > 0][-1]  # one touched node always stays on show
    snapshot[order[order != clue][: int(puzzle.hidden * size)]] = HIDDEN
    return Case(drawn, key, searched, snapshot, outbreak)


def ranking(case: Case, known: bool, area: DeltaGenerator) -> pd.DataFrame:
    def work(progress: Progress) -> pd.DataFrame:
        budget = budget_for(case.problem.network, BULK_BUDGET)
        return rank_sources(case.problem, case.snapshot, known, budget, progress)

    return jobs.result_of("ranking", case.key, work, area, "Passing messages from every candidate")
