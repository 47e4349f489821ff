import networkx as nx
import numpy as np
import pandas as pd
import pytest

import dmpviz as dv
from dmpviz.solvers.budget import Budget
from dmpviz.studies.observations.observe import observe

PATH = dv.load_network(nx.path_graph(3))
SIR = dv.SIR(0.3, 0.2)


def table(*rows):
    return pd.DataFrame(rows, columns=["node", "t", "state", "run"][: len(rows[0])])


def seen(model=SIR, **arguments):
    return observe(PATH, model, budget=Budget(1e8), **arguments)


def test_an_onset_rules_out_the_state_before_and_all_others_then():
    evidence = seen(moves=table((0, 0, "I"), (1, 2, "I")), steps=3)
    assert evidence.start[0].argmax(axis=1).tolist() == [1, 0, 0]
    assert evidence.chance[0, :, 1].tolist() == [[1, 0, 1], [1, 0, 1], [0, 1, 0], [1, 1, 1]]
    assert not evidence.chance[0, :, 2, 1].any()


def test_no_row_says_nothing_of_a_node_that_is_not_watched():
    evidence = seen(moves=table((0, 0, "I"), (1, None, "I")), watched=[0], steps=2)
    assert evidence.chance[0, :, 2].all()
    assert not evidence.chance[0, :, 1, 1].any()


def test_a_test_that_may_err_shares_its_error_among_the_other_states():
    evidence = seen(tests=table((1, 2, "I"), (1, 2, "i")), error=0.2, sources=[0])
    np.testing.assert_allclose(evidence.chance[0, 2, 1], [0.01, 0.64, 0.01])


def test_a_source_is_sought_only_if_nothing_else_starts():
    tests = table((1, 2, "I"))
    assert seen(tests=tests, seeks_source=True).has_unknown_source
    assert not seen(tests=tests, seeks_source=True, sources=[0]).has_unknown_source
    assert not seen(moves=table((1, 0, "I")), seeks_source=True).has_unknown_source
    assert not seen(dv.SI(0.1, nu=0.1), tests=tests, seeks_source=True).has_unknown_source


def test_each_run_has_its_own_start():
    evidence = seen(moves=table((0, 0, "I", "a"), (2, 0, "I", "b")), steps=1)
    assert evidence.runs == ("a", "b")
    assert evidence.start.argmax(axis=2).tolist() == [[1, 0, 0], [0, 0, 1]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"moves": table((0, 0, "I"), (7, 1, "I"))}, "moves, row 1: Unknown node 7"),
        ({"moves": table((0, 0, "X"))}, "Unknown state 'X'. The model has S, I, R"),
        ({"moves": table((0, 1.5, "I"))}, "1.5 is no whole step"),
        ({"tests": table((0, None, "I"))}, "needs a time"),
        ({"tests": table((0, 5, "I")), "steps": 3}, "at step 5"),
        ({"moves": table((1, 3, "I"), (1, 2, "R"))}, "node 1 .* R at step 2, entered I at step 3"),
        ({"moves": table((1, 1, "I"), (1, 3, "I"))}, "node 1 are out of order"),
        ({"moves": table((0, 2, "I")), "sources": [0]}, "node 0 .* starts in I"),
        ({"tests": table((1, 1, "I"), (1, 2, "S"))}, "in I at step 1, was in S at step 2"),
        ({"tests": table((1, 1, "I")), "recorded": "I"}, "recorded must be a list"),
        ({"model": dv.Threshold(0.5, 0.5, 2)}, "need a rule model"),
    ],
)
def test_what_is_wrong_is_named(arguments, message):
    with pytest.raises(dv.InputError, match=message):
        seen(**arguments)


def test_a_far_time_is_refused_before_anything_is_allocated():
    with pytest.raises(dv.LimitError):
        seen(moves=table((0, 0, "I"), (1, 10**10, "I")))
