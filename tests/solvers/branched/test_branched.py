import networkx as nx
import numpy as np
import pytest
from cases import EQUAL, UNEQUAL, decorated, mixed_start, partly_one_way, rule_models, seeds, trees
from hypothesis import given, settings
from hypothesis import strategies as st

import dmpviz as dv
from benchmarks.measure import peak_bytes
from dmpviz.base.progress import ignore_progress
from dmpviz.solvers.branched import scheme
from dmpviz.solvers.branched.tree import Tree
from dmpviz.solvers.problem import pose

NAMES = [name for name in EQUAL if name != "threshold"]
SIR, LOOPY = dv.SIR(0.3, 0.2), nx.Graph([(0, 1), (1, 2), (2, 3), (3, 1), (3, 4), (4, 2)])


def branched(*question, branches=32, **more):
    return dv.solve(*question, method="branched", branches=branches, **more)


def gap(one, other):
    return np.abs(one.probabilities - other.probabilities).max()


@given(trees(), rule_models(), seeds, st.integers(1, 40), st.booleans())
def test_any_number_of_branches_is_exact_on_trees(tree, model, seed, branches, is_certain):
    tree, start = decorated(tree, seed), mixed_start(tree, model, seed)
    if is_certain:
        start = np.eye(len(model.states))[start.argmax(axis=1)]
    question = tree, model, None, 4
    found = branched(*question, branches=branches, initial=start)
    assert gap(found, dv.exact(*question, initial=start)) < 1e-12


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("models", [EQUAL, UNEQUAL], ids=["equal", "unequal"])
def test_enough_branches_are_exact_with_loops(name, models):
    graph = LOOPY if models is EQUAL else partly_one_way(LOOPY, 1)
    question = decorated(graph, 1), models[name], [0], 6
    assert gap(branched(*question, branches=5000), dv.exact(*question)) < 1e-12


@settings(max_examples=20)
@given(rule_models(), seeds)
def test_enough_branches_are_exact_for_any_rules_and_start(model, seed):
    graph = decorated(nx.complete_graph(3), seed)
    question, start = (graph, model, None, 4), mixed_start(graph, model, seed)
    found = branched(*question, branches=5000, initial=start)
    assert gap(found, dv.exact(*question, initial=start)) < 1e-12


@pytest.mark.parametrize("model", [dv.SIR, dv.Rumor, lambda lam, mu: dv.SEIR(lam, 0.5, mu)])
@pytest.mark.parametrize("changing", [False, True])
@pytest.mark.parametrize(
    ("loops", "branches"), [("", 7), ("", 32), ("a,d,0\nb,d,2\na,d,4\n", 5000)]
)
def test_schedules_and_changing_networks(model, changing, loops, branches, saved):
    rows = "a,b,0\na,b,1\nb,c,1\nb,c,2\nc,d,2\nc,d,3\nb,e,3\nb,c,4\n"
    path = saved(f"source,target,time\n{rows}{loops}")
    network = dv.load_network(path, step_length=1 if changing else None)
    question = network, model(dv.Schedule({0: 0.6, 2: 0.2, 3: 0.9}), 0.3), ["a"], 7
    assert gap(branched(*question, branches=branches), dv.exact(*question)) < 1e-12


@pytest.mark.parametrize("name", NAMES)
def test_one_branch_is_plain_dmp(name):
    question = decorated(nx.karate_club_graph(), 1), UNEQUAL[name], [16], 5
    assert gap(branched(*question, branches=1), dv.solve(*question)) < 1e-15


@pytest.mark.parametrize("model", [SIR, dv.Rumor(0.3, 0.2)])
def test_it_mends_most_of_the_error_from_a_poor_source(model):
    question = "karate", model, [11]
    truth = dv.simulate(*question, runs=40_000, rng=1)
    errors = [
        dv.compare(solve(*question), truth).mean_error.max() for solve in (dv.solve, branched)
    ]
    assert errors[1] < min(0.025, errors[0] / 3)


@given(st.integers(1, 60), st.integers(0, 33))
def test_the_budget_holds(branches, source):
    problem = pose(dv.load_network("karate"), SIR, [source], None, 8).by("branched", branches)
    assert 1 <= len(Tree(problem, ignore_progress).leaves) <= branches


def test_threads_change_nothing(monkeypatch):
    found = []
    for cores in (1, 3):
        monkeypatch.setattr(scheme, "core_count", lambda cores=cores: cores)
        found.append(branched("facebook-like", SIR, [500], 5, branches=20))
    assert gap(*found) == 0


def test_it_keeps_to_the_memory_that_it_was_admitted_with():
    with pytest.raises(dv.LimitError) as refusal:
        branched("facebook-like", SIR, [500], branches=10**6, max_memory=100e6)
    fitting = refusal.value.fits["branches"]
    assert fitting > 100
    assert peak_bytes(lambda: branched("facebook-like", SIR, [500], branches=fitting)) < 100e6


@pytest.mark.parametrize("steps", [0, 1, 2])
def test_progress_ends_at_one(steps):
    seen = []
    assert branched(nx.empty_graph(2), SIR, [0], steps, progress=seen.append).steps == steps
    assert seen == sorted(seen)
    assert seen[-1:] == [1.0] * bool(steps)


@pytest.mark.parametrize(
    ("model", "more", "message"),
    [
        (dv.Threshold(0.3, 0.2, 2), {}, "remember who has transmitted"),
        (dv.RuleModel.parse("S + I -> I : 0.4; I -> S : 0.3", reversible=True), {}, "leads back"),
        (SIR, {"branches": 0}, "branches must be a whole number of at least 1"),
        (SIR, {"branches": 8, "method": "dmp"}, "branches applies only"),
    ],
)
def test_refusals(model, more, message):
    with pytest.raises(dv.InputError, match=message):
        dv.solve("karate", model, [0], **{"method": "branched"} | more)
