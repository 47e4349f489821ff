"""Durations, layers, immunity, factors and R on Explore."""

import pytest
from driving import (
    alerts,
    checked,
    components,
    dmpviz,
    frame_at,
    open_page,
    press,
    rates_on_show,
    scenario_of,
    set_rates,
    slide,
    upload,
)
from test_own_data_page import typing

import dmpviz as dv
from dmpviz.scenario.kinds import Change


def note(app):
    return next(each for each in components(app, "sliders") if each["key"] == "rates")["note"]


def test_r_follows_a_drag_and_is_absent_where_it_is_not_defined():
    app = open_page(model="sir", runs=100)
    for lam, shown in ((0.3, note(app)), (0.1, frame_at(app, {"sir.lam": 0.1})["notes"]["rates"])):
        assert shown == f"R = {dv.reproduction_number('karate', dv.SIR(lam, 0.2)):.2f}"
    assert note(open_page(runs=100)) == ""


def test_a_duration_takes_the_place_of_a_chance_and_its_picture_follows():
    app = checked(open_page(model="sir", runs=100).toggle("sir.mu lasts").set_value(True).run())
    assert rates_on_show(app) == {"lam": 0.3, "mu.mean": 5, "mu.sd": 0}
    (bars,) = frame_at(app, {"sir.mu.sd": 2})["plots"]["stays"]["curves"]
    assert bars["y"][:8] == pytest.approx(dv.Duration(5, sd=2).chances[:8], rel=1e-4)
    assert scenario_of(set_rates(app, **{"mu.sd": 2})).build_model().mu == dv.Duration(5, sd=2)
    assert "stays" in [plot["key"] for plot in components(app, "plot")]
    checked(app.toggle("sir.mu lasts").set_value(False).run())
    assert scenario_of(app).build_model() == dv.SIR(0.3, 0.2)


def test_a_lockdown_closes_a_layer_and_its_end_opens_it():
    app = open_page(network="town", model="sir", runs=100, **{"lam.school": 0.05})
    for _ in range(2):
        press(app, "Change a rate from a step on")
    assert scenario_of(app).changes == (Change(3, "lam.school", 0), Change(6, "lam.school", 0.05))
    assert components(app, "player")[0]["closed"][2:7] == [0, 2, 2, 2, 0]


def test_the_immune_are_marked_and_follow_their_slider():
    app = open_page(model="sir", runs=100)
    assert len(frame_at(app, {"immune": 0.5})["players"]["player"]["marks"][0]["immune"]) == 17
    checked(slide(app, {"immune": 0.06}).button_group("immune_pick").set_value("hubs").run())
    assert components(app, "player")[0]["marks"][0]["immune"] == [32, 33]


def test_a_node_tables_column_scales_the_rate_and_goes_with_the_table():
    table = "id,frail,huge\n" + "".join(f"{n},{n % 2},9\n" for n in range(34))
    app = upload(open_page(model="sir", runs=100), "node table upload", "n.csv", table)
    assert "a chance is at most 1" in alerts(app.selectbox("infectiousness").select("huge").run())
    checked(app.selectbox("susceptibility").select("frail").run())
    assert scenario_of(app).build_model().lam == dv.Scaled(0.3, "frail")
    assert scenario_of(press(app, "Remove the node table")).build_model().lam == 0.3


def test_rival_rules_are_pointed_out_in_the_editor_and_by_the_command():
    rivals = "S + A -> A : 0.5; S + B -> B : 0.5; S -> B : 0.1"
    for rules, is_told in ((rivals, True), (f"{rivals}; ties: random", False)):
        assert ("For a fair draw" in alerts(typing(rules))) == is_told
        assert ("For a fair draw" in dmpviz("run", "--rules", rules).err) == is_told
