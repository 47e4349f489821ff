"""The lessons open, and each picture shows what its text claims."""

from urllib.parse import parse_qs

import numpy as np
import pytest
from driving import alerts, checked, components, frame_at, open_page, sliders_on_show

from dmpviz.models.catalogue import MODELS
from dmpviz.scenario.value import Scenario
from dmpviz.studies.cost_growth import growth
from dmpviz.studies.lessons import experiments
from dmpviz.ui.learn.settings import LESSONS
from dmpviz.ui.server.limits import BUDGET
from dmpviz.views.charts.lessons import cost_chart


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_works_at_the_ends_of_its_controls(name):
    for end in (0, -1):
        query = {dial.name: [*dial.titles][end] for dial in LESSONS[name].dials}
        app = open_page("learn", lesson=name, **query)
        assert "Try it." in alerts(app) and not app.error
        assert app.latex and components(app, "plot")
        assert app.query_params == {"lesson": name} | {k: str(v) for k, v in query.items()}
    link = parse_qs(app.get("page_link")[0].proto.query_string)
    assert " here:" in alerts(open_page(**link)) or "Too few runs" in alerts(open_page(**link))


def test_every_model_and_experiment_has_its_page():
    app = open_page("learn", lesson="models")
    for name in MODELS:
        assert checked(app.main.selectbox[0].select(name).run()).latex
    for name in ("one-way", "models"):  # both have a control called model
        assert not checked(app.radio("lessons of The method").set_value(name).run()).error
    assert app.main.selectbox[0].value == "rfim"
    assert len(components(open_page("learn", lesson="loops", part="size"), "plot")) == 2
    assert "Unknown lesson" in alerts(open_page("learn", lesson=8))


@pytest.mark.parametrize("name", LESSONS)
def test_a_lessons_pictures_follow_each_of_its_sliders(name):
    app = open_page("learn", lesson=name)
    drawn = {each["key"] for kind in ("player", "plot") for each in components(app, kind)}
    for key, slider in sliders_on_show(app).items():
        first, last = (frame_at(app, {key: slider["stops"][end][0]}) for end in (0, -1))
        assert first != last
        assert {*first["players"], *first["plots"]} == drawn


@pytest.mark.parametrize(
    ("old", "title"),
    [
        *zip("AB", ["The tipping point", "Herd immunity"], strict=True),
        *zip("123", ["One outbreak, then many", "The echo chamber", "Messages"], strict=True),
        *zip("4567", ["Loops", "Why one way", "The models", "Early luck"], strict=True),
    ],
)
def test_a_link_by_number_opens_its_lesson(old, title):
    app = open_page("learn", lesson=old)
    assert app.subheader[0].value == title
    assert app.button("next lesson").click().run().query_params["lesson"] in LESSONS


def test_one_lesson_is_chosen_under_the_two_headings():
    app = open_page("learn", lesson="echo")
    assert [radio.value for radio in app.sidebar.radio] == [None, "echo"]
    app.sidebar.radio[0].set_value("herd-immunity").run()
    assert [radio.value for radio in app.sidebar.radio] == ["herd-immunity", None]


def test_a_link_between_two_stops_is_rounded_and_one_beyond_them_is_refused():
    assert open_page("learn", lesson="tipping-point", lam=0.135).query_params["lam"] == "0.14"
    assert "from 0 to 0.4, not 0.9" in alerts(open_page("learn", lesson="tipping-point", lam=0.9))
    assert "Unknown start" in alerts(open_page("learn", lesson="early-luck", start=12))


def test_noise_falls_as_the_root_of_the_runs():
    slope = np.polyfit(np.log(experiments.RUN_COUNTS), np.log(experiments.noise_by_runs()), 1)[0]
    assert slope == pytest.approx(-0.5, abs=0.03)


@pytest.mark.parametrize("nodes", [2, 3])
@pytest.mark.parametrize("chance", [0.05, 0.3, 0.8])
def test_only_mean_field_hears_its_echo(nodes, chance):
    in_time, at_rest = (
        experiments.echo_in_time(nodes, chance),
        experiments.echo_at_rest(nodes, chance),
    )
    for curves in (in_time, at_rest):
        np.testing.assert_allclose([curves["cavity"], curves["exact"]], chance, atol=1e-12, rtol=0)
    assert in_time["mean field"][-1] > 0.9
    assert abs(at_rest["mean field"].iloc[-1] - 0.5) > 0.48


def test_the_messages_on_show_give_the_exact_answer():
    found = experiments.messages()
    np.testing.assert_allclose(found.susceptible, found.exact, atol=1e-12, rtol=0)
    assert (found.theta[-1] == 1).any()


def test_loops_size_and_source():
    def error(scenario):
        found = experiments.errors(scenario)
        assert found.expected > found.found - 0.1
        return found.by_node.mean() / found.noise_floor

    assert error(experiments.with_loops(0)) < 1.5 and error(experiments.with_loops(12)) > 10
    small, large = (error(experiments.of_size(experiments.SIZES[end])) for end in (0, -1))
    assert small > 20 * large
    degree = Scenario().load().network.degree
    errors = np.array(
        [experiments.errors(experiments.from_source(n)).by_node.mean() for n in range(34)]
    )
    assert errors[degree <= 2].min() > 5 * errors[degree >= 9].max()
    assert degree[[11, 33]].tolist() == [1, 17]


def test_the_stated_costs():
    laws = {name: growth(Scenario(model=name).problem(), BUDGET).law for name in MODELS}
    dearer = {"rumor": "T²", "rumor-stiflers": "T² log T", "four-state": "T³ log T"}
    assert laws == dict.fromkeys(MODELS, "T") | dearer


@pytest.mark.parametrize(
    ("name", "curves"),
    [
        ("four-state", ["whole trajectories", "DMP at the paper's cost", "DMP, halving time"]),
        ("si", ["whole trajectories", "DMP"]),
        ("sis", ["whole trajectories"]),
    ],
)
def test_the_timed_methods_all_give_the_exact_answer(name, curves):
    found = experiments.timings(name)
    assert found.gap < 1e-12
    *measured, carried_on = [curve for curve in cost_chart(found.seconds, 4).curves if curve.name]
    assert [curve.name for curve in measured] == curves
    assert carried_on.y[1] == pytest.approx(4 * measured[0].y[-1])
