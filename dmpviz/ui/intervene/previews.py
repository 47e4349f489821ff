"""While a slider moves, the choices on show are judged anew. A new search waits for the release."""

from dmpviz.scenario.value import Scenario
from dmpviz.studies.intervention import scoring
from dmpviz.studies.intervention.task import Task
from dmpviz.ui.intervene.panels import sides_on_show
from dmpviz.ui.intervene.results import Choices
from dmpviz.ui.intervene.settings import BRIEF
from dmpviz.ui.parts.sliders.following import Frame, Moved
from dmpviz.ui.server.drag_pacing import runs_in_a_frame
from dmpviz.ui.server.limits import budget_for
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.views.player import MAX_VALUES, contacts_data, results_data

_CHARTS = "score-chart", "size-chart"


def frame_of(before: Scenario, held: Choices, moved: Moved) -> Frame:
    scenario, removes = moved[SCENARIO], held.task.removes
    problem = (scenario if removes else scenario.without_start()).problem()
    runs = runs_in_a_frame(problem, scenario.runs, times=2)
    is_same = scenario.network_settings == before.network_settings
    is_same &= scenario.immune == before.immune
    is_same &= moved[BRIEF].k == len(held.scores[scoring.OURS].chosen)
    if not (is_same and runs and problem.result_bytes(problem.steps) <= 8 * MAX_VALUES):
        return Frame(stale=(*_CHARTS, "lower-player"))
    judging = runs, scenario.seed, budget_for(problem.network), moved.progress
    left, right = (
        scoring.score(Task(problem, removes), held.scores[name].chosen, *judging).result
        for name in sides_on_show(held, moved)
    )
    steps = {"steps": problem.steps, "contacts": contacts_data(problem.network, problem.steps)}
    return Frame({"contest": results_data(left, right) | steps}, stale=_CHARTS)
