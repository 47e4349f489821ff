"""A method is one entry, which every page and command offers."""

from io import StringIO

import pandas as pd
import pytest
from driving import alerts, dmpviz, open_page, press, scenario_of

import dmpviz as dv
from dmpviz.solvers.baselines.mean_field import MeanField
from dmpviz.solvers.methods import METHODS, Method


@pytest.fixture
def added(monkeypatch):
    method = Method("Added", "added", "For a test.", MeanField, lambda _: "")
    monkeypatch.setitem(METHODS, "added", method)


@pytest.mark.parametrize("page", ["sweep", "patient_zero", "intervene"])
def test_a_page_offers_it(page, added):
    more = {"sweep": {"vary": "lam=0:1:2"}, "intervene": {"choose": 1}}.get(page, {})
    app = open_page(page, model="sir", method="added", steps=2, runs=100, **more)
    assert app.selectbox("method").options == [method.title for method in METHODS.values()]
    assert scenario_of(app).method == "added"
    assert "not opened" not in alerts(app)


def test_explore_offers_it(added):
    app = open_page(method="added", runs=100)
    assert app.session_state["method pills"] == ["added"]


@pytest.mark.parametrize("command", [["run"], ["sweep", "--vary", "lam=0.3"]], ids=lambda c: c[0])
def test_a_command_uses_it(command, added):
    table = pd.read_csv(StringIO(dmpviz(*command, "--method", "added").out))
    expected = dv.solve("karate", dv.Rumor(0.3, 0.2), [0], method="mean-field")["S"][-1].mean()
    assert table.query("t == 10 and state == 'S'").iloc[:, -1].mean() == pytest.approx(expected)


def test_a_method_that_cannot_take_the_model_says_so_and_offers_dmp():
    app = open_page("sweep", model="rfim", method="mean-field", vary="h=0:1:2")
    assert "counts neighbours" in alerts(app)
    assert scenario_of(press(app, "Use the usual method")).method == "dmp"


def test_an_overlay_that_does_not_fit_leaves_the_page_standing():
    said = alerts(open_page(method="trajectories", runs=100))
    assert "Whole trajectories on 34 nodes" in said
    assert "mean error" in said
