from dataclasses import replace

import pytest
from hypothesis import given, settings
from scenario_cases import scenarios

import dmpviz as dv
from dmpviz.scenario.kinds import Change
from dmpviz.scenario.value import Scenario

LOCKED = Scenario("tree", model="sir", changes=(Change(3, "lam", 0.1), Change(6, "lam", 0.3)))


@settings(max_examples=25)
@given(scenarios())
def test_each_number_can_be_set_alone_and_changes_the_key(scenario):
    before = scenario.numbers
    for name, parameter in scenario.parameters.items():
        value = parameter.low if before[name] != parameter.low else parameter.high
        moved = scenario.with_numbers({name: value})
        in_layers = {each: value for each in before if each.startswith(f"{name}.")}
        assert moved.numbers == before | {name: value} | in_layers
        assert moved.key != scenario.key


def test_two_changes_can_swap_their_steps():
    swapped = LOCKED.with_numbers({"change1.step": 6, "change2.step": 3, "change2.value": 0})
    assert swapped.build_model().lam == dv.Schedule({0: 0.3, 3: 0, 6: 0.1})


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"change3.step": 1}, "Unknown setting 'change3.step'.*change2.value"),
        ({"change1.step": 0}, "change1.step must be a whole number"),
        ({"change1.step": 6}, "only once at a step"),
        ({"change1.value": 2}, "from 0 to 1"),
        ({"net.side": 3}, "Unknown setting 'side'"),
    ],
)
def test_a_bad_number_is_refused(values, message):
    with pytest.raises(dv.InputError, match=message):
        LOCKED.with_numbers(values)


def test_a_number_is_listed_only_where_it_has_a_bearing():
    assert not {"count", "branches"} & LOCKED.numbers.keys()
    assert {"count", "branches"} < replace(LOCKED, pick="hubs", method="branched").numbers.keys()


def test_a_typed_rate_keeps_the_name_of_a_setting():
    typed = Scenario(model="custom", rules="S + I -> I : branches = 0.4", method="branched")
    moved = typed.with_numbers({"branches": 0.1, "scenario.branches": 4})
    assert (moved.rates, moved.branches) == ({"branches": 0.1}, 4)
