import networkx as nx
import numpy as np
import pytest
from driving import alerts, dmpviz, open_page, press, scenario_of
from hypothesis import given
from hypothesis import strategies as st

import dmpviz as dv
from dmpviz.networks.edits import Edit
from dmpviz.reading.options import FileLimits
from dmpviz.scenario.file import from_json, to_json
from dmpviz.scenario.value import Scenario
from dmpviz.ui.explore.editing import with_edit
from dmpviz.views.exports.snippets import command_for, python_for

EDITED = Scenario(edits=tuple(map(Edit.parse, ["add:16,25", "cut:1,0", "remove:2"])), runs=300)


def test_edits_give_the_graph_that_networkx_would_and_move_no_node():
    graph = nx.karate_club_graph()
    graph.add_edge(16, 25), graph.remove_edge(0, 1), graph.remove_node(2)
    found = EDITED.load().network.to_networkx()
    assert list(found) == list(graph)
    assert set(map(frozenset, found.edges)) == set(map(frozenset, graph.edges))
    assert (EDITED.load().positions == np.delete(Scenario().load().positions, 2, axis=0)).all()


def test_the_usual_source_stays_where_it_was():
    tree = Scenario("tree")
    other = next(label for label in tree.load().labels if int(label) not in tree.source_nodes())
    assert with_edit(tree, "remove", (other,)).source_nodes() == tree.source_nodes()


def test_edits_travel_in_links_files_python_and_commands(tmp_path):
    assert Scenario.from_query(EDITED.to_query()) == EDITED
    assert from_json(to_json(EDITED).encode(), FileLimits(10**6, 10, 10)) == EDITED
    exec(python_for(EDITED), names := {})
    dv.animate(names["net"], names["dmp"], names["mc"]).save(tmp_path / "a.csv")
    assert dmpviz(*command_for(EDITED).words[1:]).out == (tmp_path / "a.csv").read_text()


@given(st.text(), st.text())
def test_any_labels_can_be_spelled(one, other):
    assert Edit.parse(str(Edit("add", (one, other)))) == ("add", (one, other))


def test_a_click_joins_or_cuts_and_undo_takes_it_back():
    once = with_edit(Scenario(), "join", ("16", "25"))
    twice = with_edit(once, "join", ("25", "16"))
    assert [edit.action for edit in twice.edits] == ["add", "cut"]
    assert with_edit(twice, "undo", ()) == once
    assert with_edit(twice, "reset", ()) == Scenario()


@pytest.mark.parametrize(
    ("scenario", "action", "labels", "message"),
    [
        (Scenario(), "remove", ("0",), "is a source"),
        (Scenario(), "join", ("3", "3"), "two different nodes"),
        (Scenario(), "join", ("3", ""), "Name two nodes"),
        (Scenario(), "join", ("3", "x"), "Unknown node 'x'"),
        (Scenario(contacts={"lam": "weight"}), "join", ("16", "25"), "'weight'.*is missing"),
        (Scenario("facebook-like"), "remove", ("5",), "up to 500 nodes"),
    ],
)
def test_refusals(scenario, action, labels, message):
    with pytest.raises(dv.InputError, match=message):
        with_edit(scenario, action, labels)


def test_a_link_with_edits_that_do_not_fit_says_so_and_offers_a_way_on():
    app = open_page(edit=["cut:16,25"], runs=100)
    assert "that edge is not there" in alerts(app)
    assert scenario_of(press(app, "Undo all edits")).edits == ()
    assert "number of edits" in alerts(open_page(edit=["add:16,25", "cut:16,25"] * 51, runs=100))
