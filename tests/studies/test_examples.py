"""Each example's sentence is true of its picture."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest
from driving import alerts, checked, components, open_page, scenario_of, text_of

import dmpviz as dv
from dmpviz.scenario.value import Scenario
from dmpviz.studies.examples import READY
from dmpviz.studies.story import story
from dmpviz.ui.explore.editing import with_edit


def results(scenario):
    question = scenario.load().network, scenario.build_model(), scenario.source_nodes()
    solved = dv.solve(*question, scenario.steps, method=scenario.usual_method)
    return solved, dv.simulate(*question, scenario.steps, runs=scenario.runs, rng=scenario.seed)


@cache
def both(title):
    return results(READY[title].scenario)


def shares(title, state):
    """By the solver and by Monte Carlo, since the picture can show either."""
    return [result[state].mean(axis=1) for result in both(title)]


@pytest.mark.parametrize("title", READY)
def test_an_example_opens_with_its_sentence_and_its_link_gives_it_back(title):
    app = checked(open_page(runs=100).selectbox("example").select(title).run())
    assert READY[title].notice in text_of(app.markdown)
    assert scenario_of(app) == Scenario.from_query(READY[title].scenario.to_query())
    assert " here:" in alerts(app)
    player = components(app, "player")[0]
    assert bool(player.get("run", {}).get("arrows")) == (READY[title].view == "run")


def test_the_tree():
    tree = READY["A tree, where DMP is exact"].scenario
    graph = tree.load().network.to_networkx()

    def over_the_noise(scenario):
        errors = dv.compare(*results(scenario)).query("state == 'S' and t == 10")
        return (errors.mean_error / errors.noise_floor).item()

    assert over_the_noise(tree) < 1.5
    for ends in combinations(graph[tree.source_nodes()[0]], 2):
        assert over_the_noise(with_edit(tree, "join", tuple(map(str, ends)))) > 3


def test_the_unlucky_source():
    solved, sampled = both("An unlucky source")
    assert sampled.sizes[1] / sampled.runs == pytest.approx(1 / 3, abs=0.03)
    assert (1 - solved["S"][-1]).sum() > 1.3 * (1 - sampled["S"][-1]).sum()


def test_the_lockdown():
    for infected in shares("A lockdown", "I"):
        assert (np.diff(infected[3:13]) < 0).all()
        assert infected[13:].max() > 2 * infected[:13].max()


def test_the_rival_rumors():
    for a, b in zip(*(shares("Two rival rumors", state) for state in "AB"), strict=True):
        assert a[1] > b[1] and b[-1] > 2 * a[-1]


def test_the_avalanche():
    for up in shares("An avalanche", "up"):
        assert np.diff(up)[10:].max() > 2 * np.diff(up)[:8].max() and up[-1] > 0.95


def test_the_real_message_times():
    contacts = READY["Real message times"].scenario.load().network.contacts
    assert contacts.moment(11).startswith("2004-07")
    assert len(contacts.active(11)) < len(contacts.active(5)) / 5
    for untouched in shares("Real message times", "S"):
        assert -np.diff(untouched)[11:].min() < -np.diff(untouched).min() / 8


def test_the_infection_that_stays():
    for infected in shares("An infection that stays", "I"):
        assert infected[-1] > 0.5 and np.ptp(infected[-5:]) < 0.01


@pytest.mark.parametrize(
    ("settings", "sentence"),
    [
        ({}, "The rumor reaches about 29 of 34 nodes in 10 steps, and spreads fastest at step 2."),
        ({"rates": {"lam": 0}}, "The rumor reaches nobody new in 10 steps."),
        ({"rates": {"lam": 1}, "steps": 1}, "The rumor reaches 17 of 34 nodes in 1 step."),
        ({"model": "sis", "steps": 25}, "After 25 steps, about 18 of 34 nodes are infected."),
        ({"model": "sir", "sources": ("11",)}, "on average, but 33% of runs stay small."),
    ],
)
def test_the_top_line(settings, sentence):
    assert top_line(Scenario(**settings)).endswith(sentence)


def top_line(scenario):
    return story(scenario.problem(), scenario.entry, results(scenario)[1])


def test_the_top_line_says_what_its_number_leaves_out():
    assert "of 100 nodes (not counting B)" in top_line(READY["Two rival rumors"].scenario)
    fading = Scenario(model="sis", rates={"lam": 0.2, "mu": 0.3}, sources=("16",), steps=25)
    assert "are infected on average, but" in top_line(fading)


def test_closing_the_schools_more_than_halves_the_outbreak():
    scenario = READY["Close the schools"].scenario
    left_open = results(scenario.with_numbers({"change1.value": 0.04}))[1]
    assert 1 - shares("Close the schools", "S")[1][-1] < (1 - left_open["S"][-1].mean()) / 2


def test_complex_contagion_creeps_where_simple_contagion_leaps():
    for infected in shares("Complex contagion", "I"):
        assert 0 < np.diff(infected).min() <= np.diff(infected).max() < 0.04
    simple = READY["Complex contagion"].scenario.with_numbers({"threshold": 1})
    assert results(simple)[0]["I"][6].all()
