"""Durations, layers, factors, shares and immunity, on their ways through links, files and Share."""

import io
import shlex
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qs

import numpy as np
import pandas as pd
import pytest
from driving import dmpviz

import dmpviz as dv
from dmpviz.networks.edits import Edit
from dmpviz.reading.options import FileLimits, ReadOptions
from dmpviz.reading.upload import Upload
from dmpviz.scenario.file import from_json, to_json
from dmpviz.scenario.kinds import Change
from dmpviz.scenario.link import Fields
from dmpviz.scenario.value import Scenario
from dmpviz.views.exports import snippets

LIMITS = FileLimits(10**6, 1000, 1000)
PEOPLE = "node,frailty,load,first\n" + "".join(
    f"{n},{0.5 + n % 3 / 2},{1 + n % 2},{'SIR'[(n < 2) + (n < 1)]}\n" for n in range(34)
)
SCHOOLS = Scenario(
    "town",
    {"nodes": 60},
    model="seir",
    rates={"lam": 0.1, "nu": 0.4, "mu.mean": 5.2, "mu.sd": 2},
    layer_rates={"lam.household": 0.3},
    changes=(Change(2, "lam", 0.2), Change(2, "lam.school", 0)),
    immune=0.2,
    immune_seed=5,
    runs=50,
)
TYPED = "ties: random; S + A -> A : a = 0.4; S + B -> B : 0.3; S -> B : immune = 0.1; A -> R : "
TRAVELLERS = {
    "schools": SCHOOLS,
    "edited": replace(SCHOOLS, edits=(Edit("remove", ("7",)),), immune_pick="hubs"),
    "watts": Scenario(model="watts", rates={"threshold": 0.2}, immune=0.1, runs=50),
    "named": Scenario(model="custom", rules=TYPED + "ill = after 3 ± 1", immune=0.3, runs=50),
    "table": Scenario(model="custom", rules=TYPED + "after {2: 0.5, 4: 0.5}", runs=50),
    "people": Scenario(
        node_table=Upload("people.csv", PEOPLE.encode(), ReadOptions(), LIMITS),
        model="custom",
        rules="S + I -> I : lam = 0.2; I + I -> R : lam; S + R -> I : 0.1",
        susceptibility="frailty",
        infectiousness="load",
        start="first",
        immune=0.5,
        runs=50,
    ),
}


def linked(query):
    return Scenario.from_query(parse_qs(query))


@pytest.mark.parametrize("name", TRAVELLERS)
def test_links_files_commands_and_python_agree(name, tmp_path, monkeypatch):
    scenario, names = TRAVELLERS[name], {}
    monkeypatch.chdir(tmp_path)
    Path("people.csv").write_text(PEOPLE)
    Path("saved.json").write_text(to_json(scenario))
    assert Scenario(node_table=scenario.node_table).updated(Fields(scenario.to_query())) == scenario

    by_command = dmpviz(*shlex.split(snippets.command_for(scenario).posix)[1:])
    assert by_command.out == dmpviz("run", "--scenario", "saved.json").out
    exec(snippets.python_for(scenario), names)
    table = pd.read_csv(io.StringIO(by_command.out), dtype=str)
    np.testing.assert_array_equal(table.probability.map(float), names["dmp"].probabilities.ravel())
    np.testing.assert_array_equal(table.mc.map(float), names["mc"].probabilities.ravel())


def test_a_version_8_file_opens():
    saved = Path(__file__).with_name("saved") / "scenario-v8.json"
    assert from_json(saved.read_bytes(), LIMITS) == SCHOOLS


def test_the_model_that_the_settings_make():
    lam = {
        "household": dv.Schedule({0: 0.3, 2: 0.2}),
        "school": dv.Schedule({0: 0.1, 2: 0}),
        "workplace": dv.Schedule({0: 0.1, 2: 0.2}),
    }
    assert SCHOOLS.build_model() == dv.SEIR(dv.ByLayer(lam), 0.4, dv.Duration(5.2, sd=2))
    watts = linked("model=watts&threshold=0.3&lam=1")
    assert watts.build_model() == dv.Threshold(1, 0, dv.Share(0.3))
    by_column = linked("model=watts&column.threshold=x").build_model()
    assert by_column.threshold == dv.Share("x")
    infecting, stifling, _ = TRAVELLERS["people"].build_model().rules
    assert (infecting.rate, stifling.rate) == (dv.Scaled(0.2, "frailty", "load"), 0.2)


def test_each_number_is_a_slider_and_can_be_set():
    names = ["lam.household", "lam.school", "lam.workplace", "nu", "mu.mean", "mu.sd"]
    assert [p.name for p in SCHOOLS.rate_parameters] == names
    moved = SCHOOLS.with_numbers({"lam.school": 0.5, "mu.sd": 1, "immune": 0})
    assert [moved.numbers[name] for name in names] == [0.3, 0.5, 0.1, 0.4, 5.2, 1]
    assert moved.problem().network.immune is None
    everywhere = SCHOOLS.with_numbers({"lam": 0.05, "lam.school": 0})
    assert [everywhere.numbers[name] for name in names[:3]] == [0.05, 0, 0.05]


@pytest.mark.parametrize("sd", [0, 0.5, 5])
def test_the_ends_of_a_durations_slider_are_allowed(sd):
    scenario = linked(f"model=sir&mu.mean=6&mu.sd={sd}")
    mean = scenario.parameters["mu.mean"]
    for value in (mean.low, mean.high):
        assert scenario.with_numbers({"mu.mean": value}).build_model().mu == dv.Duration(value, sd)


def test_a_link_switches_between_a_chance_and_a_duration():
    timed = linked("model=sir&mu.mean=4")
    assert timed.build_model() == dv.SIR(0.3, dv.Duration(4))
    assert timed.updated(Fields({"mu": ["0.5"]})).build_model() == dv.SIR(0.3, 0.5)
    assert timed.with_duration("mu", False).with_duration("mu", True) == timed


def test_the_immune_are_never_sources_and_grow_as_one_set():
    def immune(**settings):
        return set(np.flatnonzero(Scenario(**settings).problem().network.immune))

    assert immune(immune=0.06, immune_pick="hubs") == {33, 32}  # the source, 0, is second
    assert immune(immune=0.2) < immune(immune=0.5) != immune(immune=0.5, immune_seed=2)
    assert immune(immune=1, sources=("3", "4")) == set(range(34)) - {3, 4}
    assert not TRAVELLERS["people"].problem().network.immune[:2].any()


def test_layers_stay_with_their_network_and_come_back_with_it():
    away = SCHOOLS.moved_to(Scenario())
    assert away.build_model().lam == dv.Schedule({0: 0.1, 2: 0.2})
    assert away.moved_to(SCHOOLS) == SCHOOLS
    other_model = SCHOOLS.with_model_of(Scenario(model="sir"))
    assert other_model.changes == SCHOOLS.changes
    assert other_model.with_model_of(SCHOOLS) == SCHOOLS
    assert not TRAVELLERS["people"].with_model_of(Scenario(model="rfim")).susceptibility


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("network=town&lam.scool=0.3", "layer 'scool'.*'household', 'school', 'workplace'"),
        ("network=town&change=3:lam.shop=0", "unknown layer 'shop'"),
        ("lam.school=0.1", "layers are: none"),
        ("network=town&lam.school=2", "lam.school must be a number from 0 to 1"),
        ("network=town&model=sir&change=3:mu.school=0", "Unknown rate by layer"),
        ("model=sir&mu.mean=5.5", "whole number of steps"),
        ("model=sir&mu.mean=0", "mu.mean must be a number from 1 to 1,000"),
        ("model=sir&mu.mean=5&mu=0.2", "'mu.mean' does not apply"),
        ("model=sir&mu.mean=5&change=3:mu=0.5", "Unknown rate in change"),
        ("immune=30", "immune must be a number from 0 to 1"),
        ("immune-pick=old", "Choose from: random, hubs"),
        ("model=rfim&susceptibility=x", "The RFIM has no contact rate"),
    ],
)
def test_bad_settings_are_explained(query, words):
    with pytest.raises(dv.InputError, match=words):
        linked(query)
