import pytest
from driving import (
    EVERY_CHOICE,
    alerts,
    case_name,
    checked,
    components,
    frame_at,
    open_page,
    text_of,
)


@pytest.mark.parametrize("case", EVERY_CHOICE, ids=case_name)
def test_intervene_with_every_model_and_network(case):
    goal = "protect" if len(case_name(case)) % 2 else "spread"
    app = open_page("intervene", goal=goal, choose=1, steps=2, runs=100, **case)
    assert "the spread reaches" in alerts(app)
    assert len(app.get("plotly_chart")) == 2


@pytest.mark.parametrize(
    "query", [{"choose": 20}, {"steps": 0}, {"lam": 0}, {"lam": 1, "alpha": 1}, {"source": ""}]
)
@pytest.mark.parametrize("goal", ["protect", "spread"])
def test_intervene_at_the_ends_of_its_sliders(goal, query):
    app = open_page("intervene", **{"goal": goal, "choose": 1, "steps": 3, "runs": 100} | query)
    assert "the spread reaches" in alerts(app)


def test_own_nodes_join_the_contest():
    app = open_page("intervene", source=11, choose=1, runs=1000)
    assert "Our choice:** 0" in text_of(app.markdown)
    checked(app.multiselect("own").set_value(["11"]).run())
    assert "infected from the start" in text_of(app.toast)
    checked(app.multiselect("own").set_value(["5", "0"]).run())
    assert app.query_params["own"] == "0"
    assert "own" not in checked(app.selectbox("network").select("tree").run()).query_params
    assert "only 9 nodes" in alerts(
        open_page("intervene", network="tree", choose=10, **{"net.nodes": 10})
    )


def test_the_page_opens_where_the_search_beats_the_highest_degrees():
    assert "Our search does best" in alerts(open_page("intervene"))


def test_the_verdict_says_when_your_choice_has_fewer_nodes():
    assert "with your 1 of 5" in alerts(open_page("intervene", own="33", choose=5))


def test_a_drag_judges_the_choice_on_show_anew_and_the_search_waits():
    app = open_page("intervene", model="sir", runs=512, choose=2)
    (player,) = components(app, "player")
    assert frame_at(app, {"sir.lam": 0.3})["players"]["contest"]["token"] == player["token"]
    assert frame_at(app, {"sir.lam": 0.6})["players"]["contest"]["token"] != player["token"]
    more_nodes = frame_at(app, {"k": 3})
    assert not more_nodes["players"] and "lower-player" in more_nodes["stale"]
    assert components(app, "drawn")[0]["waits"]
