import networkx as nx
import numpy as np
import pandas as pd
import pytest

import dmpviz as dv
from dmpviz.base.progress import ignore_progress
from dmpviz.models.duration import Duration
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.posterior.evidence import ImpossibleError
from dmpviz.solvers.posterior.sampler import Effort, StuckError, prepare, sample_posterior
from dmpviz.studies.observations.observe import observe
from tests.brute_posterior import brute_posterior, by_tests, each_as_source

LOOPS = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)])
BUDGET = Budget(1e9)
RIVALS = "S + A -> A : 0.5; S + B -> B : 0.7; A -> B : 0.4"
SIS = dv.RuleModel.parse("S + I -> I : 0.5; I -> S : 0.4", reversible=True)


def draw(model, graph=LOOPS, effort=(200, 60), is_enough=lambda _: True, how=None, **seen):
    evidence = observe(dv.load_network(graph), model, budget=BUDGET, **seen)
    how = {"rng": 1, "budget": BUDGET, "progress": ignore_progress} | (how or {})
    return sample_posterior(prepare(evidence, (), BUDGET), Effort(*effort), is_enough, **how)


def table(*rows):
    return pd.DataFrame(rows, columns=["node", "t", "state"])


def posterior(model, sources, weigh):
    starts = [each_as_source(LOOPS, model)[source] for source in sources]
    return brute_posterior(LOOPS, model, starts, 3, weigh)[0]


@pytest.mark.parametrize("error", [0, 0.15])
@pytest.mark.parametrize("sources", [[0], None], ids=["known", "unknown"])
@pytest.mark.parametrize(
    "model",
    [
        dv.SIR(0.4, 0.3),
        dv.SIR(dv.Schedule({0: 0.6, 1: 0.1}), Duration({1: 0.3, 3: 0.7})),
        dv.Rumor(0.5, 0.4, kappa=0.6),
        dv.RuleModel.parse(RIVALS, ties="random"),
        dv.RuleModel.parse(RIVALS, ties="first"),
        SIS,
    ],
    ids=["sir", "duration", "rumor", "fair", "first", "sis"],
)
def test_the_draws_match_brute_force(model, sources, error):
    rows = [(3, 3, model.spreading_state), (1, 1, "S")]
    draws = draw(model, tests=table(*rows), error=error, sources=sources, seeks_source=True)
    expected = posterior(model, sources or LOOPS, by_tests(rows, model.states, error))
    np.testing.assert_allclose(draws.probabilities[0], expected, atol=0.025)


def test_no_row_means_no_move_also_where_rules_lead_back():
    def weigh(t, before, now):
        return t == 0 or all((before[i] + now[i] == "SI") == (t == i) for i in (1, 3))

    draws = draw(SIS, moves=table((0, 0, "I"), (1, 1, "I"), (3, 3, "I")), watched=[1, 3])
    np.testing.assert_allclose(draws.probabilities[0], posterior(SIS, [0], weigh), atol=0.015)


def test_a_seed_gives_the_same_draws_on_any_number_of_threads():
    seen = {"tests": table((3, 3, "I")), "sources": [0], "effort": (20, 10)}
    one, three = (draw(dv.SIR(0.4, 0.3), how={"threads": n}, **seen).tallies for n in (1, 3))
    assert (one == three).all()
    assert (one[0] != one[1]).any()


def test_it_works_longer_until_it_is_enough_and_then_gives_up():
    seen = {"tests": table((3, 3, "I")), "sources": [0], "effort": (8, 4)}
    assert draw(dv.SI(0.4), is_enough=lambda d: d.effort.size > 8, **seen).effort == Effort(16, 8)
    assert draw(dv.SI(0.4), is_enough=lambda _: False, **seen).effort == Effort(32, 16)


def test_a_case_out_of_reach_is_proven_impossible():
    with pytest.raises(ImpossibleError, match=r"Node 3 cannot be in I at step 1: no neighbour"):
        draw(dv.SIR(0.4, 0.3), tests=table((3, 1, "I")), sources=[0])


def test_a_stuck_sampler_does_not_claim_a_proof():
    # Node 1 has one step in which to pass it on, so nodes 2 and 3 cannot be a step apart.
    tests = table((2, 3, "S"), (2, 4, "I"), (3, 2, "S"), (3, 3, "I"))
    model = dv.RuleModel.parse("S + I -> I : 0.5; I -> R : 1")
    fork = nx.Graph([(0, 4), (4, 1), (0, 1), (1, 2), (1, 3)])
    with pytest.raises(StuckError, match="does not show that there is none"):
        draw(model, fork, effort=(4, 4), tests=tests, sources=[0])


def test_progress_only_rises_and_can_stop_the_work():
    shares, seen = [], {"tests": table((3, 3, "I")), "sources": [0], "effort": (8, 4)}
    draw(dv.SI(0.4), is_enough=lambda _: False, how={"progress": shares.append}, **seen)
    assert shares == sorted(shares)
    assert shares[-1] == 1
    with pytest.raises(ZeroDivisionError):
        draw(dv.SI(0.4), how={"progress": lambda _: 1 / 0}, **seen)


def test_oversized_work_is_refused():
    with pytest.raises(dv.LimitError, match="Sampling outbreaks on 4 nodes"):
        draw(dv.SI(0.4), effort=(10**9, 4), tests=table((3, 3, "I")), sources=[0])
