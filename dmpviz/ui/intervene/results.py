"""Each way of choosing nodes, with its score by Monte Carlo."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.errors import InputError
from dmpviz.base.progress import Progress, part
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.methods import pass_messages
from dmpviz.solvers.montecarlo.sampler import admit_sampling
from dmpviz.studies.intervention import scoring
from dmpviz.studies.intervention.search import search
from dmpviz.studies.intervention.task import Task
from dmpviz.ui.intervene.settings import Brief
from dmpviz.ui.server.cache import RESULTS
from dmpviz.ui.server.limits import BULK_BUDGET, budget_for
from dmpviz.ui.session import jobs
from dmpviz.ui.session.shared_scenario import require_one_way


def search_runs(scenario: Scenario) -> int:
    return min(scenario.runs, 2000)


@dataclass(frozen=True, eq=False)
class Choices:
    task: Task
    scores: dict[str, scoring.Score]
    own: list[int]
    expected: float  # the nodes reached with our choice, by the method that proposed it


def score_choices(scenario: Scenario, brief: Brief, area: DeltaGenerator) -> Choices:
    require_one_way(scenario, "Intervene")
    if not scenario.runs:
        raise InputError("The choices are judged by Monte Carlo. Set its runs in the sidebar.")
    scenario = scenario if brief.removes else scenario.without_start()
    task, index = Task(scenario.problem(), brief.removes), scenario.load().index
    if brief.k > len(task.candidates):
        raise InputError(f"There are only {len(task.candidates)} nodes to choose from. Lower k.")
    budget = budget_for(task.problem.network)
    admit_sampling(task.problem, scenario.runs, budget)
    allowed = set(task.candidates.tolist())
    own = [index[label] for label in brief.own if index.get(label) in allowed][-brief.k :]
    keys = {
        "contest": f"{scenario.key} {brief.goal} {brief.k}",
        "own": f"{scenario.key} {brief.goal} {own}",
    }
    jobs.keep_only(**keys)
    found, expected = jobs.result_of(
        "contest",
        keys["contest"],
        partial(_score_all, scenario, task, brief.k),
        area,
        "Searching, then judging with fresh runs",
    )
    scores = dict(found)
    if own:
        work: Callable[[Progress], scoring.Score] = partial(
            scoring.score, task, own, scenario.runs, scenario.seed, budget
        )
        scores[scoring.OWN] = jobs.result_of("own", keys["own"], work, area, "Judging your choice")
    return Choices(task, scores, own, expected)


def _score_all(
    scenario: Scenario, task: Task, k: int, progress: Progress
) -> tuple[dict[str, scoring.Score], float]:
    key = f"choice {replace(scenario, runs=search_runs(scenario)).key} {task.removes} {k}"
    if (chosen := RESULTS.get(key)) is None:
        budget, stage = budget_for(task.problem.network, BULK_BUDGET), part(progress, 0, 0.8)
        chosen = search(task, k, budget, stage, runs=search_runs(scenario), rng=scenario.seed)
        RESULTS.put(key, chosen, 0)
    judging = scenario.runs, scenario.seed, budget_for(task.problem.network)
    scores = {
        scoring.OURS: scoring.score(task, chosen, *judging, part(progress, 0.8, 0.85)),
        scoring.HUBS: scoring.score(
            task, task.candidates[:k].tolist(), *judging, part(progress, 0.85, 0.9)
        ),
        scoring.RANDOM: scoring.score_random(task, k, *judging, part(progress, 0.9, 0.95)),
    }
    if task.removes:
        scores[scoring.NOBODY] = scoring.score(task, [], *judging, part(progress, 0.95, 1))
    solved = pass_messages(task.given(chosen), judging[2], part(progress, 1, 1))
    return scores, float(task.size(chosen, solved)[-1])
