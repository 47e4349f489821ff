import networkx as nx
import numpy as np
import pandas as pd
import pytest

import dmpviz as dv
from dmpviz.base.progress import ignore_progress
from dmpviz.solvers.budget import Budget
from dmpviz.solvers.problem import pose
from dmpviz.studies.lessons import negative_test as lesson
from dmpviz.studies.source import hunt, ways
from dmpviz.studies.source.next_test import best_test
from tests.brute_posterior import brute_posterior, by_tests, each_as_source

TREE = nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4)])
LOOPS = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4)])
SIR, BUDGET = dv.SIR(0.5, 0.3), Budget(1e9)
ROWS = [(3, 2, "I"), (0, 1, "S"), (4, 3, "S")]


def table(*rows):
    return pd.DataFrame(rows, columns=["node", "t", "state"])


@pytest.mark.parametrize("error", [0, 0.1])
@pytest.mark.parametrize("sources", [[1], None], ids=["known", "unknown"])
@pytest.mark.parametrize(
    ("graph", "method", "within"), [(TREE, "bp", 1e-10), (LOOPS, "sampling", 0.03)]
)
def test_auto_takes_the_method_that_is_right_there(graph, method, within, sources, error):
    found = dv.infer(graph, SIR, sources, 4, tests=table(*ROWS), error=error, rng=1)
    starts = [each_as_source(graph, SIR)[node] for node in sources or graph]
    expected = brute_posterior(graph, SIR, starts, 4, by_tests(ROWS, SIR.states, error))[0]
    np.testing.assert_allclose(found.probabilities, expected, atol=within)
    assert (found.method, found.is_reliable) == (method, True)
    assert (found.converged, found.spread is None) == (
        (True, True) if graph is TREE else (None, False)
    )
    assert found.suspects.probability.sum() == pytest.approx(1)


def test_the_result_plays_compares_and_exports(tmp_path):
    found = dv.infer(TREE, SIR, [1], 4, tests=table((1, 0, "I")))
    assert dv.compare(found, dv.solve(TREE, SIR, [1], 4)).max_error.max() < 1e-12
    dv.animate(TREE, found).save(tmp_path / "a.csv")
    assert len(pd.read_csv(tmp_path / "a.csv")) == len(found.to_frame()) == 5 * 5 * 3


def test_belief_propagation_says_when_loops_mislead_it():
    with pytest.warns(RuntimeWarning, match="loops mislead it here"):
        found = dv.infer(
            "karate", dv.SIR(0.3, 0.2), [11], 8, tests=table((11, 1, "I")), method="bp"
        )
    assert found.converged and not found.is_reliable


def test_auto_says_when_neither_method_can_be_trusted(monkeypatch):
    monkeypatch.setattr(ways, "_MOST_SPREAD", 0)
    monkeypatch.setattr(ways, "PATIENCE_SECONDS", 0)
    with pytest.warns(RuntimeWarning, match="Neither method can be trusted.*disagree.*mislead"):
        dv.infer("karate", dv.SIR(0.3, 0.2), [11], 8, tests=table((11, 1, "I")), rng=1)


@pytest.mark.parametrize("method", ["bp", "sampling"])
def test_contradictory_tests_are_named_and_the_innocent_are_not(method):
    rows = (0, 3, "S"), (2, 2, "I"), (4, 2, "I"), (1, 2, "S")
    with pytest.raises(dv.InputError, match="No outbreak from any one source has") as refusal:
        dv.infer(TREE, SIR, tests=table(*rows), method=method, rng=1)
    assert "node 2 in I at step 2" in str(refusal.value) and "node 0" not in str(refusal.value)
    assert dv.infer(TREE, SIR, tests=table(*rows), error=0.1, method=method, rng=1).is_reliable


def test_refusals():
    sis = dv.RuleModel.parse("S + I -> I : 0.5; I -> S : 0.4", reversible=True)
    with pytest.raises(dv.InputError, match="needs one-way rules"):
        dv.infer(TREE, sis, [0], tests=table(*ROWS), method="bp")
    with pytest.raises(dv.InputError, match="Choose from: auto, bp, sampling"):
        dv.infer(TREE, SIR, tests=table(*ROWS), method="dmp")
    with pytest.raises(dv.InputError, match="takes one outbreak"):
        dv.infer(TREE, SIR, tests=table(*ROWS).assign(run=[0, 1, 1]))


def test_the_suggested_test_tells_two_suspects_apart():
    path, certain = nx.path_graph(5), dv.SI(1)
    found = dv.infer(path, certain, tests=table((2, 1, "S"), (2, 2, "I")), steps=3)
    assert found.source_odds.tolist() == pytest.approx([0.5, 0, 0, 0, 0.5])
    problem = pose(dv.load_network(path), certain, [], None, 3)
    node, t = best_test(problem, found, BUDGET, ignore_progress)
    assert found["I"][t, node] == pytest.approx(0.5)


def test_a_large_outbreak_is_the_likelier_to_come_to_light(monkeypatch):
    monkeypatch.setattr(hunt, "_OUTBREAKS", 12)
    graph, rng = (
        nx.disjoint_union(nx.complete_graph(8), nx.empty_graph(8)),
        np.random.default_rng(1),
    )
    problem = pose(dv.load_network(graph), dv.SI(1), [], None, 1)
    sources = [
        hunt.draw_hunt(problem, rng, BUDGET, ignore_progress).outbreak.source for _ in range(50)
    ]
    assert np.mean(np.less(sources, 8)) == pytest.approx(8 / 9, abs=0.13)


def test_a_negative_test_clears_its_branch_and_raises_another():
    graph = lesson.TREE.load().network.to_networkx()
    graph.remove_edge(lesson.CASE, lesson.TESTED)
    branch = sorted(nx.node_connected_component(graph, lesson.TESTED))
    before, early, late = (lesson.given(step).source_odds for step in (None, 0, lesson.STEPS))
    assert lesson.OTHER not in branch and late[branch].sum() == 0 < early[branch].sum()
    assert before[lesson.OTHER] < early[lesson.OTHER] < late[lesson.OTHER]


def test_odds_that_are_only_noise_are_not_called_reliable(monkeypatch):
    """Far more nodes could be the source than the populations have members."""
    monkeypatch.setattr(ways, "_CHEAP_SECONDS", 0)
    monkeypatch.setattr(ways, "FULL_EFFORT", ways.Effort(32, 2))
    with pytest.warns(RuntimeWarning, match="disagree on the source"):
        dv.infer(nx.empty_graph(1500), SIR, tests=table((0, 1, "S")), method="sampling", rng=1)
