"""``initial`` with labels."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import dmpviz as dv

PATH, SIR = nx.path_graph(["cy", "ann", "bob"]), dv.SIR(0.5, 0.3)
ROWS = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
FRAME = pd.DataFrame(ROWS, index=list(PATH), columns=list("SIR"))


def start(initial, graph=PATH):
    return dv.solve(graph, SIR, initial=initial, steps=0).probabilities[0]


def test_a_restart_from_our_own_table_keeps_every_state():
    result = dv.solve(PATH, SIR, ["cy"], 2)
    last = result.to_frame().query("t == 2")
    pivoted = last.pivot(index="node", columns="state", values="probability")
    np.testing.assert_allclose(start(pivoted), result.probabilities[2])


@pytest.mark.parametrize(
    "initial",
    [
        FRAME.iloc[::-1, ::-1],
        pd.DataFrame(ROWS),
        FRAME.reset_index(drop=True)[["R", "S", "I"]],
        {"bob": "R", "ann": "I"},
        {"bob": [0, 0, 1], "ann": "i"},
        pd.Series({"bob": "R", "cy": None, "ann": "I"}),
    ],
    ids=range(6),
)
def test_labels_decide(initial):
    assert start(initial).tolist() == ROWS


def test_numbered_rows_are_labels_where_the_nodes_are_those_numbers():
    assert start(pd.DataFrame(ROWS), nx.path_graph([2, 1, 0])).tolist() == ROWS[::-1]


@pytest.mark.parametrize(
    "row", [[0.75, 0.25, 0], {"I": 0.25, "S": 0.75}, pd.Series({"R": 0, "I": 0.25, "S": 0.75})]
)
def test_one_row_holds_for_all_nodes(row):
    assert start(row).tolist() == [[0.75, 0.25, 0]] * 3


@pytest.mark.parametrize(
    ("initial", "message"),
    [
        (FRAME.rename(index={"cy": "di"}), "Unknown node in initial: 'di'"),
        (FRAME.rename(index={"cy": "ann"}), "no row for the node 'cy'"),
        (FRAME.iloc[[0, 0, 1, 2]], "more than one row for the node 'cy'"),
        (FRAME[["S", "I"]], "no column for the state 'R'"),
        (FRAME.T, "the column 'cy', which is none of the states"),
        ({"ann": "X"}, "the value 'X'"),
        ({"di": "I"}, "Unknown node in initial: 'di'"),
        ({"ann": 0.5}, "must map nodes to states"),
        ({"S": 0.5, "I": 0.1}, "must sum to 1"),
        (pd.Series(["I", "R"], index=["ann", "ann"]), "'ann' twice"),
    ],
    ids=range(10),
)
def test_what_does_not_match_is_refused(initial, message):
    with pytest.raises(dv.InputError, match=message):
        start(initial)
