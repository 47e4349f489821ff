import io
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from driving import (
    alerts,
    checked,
    components,
    dmpviz,
    frame_at,
    open_page,
    press,
    scenario_of,
    set_rates,
    slide,
    upload,
)

import dmpviz as dv
from dmpviz.models.catalogue import MODELS


def job(app, role):
    return app.session_state["jobs"][role].result()


def fitted(app):
    return job(press(app, "Fit"), "fit").fit


@pytest.mark.parametrize("model", [*MODELS, "custom"])
def test_every_rule_model_is_simulated_and_fitted(model):
    app = open_page("fit", model=model)
    if model in ("threshold", "watts", "rfim"):
        assert "needs a rule model" in alerts(app)
        return
    assert "This outbreak is simulated" in alerts(app)
    assert fitted(app).log_likelihood < 0
    assert "true rate lies in" in alerts(app) and "the fitted model covers" in alerts(app)


def test_a_drag_moves_the_band_and_leaves_the_outbreak_and_its_truth_hidden():
    app = open_page("fit", model="sir")
    case = job(app, "case")
    low, high = (frame_at(app, {"sir.lam": lam})["plots"]["band"]["curves"] for lam in (0.02, 0.9))
    assert low[0]["y"][3] < high[0]["floor"][3] and low[1]["y"] == high[1]["y"]
    assert job(set_rates(app, lam=0.9), "case") is case
    assert not app.code and "truth" not in str(components(app, "plot"))
    assert job(press(app, "New outbreak"), "case").practice.truth != case.practice.truth


def test_hiding_widens_the_intervals_and_shares_code_that_gives_them():
    def widths(fit):
        return (fit.table.high - fit.table.low).to_numpy()

    app = open_page("fit", model="sir")
    everything = fitted(app)
    checked(
        slide(app, {"study hidden": 0.5}).toggle("study sees_recoveries").set_value(False).run()
    )
    partly, names = job(app, "fit").fit, {}
    assert (widths(partly) > widths(everything)).all() and "Some moves are hidden" in alerts(app)
    exec(app.code[0].value, names)
    pd.testing.assert_frame_equal(names["fit"].table, partly.table)
    assert job(open_page("fit", **app.query_params), "case").key == job(app, "case").key


def test_the_fit_opens_in_explore():
    app = open_page("fit", network="town", model="sir", runs=100)
    estimates = fitted(app).table.estimate
    numbers = scenario_of(press(app, "Open the fit in Explore")).numbers
    assert [numbers[name] for name in estimates.index] == pytest.approx(estimates.tolist(), 1e-3)
    assert app.session_state["page"] == "Explore"


def with_data(text, **query):
    app = press(open_page("fit", model="si", **query), "Your own data")
    return upload(app, "observations upload", "cases.csv", text)


def onsets(model):
    moves = dv.outbreaks(dv.generate_network("regular", nodes=300), model, [], 12, runs=1, rng=3)
    dates = pd.Timestamp("2024-05-01") + pd.to_timedelta(7 * moves.t, "D")
    return pd.DataFrame({"id": moves.node, "onset": dates}).to_csv(index=False)


@pytest.mark.parametrize(("lam", "words"), [(0.2, "show an effect"), (0, "show no effect")])
def test_own_data_get_a_sentence_on_neighbours_and_code(lam, words, tmp_path, monkeypatch):
    app = with_data(text := onsets(dv.SI(lam, nu=0.03)), network="regular", **{"net.nodes": 300})
    checked(app.text_input("observed step_length").set_value("1 week").run())
    checked(app.text_input("observed start_time").set_value("2024-05-01").run())
    assert "in 12 steps" in alerts(app)
    table, names = fitted(press(app, "Use these data")).table, {}
    assert f"The data {words} of neighbours" in alerts(app) and "no proof of a cause" in alerts(app)

    monkeypatch.chdir(tmp_path)
    Path("cases.csv").write_text(text)
    exec(app.code[0].value, names)
    by_command = pd.read_csv(io.StringIO(dmpviz(*shlex.split(app.code[1].value)[1:]).out))
    for other in (names["fit"].table, by_command):
        np.testing.assert_allclose(other.estimate, table.estimate, rtol=1e-12)


def test_a_bad_file_changes_nothing_and_an_impossible_case_is_named():
    app = with_data("node,onset\n0,0\n99,1\n")
    assert "cases.csv, line 3: the network has no node '99'" in alerts(app)
    assert "This outbreak is simulated" in alerts(app)
    app = with_data("node,onset\n0,0\n16,1\n", nu=0, **{"rates.free": "lam"})
    assert "Node 16 cannot be in I at step 1" in alerts(press(app, "Use these data"))
