import re

import networkx as nx
import pytest
from driving import (
    EVERY_CHOICE,
    alerts,
    case_name,
    checked,
    components,
    frame_at,
    open_page,
    press,
    text_of,
    upload,
)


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


def test_a_snapshot_gets_odds_and_follows_a_drag():
    app = open_page("patient_zero", network="tree", model="sir", lam=0.7)
    assert (
        frame_at(app, {"age": 6})["players"]["mystery"]["tips"]
        != components(app, "player")[0]["tips"]
    )
    assert "and the odds gave it" in alerts(press(app, "Just show me"))


def odds(app):
    return app.session_state["jobs"]["odds"].result()


def test_a_few_tests_change_the_odds_travel_in_the_link_and_end_with_the_truth():
    app = open_page("patient_zero", model="sir", **{"game-of": "tests", "tests.kit": 2})
    assert "A case has come to light" in alerts(app) and "true source" not in str(
        components(app, "player")
    )
    for _ in range(2):
        before = odds(press(app, "Suggest a test")).source_odds
        press(app, next(b.label for b in app.button if b.label.startswith("Test node")))
        assert abs(odds(app).source_odds - before).sum() > 0.2
    assert "That was your last test" in alerts(app)
    names, again = {}, open_page("patient_zero", **app.query_params)
    exec(app.code[0].value, names)
    for same in (odds(again), names["result"]):
        assert (same.probabilities == odds(app).probabilities).all()
    assert "It began at node" in alerts(press(app, "Just show me"))
    assert components(app, "player")[0]["names"] == ["From your tests", "The truth"]


def test_an_upload_may_have_times_and_shows_its_table():
    app = open_page("patient_zero", network="tree", model="sir")
    upload(app, "snapshot upload 1", "t.csv", "node,day,result\n5,0,I\n9,2,S\n")
    assert "Node 5 is the likeliest source" in alerts(app) and "given 2 tests" in alerts(app)
    assert [app.selectbox(f"snapshot role {at}").value for at in range(3)] == [
        "key",
        "time",
        "state",
    ]
