import re

import networkx as nx
import pytest
from driving import EVERY_CHOICE, alerts, case_name, checked, open_page, press, text_of, upload


@pytest.mark.parametrize("case", EVERY_CHOICE, ids=case_name)
def test_patient_zero_with_every_model_and_network(case):
    app = open_page("patient_zero", **case)
    if case["model"] == "threshold":
        assert "a single source infects nobody" in alerts(app)
        app = open_page("patient_zero", threshold=1, **case)
    assert "Where did it start?" in alerts(app)
    assert "It began at node" in alerts(press(app, "Just show me"))


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"age": 1, "hidden": 0.9, "known": "false"}, "It began at node"),
        ({"age": 20, "lam": 1, "alpha": 1}, "It began at node"),
        ({"lam": 0}, "Raise the spreading rate"),
        ({"age": 21}, "age must be a whole number from 1 to 20"),
    ],
)
def test_patient_zero_at_the_ends_of_its_sliders(query, message):
    app = open_page("patient_zero", **query)
    assert message in alerts(press(app, "Just show me") if "began" in message else app)


@pytest.mark.parametrize(("nu", "is_bounded"), [(0, True), (0.05, False)])
def test_the_hint_bounds_the_distance_only_if_nothing_starts_unaided(nu, is_bounded):
    app = open_page("patient_zero", model="si", lam=0.5, nu=nu)
    assert ("at most T hops" in text_of(app.markdown)) == is_bounded


def test_the_page_names_the_method_that_ranks():
    app = open_page("patient_zero", method="mean-field")
    assert "mean field gives" in text_of(app.markdown)
    assert "DMP" not in text_of(app.markdown) + app.toggle("known").label
    assert "Mean field had it" in alerts(press(app, "Just show me"))


def test_a_guess_is_judged_and_a_new_outbreak_hides_the_answer():
    app = open_page("patient_zero")
    assert "It began" not in alerts(app)
    checked(app.main.selectbox[0].select("0").run())
    truth = int(re.search(r"It began at node (\d+)", alerts(app))[1])
    hops = nx.shortest_path_length(nx.karate_club_graph(), 0, truth)
    assert (f"node 0, is {hops} hop" if hops else "You found it") in alerts(app)
    assert f"It began at node {truth}" in alerts(app.toggle("known").set_value(False).run())
    assert "Where did it start?" in alerts(press(app, "New outbreak"))


def test_a_snapshot_of_ones_own():
    app = open_page("patient_zero", model="sir", age=2)
    upload(app, "snapshot upload 1", "s.csv", "node,state\n16,R\n5,I\n6,I\n0,S\n4,S\n10,S\n1,?\n")
    assert "Node 16 is the likeliest source" in alerts(app)
    upload(app, "snapshot upload 1", "s.csv", "node,state\n16,R\n5,X\n")
    assert "s.csv, line 3: 'X' is none of the states" in alerts(app)
    assert "Node 16 is the likeliest source" in alerts(app)
    upload(app, "snapshot upload 1", "s.csv", "5,infected\n6,infected\n4,S\n10,S\n0,S\n16,S")
    assert "2 nodes are equally likely" in alerts(app)
    upload(app, "snapshot upload 1", "s.csv", "node,state\n16,I\n5,S\n6,S\n33,I\n")
    assert "This snapshot is impossible" in alerts(app) and not app.get("plotly_chart")
