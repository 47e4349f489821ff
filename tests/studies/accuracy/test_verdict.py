import pytest

import dmpviz as dv
from dmpviz.scenario.value import Scenario
from dmpviz.studies.accuracy.verdict import gain_of, judge
from dmpviz.studies.examples import READY


@pytest.mark.parametrize(
    ("settings", "level", "words"),
    [
        ({"network": "tree"}, "exact", "is a tree"),
        ({"network": "erdos-renyi", "network_settings": {"mean_degree": 0.4}}, "exact", "no loops"),
        ({"rates": {"lam": 1, "alpha": 1}}, "exact", "nothing is left to chance"),
        ({"runs": 0}, "unknown", "only Monte Carlo"),
        ({"runs": 100}, "unknown", "100 runs are noisy"),
        ({"steps": 1, "runs": 0}, "exact", "time to go round"),
        ({"sources": ()}, "unknown", "no source"),
        ({"steps": 2}, "close", "sampling noise"),
        ({}, "close", "starts so widely"),
        ({"sources": ("16",)}, "poor", "a few early chances"),
        ({"network": "lattice", "pick": "random", "count": 3}, "rough", "100% of the edges"),
        # A small outbreak in a large network has a small mean error, however wrong its size.
        (
            {"network": "facebook-like", "model": "sir", "rates": {"lam": 0.01}, "steps": 18},
            "poor",
            "where Monte Carlo finds",
        ),
    ],
)
def test_verdicts(settings, level, words):
    scenario = Scenario(**settings)
    question = scenario.load().network, scenario.build_model(), scenario.source_nodes()
    dmp, sampled = dv.solve(*question, scenario.steps), None
    if scenario.runs:
        sampled = dv.simulate(*question, scenario.steps, runs=scenario.runs, rng=1)
    verdict = judge(scenario.problem(), dmp, sampled)
    assert verdict.level == level
    assert words in verdict.reason
    if level == "exact" and sampled:
        assert dv.compare(dmp, sampled).max_error.max() < 0.02


def three_results(scenario):
    question = scenario.load().network, scenario.build_model(), scenario.source_nodes()
    solved = [dv.solve(*question, scenario.steps, method=name) for name in ("dmp", "branched")]
    return *solved, dv.simulate(*question, scenario.steps, runs=scenario.runs, rng=scenario.seed)


@pytest.mark.parametrize(
    ("example", "words"), [("An unlucky source", "cuts the"), ("An avalanche", "gains little")]
)
def test_branched_dmp_is_advised_only_for_a_real_gain(example, words):
    scenario = READY[example].scenario
    problem, (plain, branched, sampled) = scenario.problem(), three_results(scenario)
    assert words in gain_of(problem, plain, branched, sampled, judge(problem, plain, sampled))


def test_a_verdict_counts_the_sources_among_the_nodes_reached():
    scenario = READY["An unlucky source"].scenario
    plain, _, sampled = three_results(scenario)
    mean_size = sampled.sizes @ range(35) / sampled.runs
    assert f"finds {mean_size:.1f} " in judge(scenario.problem(), plain, sampled).reason
