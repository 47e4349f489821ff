import base64
import json
import math
from io import StringIO

import numpy as np
import pandas as pd
import pytest
from driving import (
    alerts,
    checked,
    components,
    dmpviz,
    open_page,
    press,
    scenario_of,
    sliders_on_show,
    space,
    text_of,
)

from dmpviz.models.catalogue import MODELS
from dmpviz.scenario.value import Scenario
from dmpviz.studies.sweep.view import Axis, SweepSpace, SweepView
from dmpviz.ui.sweep.results import SweepRun
from dmpviz.views.exports.sweep_snippets import command_for_sweep, python_for_sweep

THRESHOLD = "epidemic threshold, R = 1"


def traces(app):
    """Those that the legend names, without the marks of the check."""
    marks = ("", "checked", "Monte Carlo there")
    return [t for t in all_traces(app) if t.get("name", "") not in marks]


def chart_of(app):
    return json.loads(app.get("plotly_chart")[0].proto.spec)


def numbers(packed):
    if isinstance(packed, list):
        return np.array(packed, dtype=float)
    return np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])


def all_traces(app):
    return chart_of(app)["data"]


@pytest.mark.parametrize(
    ("model", "measure"),
    [
        *(("sir", measure) for measure in space("sir").measures),
        *(
            (model, next(iter(space(model).measures)))
            for model in [*MODELS, "custom"]
            if model != "cascade"
        ),
        ("rfim", "magnetisation"),
    ],
)
def test_every_measure_and_every_model_as_curves_and_maps(model, measure):
    vary = [f"{name}=0.1:0.9:3" for name in [p.name for p in space(model).offered[:2]]]
    query = {"model": model, "measure": measure, "check": "true", "steps": 3, "runs": 100}
    app = open_page("sweep", vary=vary, style="map", **query)
    maps = [trace["type"] for trace in all_traces(app)].count("heatmap")
    assert maps == (1 if measure.startswith("large") else 2)
    checked(app.button_group(f"sweep.{model}.style").set_value("curves").run())
    assert len(traces(app)) >= 3
    checked(app.selectbox(f"sweep.{model}.1").select("-").run())
    assert "3 cells done" in text_of(app.markdown)


def test_a_model_with_one_rate_or_none():
    assert "21 cells done" in text_of(open_page("sweep", model="cascade").markdown)
    assert open_page("sweep", rules="S + I -> I : 0.3").query_params["vary"].startswith("steps=")


def test_the_vaccinated_are_no_part_of_the_outbreak():
    rules = "S + I -> I : lam = 0.3; S -> V : shots = 0.5"
    curve = traces(open_page("sweep", rules=rules, lam=0, vary="shots=0:1:3"))[0]
    assert numbers(curve["y"]) == pytest.approx([1 / 34] * 3)


def test_the_rfim_opens_on_its_avalanche():
    names = [trace["name"] for trace in traces(open_page("sweep", model="rfim"))]
    assert names[:4] == ["σ = 0.25", "σ = 0.75", "σ = 1.25", "σ = 1.75"]


@pytest.mark.parametrize(("vary", "place"), [("lam=0:1:3", 0.2 / 1.2), ("mu=0:1:3", 0.3 / 0.7)])
def test_the_threshold_of_a_regular_graph(vary, place):
    threshold = traces(open_page("sweep", network="regular", model="sir", vary=vary))[-1]
    assert threshold["name"] == THRESHOLD
    assert threshold["x"][0] == pytest.approx(place)


def test_a_tree_has_no_threshold():
    app = open_page("sweep", network="tree", model="sir", vary="lam=0:1:3")
    assert THRESHOLD not in [trace["name"] for trace in traces(app)]


def test_choosing_the_other_axis_swaps_the_two():
    app = open_page("sweep", vary=["lam=0:1:3", "alpha=0:0.5:4"])
    checked(app.selectbox("sweep.rumor.0").select("alpha").run())
    assert app.query_params["vary"] == ["alpha=0:0.5:4", "lam=0:1:3"]


def test_a_long_sweep_waits_to_be_started():
    app = open_page("sweep", network="facebook-like", model="four-state")
    assert app.button("sweep button").label == "Start"


def test_a_sweep_that_was_cut_short_resumes_to_its_end(monkeypatch):
    monkeypatch.setattr("dmpviz.ui.sweep.results.UNASKED_SWEEP_SECONDS", 0)
    app = open_page("sweep", source=19, steps=9, runs=0, vary="lam=0:1:9")
    run = app.session_state["sweep run"]
    run.stages[0].fill([0, 4], lambda _: None)
    kept = run.best_cells()
    assert checked(app.run()).button("sweep button").label == "Resume"
    checked(app.button("sweep button").click().run())
    assert "9 cells done" in text_of(app.markdown)
    assert [run.best_cells()[index] is kept[index] for index in (0, 4)] == [True, True]


def test_a_finer_grid_keeps_the_finished_cells():
    def run(points):
        view = SweepView(space("rumor"), (Axis("lam", 0, 1, points),), "outbreak", "I")
        return SweepRun(Scenario(sources=("21",), steps=7), view)

    run(3).fill(lambda _: None)
    assert sorted(run(5).best_cells()) == [0, 2, 4]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"vary": "lam=0:1:5000"}, "points in vary lam must be a whole number from 2 to 51"),
        ({"vary": "mu=0:1:5"}, "Unknown parameter in vary: 'mu'"),
        ({"vary": "lam=1:0:5"}, "lower to a higher"),
        ({"measure": "magnetisation"}, "Unknown measure"),
        ({"measure": "error", "runs": 0}, "needs Monte Carlo"),
        ({"network": "facebook-like", "check": "true", "runs": 1_000_000}, "This sweep would need"),
    ],
)
def test_refusals(query, message):
    assert message in alerts(open_page("sweep", **query))


def test_several_curves_each_get_their_own_threshold():
    query = {"network": "regular", "model": "sir", "style": "curves"}
    marks = traces(open_page("sweep", vary=["lam=0:1:3", "mu=0.5:1:2"], **query))[-1]
    assert (marks["name"], marks["mode"], len(marks["y"])) == (THRESHOLD, "markers", 2)


def test_a_start_beyond_the_end_moves_the_end():
    app = open_page("sweep", vary="lam=0:0.3:3")
    checked(app.number_input("sweep.rumor.lam.low").set_value(0.5).run())
    assert app.query_params["vary"] == "lam=0.5:1:3"


@pytest.mark.parametrize("measure", space("rfim").measures)
def test_the_snippet_gives_the_plotted_numbers(measure):
    scenario, names = Scenario(model="rfim", runs=100), {}
    view = SweepView(space("rfim"), (Axis("h", 0, 2, 3), Axis("sigma", 0, 1, 2)), measure, "up")
    (run := SweepRun(scenario, view)).fill(lambda _: None)
    exec(python_for_sweep(scenario, view, run.is_sampled), names)
    plotted = view.read(run.best_cells()).first
    assert names["table"].iloc[:, 2].tolist() == pytest.approx(
        plotted.ravel().tolist(), abs=1e-14, nan_ok=True
    )


def test_monte_carlo_follows_a_bad_verdict_unasked():
    app = open_page("sweep", source=11, vary="lam=0:0.6:7")
    assert "Do not trust DMP on this grid" in alerts(app)
    assert "Monte Carlo" in [t["name"] for t in traces(app)]
    assert app.query_params["check"] == "false"


def test_where_that_is_slow_a_bad_grid_is_redone_in_one_click(monkeypatch):
    monkeypatch.setattr("dmpviz.studies.sweep.spot_check.FOLLOWS_UNDER_SECONDS", 0)
    app = open_page("sweep", source=11, vary="lam=0:0.6:7")
    assert "Do not trust DMP on this grid" in alerts(app)
    assert "Monte Carlo" not in [t["name"] for t in traces(app)]
    assert len(numbers(next(t for t in all_traces(app) if t["name"] == "checked")["x"])) == 5
    assert "Do not trust" not in alerts(press(app, "Redo with branched DMP"))
    assert traces(app)[0]["name"] == "Branched DMP"
    app = open_page("sweep", source=11, vary="lam=0:0.6:7")
    assert "Monte Carlo" in [t["name"] for t in traces(press(app, "Redo with Monte Carlo"))]


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"network": "tree"}, "DMP is close where it was checked"),
        ({"network": "tree", "method": "well-mixed"}, "Do not trust well mixed"),
        ({"runs": 0}, "DMP is not checked yet:** Monte Carlo is off"),
    ],
)
def test_a_sweep_is_as_certain_as_its_check(query, words):
    assert words in alerts(open_page("sweep", vary="lam=0:1:6", **query))


@pytest.mark.parametrize(
    "vary",
    [
        ["net.rewiring=0:1:3"],
        ["lam=0.1:0.5:2", "net.reach=1:4:9"],
        ["net.nodes=20:45:3", "net.reach=1:2:2"],
    ],
)
def test_a_generators_settings_are_axes_on_the_page_in_python_and_in_the_command(vary):
    app = open_page("sweep", network="small-world", model="sir", vary=vary, runs=0, steps=4)
    scenario, names = scenario_of(app), {}
    view = SweepView(SweepSpace.of(scenario), tuple(map(Axis.parse, vary)), "outbreak", "I")
    assert f"{math.prod(axis.count for axis in view.axes)} cells done" in text_of(app.markdown)
    (run := SweepRun(scenario, view)).fill(lambda _: None)
    plotted = view.read(run.best_cells()).first.ravel().tolist()
    assert len(set(plotted)) == len(plotted)
    exec(app.code[0].value, names)
    assert names["table"].dmp.tolist() == pytest.approx(plotted)
    table = pd.read_csv(StringIO(dmpviz(*command_for_sweep(scenario, view, False).words[1:-2]).out))
    assert table.dmp.tolist() == pytest.approx(plotted)


def test_another_network_takes_its_axis_away_and_leaves_the_rest():
    app = open_page("sweep", network="regular", vary=["lam=0:0.5:3", "net.degree=2:4:3"], runs=0)
    assert (
        checked(app.selectbox("network").select("karate").run()).query_params["vary"]
        == "lam=0:0.5:3"
    )
    assert "Unknown setting" in dmpviz("sweep", "--vary", "net.degree=2:4:3").err


def test_settings_that_do_not_go_together_leave_a_gap_with_its_reason():
    app = open_page("sweep", network="regular", vary="net.nodes=10:12:3", runs=0)
    assert "1 of 3 cells has no value. No network has 11 nodes" in text_of(app.caption)
    curve, gap = traces(app)
    assert np.isnan(numbers(curve["y"])).tolist() == [False, True, False]
    assert (gap["name"], numbers(gap["x"]).tolist()) == ("no value", [11])
    assert "No network has 11 nodes" in all_traces(app)[-1]["text"][1]


def test_a_swept_setting_of_the_network_has_no_slider():
    def sliders(axis):
        app = open_page("sweep", network="small-world", vary=axis, runs=0)
        return " ".join(slider["label"] for slider in sliders_on_show(app).values())

    assert "rewiring" in sliders("lam=0:1:3")
    assert "rewiring" not in sliders("net.rewiring=0:1:3")


@pytest.mark.parametrize(("check", "name"), [("true", "Monte Carlo"), ("false", "DMP")])
def test_the_cell_on_show_has_monte_carlo_if_the_sweep_does(check, name):
    app = open_page("sweep", vary="lam=0:1:3", runs=1000, check=check)
    assert components(app, "player")[0]["names"][0] == name
