import threading

import pytest
from driving import (
    alerts,
    checked,
    components,
    open_page,
    press,
    rates_on_show,
    set_rates,
    slide,
    sliders_on_show,
    text_of,
)

from dmpviz.models.catalogue import MODELS
from dmpviz.networks.catalogue import NETWORKS
from dmpviz.ui.session.jobs import Job


def test_it_opens_on_the_papers_karate_club():
    app = open_page()
    assert [app.selectbox(key).value for key in ("network", "model")] == ["karate", "rumor"]
    assert rates_on_show(app) == {"lam": 0.3, "alpha": 0.2, "kappa": 0}
    assert "DMP is close here" in alerts(app)
    assert len(components(app, "plot")) == 2
    assert "10,000 Monte Carlo runs took" in text_of(app.markdown)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("network", NETWORKS)
def test_every_model_runs_on_every_network(network, model):
    app = open_page(network=network, model=model, steps=4, runs=100)
    assert len(components(app, "plot")) == 2


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("end", ["low", "high"])
def test_the_ends_of_the_sliders(model, end):
    rates = {p.name: getattr(p, end) for p in MODELS[model].parameters}
    assert len(components(open_page(model=model, runs=100, **rates), "plot")) == 2


@pytest.mark.parametrize("tab", ["Share of nodes", "All nodes", "One node"])
@pytest.mark.parametrize("query", [{"steps": 0}, {"runs": 0}, {"source": ""}])
def test_every_panel_copes_with_nothing_to_show(tab, query):
    app = open_page(**query)
    app.session_state["detail"], app.session_state["dialog"] = tab, "dragging"
    assert " here:" in alerts(checked(app.run()))


def test_each_model_and_network_keeps_its_settings():
    app = open_page(source=33)
    set_rates(app, lam=0.7)
    app.selectbox("model").select("sir").run()
    app.selectbox("network").select("facebook-like").run()
    assert (rates_on_show(app)["lam"], app.multiselect("sources").value) == (0.3, ["1"])
    app.selectbox("model").select("rumor").run()
    checked(app.selectbox("network").select("karate").run())
    assert (app.query_params["lam"], app.query_params["source"]) == ("0.7", "33")


def test_sources_by_degree_and_at_random():
    assert "Starts at 33, 0" in text_of(open_page(pick="hubs", count=2).caption)
    app = open_page(pick="random", count=3)
    first = text_of(app.caption)
    assert text_of(app.button("redraw").click().run().caption) != first


def test_a_job_too_large_offers_steps_that_fit():
    app = open_page(network="facebook-like", model="four-state", steps=90, runs=0)
    assert "would need about" in alerts(app)
    assert sliders_on_show(app)["steps"]["value"] == 90
    press(app, next(b.label for b in app.main.button))
    assert 10 <= sliders_on_show(app)["steps"]["value"] < 90
    assert len(components(app, "plot")) == 1


def test_a_source_that_the_network_has_lost_can_be_replaced():
    app = open_page(network="tree", source=35)
    slide(app, {"tree.nodes": 20})
    assert "Unknown source '35'" in alerts(app)
    assert "is a tree" in alerts(press(app, "Use the usual source"))


def test_too_many_runs_leave_dmp_on_show():
    app = open_page(network="facebook-like", model="sir", steps=100, runs=1_000_000)
    assert "Monte Carlo on 1,899 nodes" in alerts(app)
    assert len(components(app, "plot")) == 1


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"lam": 7}, "lam must be a number from 0 to 1, not 7"),
        ({"steps": 900}, "steps must be a whole number from 0 to 100"),
        ({"network": "data/karate.layout.csv"}, "Unknown network"),
        ({"source": 99}, "Unknown source '99'"),
        ({"network": "regular", "net.nodes": 11}, "Make one of them even"),
        ({"pick": "hubs", "count": 40}, "from 0 to 34"),
    ],
)
def test_a_bad_link_says_what_is_wrong_and_stays(query, message):
    app = open_page(**query)
    assert message in alerts(app)
    assert {name: app.query_params[name] for name in query} == {k: str(v) for k, v in query.items()}


def test_a_dropped_job_stops_at_its_next_report():
    go_on, done = threading.Event(), []
    job = Job("key", lambda progress: [go_on.wait(), progress(0.5), done.append(True)])
    job.dropped = True
    go_on.set()
    assert job.finishes_within(60)
    assert not done


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"source": 11}, "Branched DMP cuts the mean error to 0.0"),
        (
            {"network": "small-world", "net.reach": 3, "model": "sir"},
            "only Monte Carlo is reliable",
        ),
        (
            {"model": "threshold", "threshold": 1, "source": 11},
            "Only Monte Carlo is reliable",
        ),
        ({"method": "branched", "branches": 4}, "Branched DMP has a mean error of"),
    ],
)
def test_branched_dmp_follows_where_it_is_needed_or_asked_for(query, words):
    assert words in alerts(open_page(**query))


def test_elsewhere_branched_dmp_is_one_click_away():
    app = open_page()
    assert "Branched" not in alerts(app)
    assert "Branched DMP has" in alerts(checked(app.toggle("branched").set_value(True).run()))
    assert (app.query_params["method"], app.query_params["branches"]) == ("branched", "32")
