import networkx as nx
import numpy as np
import pytest
from cases import EQUAL, assert_same

import dmpviz as dv

GRAPH = nx.wheel_graph(5)


@pytest.mark.parametrize("name", [name for name in EQUAL if name != "four-state"])
def test_solving_stops_within_its_tolerance_of_the_end_and_no_later(name):
    found = dv.solve(GRAPH, EQUAL[name], [1, 2], None)
    longer = dv.solve(GRAPH, EQUAL[name], [1, 2], 2 * found.steps).probabilities
    assert np.abs(found.probabilities[-1] - longer[-1]).max() < 1e-9
    assert np.abs(found.probabilities[-2] - longer[-1]).max() > 1e-10


@pytest.mark.parametrize("name", EQUAL)
def test_sampling_stops_at_the_last_move_of_any_run(name):
    question = GRAPH, EQUAL[name], [1, 2]
    found = dv.simulate(*question, None, runs=300, rng=1)
    assert_same(found, dv.simulate(*question, found.steps, runs=300, rng=1), 0)
    longer = dv.simulate(*question, 500, runs=300, rng=1)
    assert (found.probabilities[-1] == longer.probabilities[-1]).all()
    assert (found.probabilities[-1] != found.probabilities[-2]).any()
    assert found.sizes.tolist() == longer.sizes.tolist()


@pytest.mark.parametrize("solver", [dv.solve, dv.simulate])
def test_a_lull_is_not_the_end(solver):
    for model in (dv.SI(dv.Schedule({0: 0, 40: 1})), dv.SI(0.004)):
        assert solver(nx.path_graph(2), model, [0], None)["I"][-1, 1] == pytest.approx(1, abs=1e-9)
    assert solver(GRAPH, dv.SI(0), [0], None).steps == 0


@pytest.mark.parametrize("solver", [dv.solve, dv.simulate])
def test_what_never_settles_is_refused(solver):
    sis = dv.RuleModel.parse("S + I -> I : 0.4; I -> S : 0.3", reversible=True)
    with pytest.raises(dv.InputError, match="needs a model that settles"):
        solver(GRAPH, sis, [0], None)
    with pytest.raises(dv.LimitError, match="not settled after 10,000 steps"):
        solver(nx.path_graph(2), dv.SIR(1e-11, 0), [0], None)


def test_settled_results_of_different_lengths_can_be_compared():
    question = nx.path_graph(4), dv.SIR(0.5, 0.3), [0], None
    errors = dv.compare(dv.solve(*question), dv.simulate(*question, rng=1))
    assert errors.t.max() == dv.solve(*question).steps
    assert errors.max_error.max() < 0.02


@pytest.mark.parametrize("tail", [14, 17, 18])
def test_a_tiny_change_that_grows_has_not_settled(tail):
    question = nx.lollipop_graph(20, tail), dv.SIR(0.1, 0.5), [19 + tail]
    end = dv.solve(*question, 400).probabilities[-1]
    assert end[0, 2] > 0.97
    assert np.abs(dv.solve(*question, None).probabilities[-1] - end).max() < 1e-9


@pytest.mark.parametrize("mu", [1e-10, 1e-15])
def test_a_slow_change_is_not_hidden_by_a_quick_one(mu):
    with pytest.raises(dv.LimitError, match="not settled after 10,000 steps"):
        dv.solve(GRAPH, dv.SIR(0.5, mu), [0], None)
