"""Ordinary files that once were misread in silence, or refused for a poor reason."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from decoys import CASES, REFUSED, SILENTLY_WRONG, outcome_of
from driving import dmpviz
from hypothesis import example, given, settings
from hypothesis import strategies as st
from shapes import asked, shape, size

import dmpviz as dv

pytestmark = pytest.mark.filterwarnings("error")


def guessed(source, **options):
    """The network, and the arguments that confirm it. They must give it again, and quietly."""
    with pytest.warns(dv.GuessWarning) as caught:
        network = dv.load_network(source, **options)
    (warning,) = caught
    again = dv.load_network(source, **options | warning.message.arguments)
    assert (again.nodes, again.edges.tolist()) == (network.nodes, network.edges.tolist())
    assert warning.filename == __file__
    return network, warning.message.arguments


def arcs(network):
    return {(network.nodes[tail], network.nodes[head]) for tail, head in network.edges}


@pytest.mark.parametrize("role", CASES)
@example(seed=807)  # its labels look like dates, and two classes stand before them
@example(seed=9001752)  # its labels look like fractions, and two counts stand before them
@given(seed=st.integers(0, 999))
@settings(max_examples=150)
def test_a_table_with_decoys_is_read_right_or_warns_or_asks(role, seed):
    assert outcome_of(role, seed) not in (REFUSED, SILENTLY_WRONG)


@pytest.mark.parametrize(
    "text", ["a b\nb c\n", "1,2\n2,3\n", "source,target,weight\n1,2,3\n2,3,1\n", "x;y\na;b\nb;c\n"]
)
def test_a_clean_file_stays_quiet(saved, text):
    assert dv.load_network(saved(text)).report.guesses == ()


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("compact_dates.csv", {}, (30, 37)),
        ("uuid_ends.parquet", {}, (5, 6)),
        ("keyword_in_label.dl", {}, (3, 2)),
        ("infector_infectee.csv", {}, (45, 30)),
        ("calls_duration.txt", {}, (29, 29)),
        ("line_list.csv", {"blanks": "skip"}, (16, 9)),
        ("nominations.csv", {}, (5, 6)),
        ("strict.xlsx", {}, (5, 4)),
        ("side_note.xlsx", {}, (5, 4)),
        ("routes.csv", {"nodes": shape("airports.csv")}, (3, 2)),
    ],
)
def test_the_right_network_comes_unasked(name, options, expected):
    with warnings.catch_warnings(action="ignore", category=dv.GuessWarning):
        assert size(dv.load_network(shape(name), **options)) == expected


def test_two_dates_are_asked_about():
    first, *_ = asked(shape("two_dates.csv"), "time", step_length="1d")
    assert first == "departure_date"
    assert dv.load_network(shape("two_dates.csv"), step_length="1d", time=first).contacts.steps == 8


def test_a_constant_weight_is_no_time():
    first, *_ = asked(path := shape("constant_weight.edges"), "time", step_length="1d")
    assert guessed(path, step_length="1d", time=first)[0].contacts.steps == 5


def test_a_node_table_is_joined_by_the_column_that_has_every_node():
    edges, nodes = shape("indexed_edges.csv"), shape("indexed_nodes.csv")
    network, arguments = guessed(edges, nodes=nodes)
    assert (size(network), arguments) == ((5, 4), {"node_options": {"key": "index"}})
    smokes = dict(network.to_networkx().nodes(data="smoker"))
    assert [node for node in sorted(smokes) if smokes[node] in (1, "yes")] == ["1", "3"]
    assert "column 'id'" in str(dv.load_network(edges, nodes=nodes, key="id").report)


def test_rs_bare_na_is_missing():
    first, *_ = asked(shape("r_missing.csv"), "blanks")
    assert size(dv.load_network(shape("r_missing.csv"), blanks=first)) == (4, 2)


def test_a_person_can_be_two_columns():
    first, *_ = asked(shape("households.csv"), "ends")
    assert size(dv.load_network(shape("households.csv"), ends=first)) == (18, 41)


def test_a_case_list_runs_from_the_infector_to_the_case():
    network = dv.load_network(shape("line_list.csv"), blanks="nodes")
    assert (size(network), network.report.ends) == ((40, 9), ("infected_by", "case_id"))


def test_a_survey_is_directed_and_can_be_stated():
    friends = tuple(name for name in pd.read_csv(shape("nominations.csv")) if "friend" in name)
    network = dv.load_network(shape("nominations.csv"), ends=("id", friends))
    assert (size(network), network.directed) == ((5, 6), True)
    assert "age" in network.node_columns


def test_ucinets_column_labels_count(saved):
    assert arcs(dv.load_network(shape("reordered_columns.dl"))) == {("ann", "bob"), ("bob", "cy")}
    two_modes = "dl nr=2 nc=2 format=fullmatrix\nlabels embedded\ndata:\nx y\nann 1 0\nbob 1 1\n"
    assert size(dv.load_network(saved(two_modes))) == (4, 3)
    equals = "dl n=3 format=edgelist1\nlabels:\nann=bob=cy\ndata:\n1 2\n2 3\n"
    assert dv.load_network(saved(equals)).nodes == ("ann", "bob", "cy")


def test_flows_that_differ_by_direction_offer_it():
    assert "directed=True" in str(dv.load_network(shape("flows.csv")).report)


def test_the_ends_of_a_groupby_are_its_index():
    log = pd.DataFrame({"source": [*"aabc"], "target": [*"bbcd"], "n": 1, "secs": [5, 1, 2, 3]})
    network = dv.load_network(log.groupby(["source", "target"]).sum())
    assert arcs(network) == {("a", "b"), ("b", "c"), ("c", "d")}


def test_parquets_index_and_binary_columns_are_no_ends(saved):
    frame = pd.DataFrame({"v": [0, 1, 2, 3, 9], "w": [1, 2, 3, 4, 0], "blob": [b"\xff"] * 5})
    frame[frame.v != 1].to_parquet(file := io.BytesIO())
    with warnings.catch_warnings(action="ignore", category=dv.GuessWarning):
        network = dv.load_network(saved(file.getvalue()))
    assert arcs(network) == {("0", "1"), ("2", "3"), ("3", "4"), ("9", "0")}


def test_a_named_end_that_cannot_be_used_is_said(saved):
    frame = pd.DataFrame({"source": [[1], [2]], "target": [2, 3], "a": [1, 2], "b": [2, 3]})
    frame.to_parquet(file := io.BytesIO())
    with pytest.raises(dv.InputError, match="'source' is an end, but holds lists"):
        dv.load_network(saved(file.getvalue()))


@pytest.mark.parametrize("twin", ["ann", "Ａｎｎ", "Ann."])
def test_labels_that_nearly_agree_are_a_guess(saved, twin):
    path = saved(f"source,target\nAnn,Bob\n{twin},Cy\n")
    network, arguments = guessed(path)
    assert (size(network), arguments) == ((4, 2), {"twins": "keep"})
    assert size(dv.load_network(path, twins="merge")) == (3, 2)


def test_the_report_marks_a_guess_and_the_command_prints_its_flag(saved):
    rng = np.random.default_rng(1)
    pairs = [rng.choice(9, 2, replace=False) for _ in range(30)]
    rows = (f"{rng.integers(100, 999)},p{one},p{other}\n" for one, other in pairs)
    path = saved("qa,qb,qc\n" + "".join(rows))
    assert "Ends: qb and qc (a guess)" in str(guessed(path)[0].report)
    assert "Confirm it with --read ends=qb,qc" in dmpviz("run", "--network", path).err
    assert "guess" not in dmpviz("run", "--network", path, "--read", "ends=qb,qc").err
