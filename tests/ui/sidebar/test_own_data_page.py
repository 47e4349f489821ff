"""Uploads, typed rules, lockdowns and comparisons on Explore."""

import pytest
from driving import (
    alerts,
    checked,
    components,
    open_page,
    press,
    rates_on_show,
    scenario_of,
    set_rates,
    text_of,
    upload,
)

from dmpviz.scenario.kinds import Change

EDGES = "from,to,p,calls\nann,bob,0.5,2\nbob,cy,0.25,1\n"


def reading(content, app=None, name="mine.csv"):
    app = app or open_page(runs=100, lam=0.45)
    if scenario_of(app).upload:
        app.button("open upload").click().run()
    else:
        app.selectbox("network").select("upload").run()
    return upload(app, "network upload", name, content)


def using(content, app=None):
    return press(reading(content, app), "Use this network")


def chart(app, index):
    return components(app, "plot")[index]["spec"]


def test_a_file_is_reported_before_it_is_used():
    app = reading(EDGES + "cy,bob,0.25,1\ncy,cy,1,1\n")
    report = " ".join(element.proto.body for element in app.get("html"))
    assert "<dt>Repeats merged</dt><dd>1</dd><dt>Self-loops dropped</dt><dd>1</dd>" in report
    assert scenario_of(app).network == "karate"
    scenario = scenario_of(press(app, "Use this network"))
    assert (scenario.load().labels, scenario.rates["lam"]) == (("ann", "bob", "cy"), 0.45)
    assert "is a tree" in alerts(app)
    assert "A link cannot carry your files" in text_of(app.markdown)


def test_pasted_edges_and_a_question():
    app = open_page(runs=100).selectbox("network").select("upload").run()
    checked(app.text_area("pasted edges").set_value("0 1 0\n1 0 1\n0 1 0").run())
    assert "Is it a matrix or a list of edges?" in alerts(app)
    checked(app.radio[0].set_value("An adjacency matrix").run())
    assert len(scenario_of(press(app, "Use this network")).load().network.edges) == 2


def test_a_failed_upload_changes_nothing():
    app = using(EDGES)
    before = scenario_of(app)
    assert "bad.csv, line 3: this edge lacks an end" in alerts(
        reading("from,to\na,b\nc\n", app, "bad.csv")
    )
    assert next(b for b in app.button if b.label == "Use this network").disabled
    assert scenario_of(app) == before


def test_another_visitor_cannot_reach_an_upload_by_its_link():
    first = using(EDGES)
    second = open_page(**first.query_params)
    assert "a link cannot carry one" in alerts(second.run())
    assert (scenario_of(second).network, scenario_of(second).rates["lam"]) == ("karate", 0.45)
    assert "3 nodes" in text_of(first.markdown)
    assert "4 nodes" in text_of(using(EDGES + "cy,di,1,1\n").markdown)  # the same name and link


def test_rates_from_columns_and_a_node_table():
    app = using(EDGES, open_page(model="sir", runs=100, steps=1))
    assert "calls, as a probability" not in app.selectbox("sir.lam.source").options
    checked(app.selectbox("sir.lam.source").select("contacts:calls").run())
    upload(app, "node table upload", "n.csv", "id,heals,state\nann,1,I\nbob,0,S\ncy,0,S\n")
    app.selectbox("sir.mu.source").select("columns:heals").run()
    checked(app.selectbox("start").select("state").run())
    problem = scenario_of(app).problem()
    assert problem.rules[0].rate.max() == pytest.approx(1 - 0.7**2)
    assert (problem.rules[1].rate.tolist(), problem.initial[0, 1]) == ([1, 0, 0], 1)
    using(EDGES + "cy,ann,1,1\n", app)  # a corrected copy
    assert scenario_of(app).columns == {"mu": "heals"}
    scenario = scenario_of(press(app, "Remove the node table"))
    assert (scenario.columns, scenario.contacts, scenario.start) == ({}, {"lam": "calls"}, "")


def test_a_file_with_dates_becomes_a_changing_network():
    app = reading("from,to,date\na,b,01/02/2024\nb,c,03/02/2024\n")
    assert "day or the month" in alerts(app)
    press(checked(app.radio[0].set_value("The day comes first").run()), "Use this network")
    assert scenario_of(app).load().network.contacts.step.tolist() == [0, 2]
    checked(app.selectbox("step length").select("2 days").run())
    assert scenario_of(app).load().network.contacts.step.tolist() == [0, 1]
    assert scenario_of(checked(app.toggle("changing").set_value(False).run())).step_length == 0


def test_a_network_too_large_to_draw_keeps_its_curves_and_a_table():
    app = using(
        "".join(f"{n} {n + 1}\n" for n in range(25_001)), open_page(model="sir", runs=100, steps=2)
    )
    assert "There is no picture" in alerts(app)
    assert (len(components(app, "plot")), len(app.dataframe[0].value)) == (2, 1000)


def typing(text, app=None):
    app = app or open_page(runs=100).selectbox("model").select("custom").run()
    return checked(app.text_area("typed rules").set_value(text).run())


def test_typed_rules_show_their_cost_and_get_sliders():
    app = (
        open_page(network="facebook-like", runs=0, steps=3)
        .selectbox("model")
        .select("custom")
        .run()
    )
    typing("S + A -> A : a = 0.3; A + A -> B : 0.2; B + B -> C : my_rate = 0.1", app)
    assert "T³ log T" in alerts(app) and "25 steps fit" in alerts(app)
    press(app, "Use these rules")
    set_rates(app, a=0.6)
    assert app.query_params["a"] == "0.6"
    assert scenario_of(open_page(**app.query_params)) == scenario_of(app)

    typing("S + A -> A : a = 0.3; A -> B : my_rate = 0.4", press(app, "Edit the rules"))
    assert scenario_of(press(app, "Use these rules")).rates == {"a": 0.6, "my_rate": 0.4}


def test_bad_rules_are_explained_and_not_used():
    app = press(typing("S + I -> I : 0.3\nI -> I : 0.1"), "Use these rules")
    assert "Line 2, column 6" in alerts(app) and "does nothing" in alerts(app)
    assert scenario_of(app).model == "rumor"
    assert "No rule leads to i." in alerts(typing("S + I -> I : 0.3\ni -> R : 0.1", app))


def test_a_lockdown_is_marked_on_the_curves():
    app = checked(open_page(model="sir", runs=100).button("add change").click().run())
    assert rates_on_show(app)["change1.value"] == 0.05
    set_rates(app, **{"change1.value": 0})
    assert scenario_of(app).changes == (Change(3, "lam", 0),)
    for index in (0, 1):
        assert chart(app, index)["marks"][0][:2] == [3, "λ → 0"]
    assert scenario_of(app.selectbox("model").select("seir").run()).changes == (
        Change(3, "lam", 0),
    )
    assert scenario_of(press(app, "Remove")).changes == ()


def test_a_pinned_result_and_the_other_methods_lie_over_the_curves():
    app = press(open_page(model="sir", runs=100, method=["mean-field", "well-mixed"]), "Pin")
    set_rates(app, lam=0.1)
    for page in (app, open_page(**app.query_params)):
        assert "Pinned, dashed: λ = 0.3" in text_of(page.markdown)
        assert {"mean field", "well mixed", "pinned"} <= {
            t["name"] for t in chart(page, 0)["curves"]
        }
    checked(app.selectbox("model").select("rfim").run())
    assert "pinned" in {trace.get("name") for trace in chart(app, 1)["curves"]}
    assert "pin" not in press(app, "Unpin").query_params


def test_what_a_model_cannot_do_is_said():
    app = open_page(network="facebook-like", step_length="7d", model="rfim")
    assert "needs a network that does not change" in alerts(app)
