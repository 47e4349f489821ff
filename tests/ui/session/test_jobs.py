from dmpviz.base.progress import ignore_progress
from dmpviz.scenario.value import Scenario
from dmpviz.ui.server.cache import RESULTS
from dmpviz.ui.server.cached_solves import dmp_key, monte_carlo_key, run_dmp
from dmpviz.ui.session.jobs import Job


def test_a_job_takes_only_its_own_kind_of_result_from_the_cache():
    scenario = Scenario(steps=3, seed=77)
    solved = run_dmp(scenario, ignore_progress)
    RESULTS.put(scenario.key, "another page's value", 0)
    assert Job(dmp_key(scenario), lambda _: "fresh").result() is solved
    assert Job(monte_carlo_key(scenario), lambda _: "fresh").result() == "fresh"
    assert Job(scenario.key, lambda _: "fresh").result() == "fresh"
