"""Patient zero and Intervene."""

import re

import networkx as nx
import pytest
from driving import alerts, checked, open_page, press, text_of, upload

from dmpviz.models.catalogue import MODELS
from dmpviz.networks.catalogue import NETWORKS

CASES = [
    *({"model": model} for model in [*MODELS, "custom"]),
    *({"network": network, "model": "sir", "lam": 0.6} for network in NETWORKS),
    {
        "network": "facebook-like",
        "model": "sir",
        "lam": 0.9,
        "step_length": "4 weeks",
        "directed": "true",
    },
    {"model": "seir", "lam": 0.9, "nu": 0.9, "change": "2:lam=0.5", "contacts.lam": "weight"},
]


def name(case):
    return "-".join(map(str, case.values()))


@pytest.mark.parametrize("case", CASES, ids=name)
def test_patient_zero_with_every_model_and_network(case):
    app = open_page("patient_zero", **case)
    if case["model"] == "threshold":
        assert "a single source infects nobody" in alerts(app)
        app = open_page("patient_zero", threshold=1, **case)
    assert "Where did it start?" in alerts(app)
    assert "It began at node" in alerts(press(app, "Just show me"))


@pytest.mark.parametrize("case", CASES, ids=name)
def test_intervene_with_every_model_and_network(case):
    goal = "protect" if len(name(case)) % 2 else "spread"
    app = open_page("intervene", goal=goal, choose=1, steps=2, runs=100, **case)
    assert "the spread reaches" in alerts(app)
    assert len(app.get("plotly_chart")) == 2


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


@pytest.mark.parametrize(
    "query", [{"choose": 20}, {"steps": 0}, {"lam": 0}, {"lam": 1, "alpha": 1}, {"source": ""}]
)
@pytest.mark.parametrize("goal", ["protect", "spread"])
def test_intervene_at_the_ends_of_its_sliders(goal, query):
    app = open_page("intervene", **{"goal": goal, "choose": 1, "steps": 3, "runs": 100} | query)
    assert "the spread reaches" in alerts(app)


def test_own_nodes_join_the_contest():
    app = open_page("intervene", source=11, choose=1, runs=1000)
    assert "DMP's choice:** 0" in text_of(app.markdown)
    checked(app.multiselect("own").set_value(["11"]).run())
    assert "infected from the start" in text_of(app.toast)
    checked(app.multiselect("own").set_value(["5", "0"]).run())
    assert app.query_params["own"] == "0"
    assert "own" not in checked(app.selectbox("network").select("tree").run()).query_params
    assert "only 9 nodes" in alerts(
        open_page("intervene", network="tree", choose=10, **{"net.nodes": 10})
    )
