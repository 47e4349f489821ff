"""What Explore shows while a slider moves, and how moves reach the settings."""

import pytest
from driving import alerts, frame_at, open_page, scenario_of, slide

import dmpviz as dv
from dmpviz.ui.server import drag_pacing
from dmpviz.ui.server.drag_pacing import Pacing
from dmpviz.views.player import pack_probabilities


@pytest.fixture(autouse=True)
def alone(monkeypatch):
    """Earlier tests' visitors would count as rivals."""
    monkeypatch.setattr(drag_pacing.PACING, "_last_asked", {})


def test_a_frame_has_the_first_of_the_scenarios_runs_and_says_how_many():
    app = open_page(network="facebook-like", source=1)
    frame = frame_at(app, {"rumor.lam": 0.5, "steps": 7})
    player, question = frame["players"]["player"], ("facebook-like", dv.Rumor(0.5, 0.2), [1], 7)
    assert 512 <= (runs := player["runs"]) < 10_000
    assert player["dmp"] == pack_probabilities(dv.solve(*question))
    assert player["mc"] == pack_probabilities(dv.simulate(*question, runs=runs, rng=1))
    assert frame["plots"]["error"]["note"] == f"{runs:,} of 10,000 runs"
    assert scenario_of(app).rates["lam"] == 0.3


@pytest.mark.parametrize("tab", ["Share of nodes", "Outbreak sizes", "All nodes", "One node"])
def test_every_chart_follows(tab):
    app = open_page()
    app.session_state["detail"] = tab
    app.run()
    low, high = (frame_at(app, {"rumor.lam": lam})["plots"] for lam in (0.1, 0.9))
    assert len(low) == 2 and all(low[key]["curves"] != high[key]["curves"] for key in low)


def test_branched_dmp_follows_where_it_is_on_show():
    frame = frame_at(open_page(method="branched", branches=4), {"rumor.lam": 0.5})
    wanted = dv.solve("karate", dv.Rumor(0.5, 0.2), [0], method="branched", branches=4)
    assert frame["players"]["player"]["other"] == pack_probabilities(wanted)


def test_monte_carlo_waits_where_a_block_is_too_slow_or_the_server_is_busy(monkeypatch):
    def has_dmp_alone(frame):
        player = frame["players"]["player"]
        return player["dmp"] and not player["mc"] and "error-chart" in frame["stale"]

    app = open_page(network="facebook-like", model="threshold", runs=100)
    assert has_dmp_alone(frame_at(app, {"steps": 100}))
    app = open_page()
    assert not has_dmp_alone(frame_at(app, {"rumor.lam": 0.5}))
    monkeypatch.setattr(drag_pacing, "PACING", Pacing(["a page", "another"]))
    assert has_dmp_alone(frame_at(app, {"rumor.lam": 0.5}))


def test_at_rest_a_frame_has_all_runs():
    frame = frame_at(open_page(network="facebook-like", runs=5000), {"steps": 8}, stage="ended")
    assert frame["players"]["player"]["runs"] == 5000


@pytest.mark.parametrize("values", [{"steps": 101}, {"steps": 2.5}, {"runs": 7}, {"steps": None}])
def test_a_value_that_no_slider_gives_is_refused(values):
    app = open_page()
    assert frame_at(app, values) is None
    assert slide(app, values).error and scenario_of(app).steps == 10


def test_a_move_and_a_change_of_model_in_one_run_are_both_kept():
    app = open_page()
    app.selectbox("model").select("sir")
    assert scenario_of(slide(app, {"rumor.lam": 0.7})).rates["lam"] == 0.3
    assert scenario_of(app.selectbox("model").select("rumor").run()).rates["lam"] == 0.7


def test_a_lockdowns_step_moves_but_not_onto_another():
    app = open_page(change=["3:lam=0.1", "6:lam=0.3"])
    assert slide(app, {"rumor.change1.step": 8}).query_params["change"][0] == "8:lam=0.1"
    assert "only once at a step" in alerts(slide(app, {"rumor.change1.step": 6}))
