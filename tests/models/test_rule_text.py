import re

import networkx as nx
import pytest
from cases import assert_same, rule_models
from hypothesis import given, settings
from hypothesis import strategies as st

import dmpviz as dv

parse = dv.RuleModel.parse


def test_typed_rules_are_the_named_model():
    typed = parse("I -> R : mu = .2  # recovery\n\n S+I→E+I:lam=3e-1;E --> I : nu = 0.5;")
    assert typed.states == ("S", "E", "I", "R")
    assert typed.named_rates == {"mu": 0.2, "lam": 0.3, "nu": 0.5}
    assert_same(dv.solve("karate", typed, [0]), dv.solve("karate", dv.SEIR(0.3, 0.5, 0.2), [0]), 0)


def test_a_name_can_be_shared_and_swept():
    model = parse('S + I -> I : lam; S + J -> I : lam = 0.5; I -> J : "own"')
    assert [rule.rate for rule in model.rules] == [0.5, 0.5, "own"]
    graph = nx.path_graph(2)
    nx.set_node_attributes(graph, 1, "own")
    table = dv.sweep(graph, model, {"lam": [0.1]}, [0], 2)
    assert table.query("t == 2 and state == 'S'").dmp.item() == pytest.approx(0.9**2 / 2)


@given(rule_models(), st.sampled_from(["\n", "; ", "\r\n\r\n"]), st.sampled_from(["", " ", "\t "]))
def test_written_rules_are_read_back(model, between, gap):
    def written(rule):
        rate = f'"{rule.rate}"' if isinstance(rule.rate, str) else rule.rate
        left = [rule.source, *(["+", rule.contact] if rule.contact else [])]
        return gap.join([*left, "->", rule.target, ":", str(rate)])

    if model.rules:
        lines = [f"states: {', '.join(model.states)}", *map(written, model.rules)]
        assert parse(between.join([*lines, "ties: first"])) == model
        found = parse(between.join(lines[1:]), ties="first")
        assert found.rules == model.rules


PIECES = [
    "S",
    "I",
    "R",
    "lam",
    "states",
    "+",
    "->",
    ":",
    "=",
    "0.3",
    "7",
    ";",
    "\n",
    " ",
    ",",
    '"',
    "#",
]


@settings(max_examples=400)
@given(st.lists(st.sampled_from([*PIECES, "S -> I : 1\n"]) | st.text(max_size=2)).map("".join))
def test_any_text_is_read_or_refused_at_a_place_in_it(text):
    try:
        assert parse(text).rules
    except dv.InputError as error:
        line, column = map(int, re.match(r"Line (\d+), column (\d+): ", str(error)).groups())
        assert column <= len([*text.splitlines(), ""][line - 1]) + 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S + I -> I : 0.3\nI > R : 0.2", "Line 2, column 3: an arrow"),
        ("S + I -> I 0.3", "Line 1, column 12: a colon"),
        ("S + I -> I : 0.3; I -> R :", "Line 1, column 27: a rate .* the rule ends"),
        ("S -> I : 1.5", "column 10: a rate is a chance"),
        ("S -> I : 0,5", "column 11: write decimals with a point"),
        ("S -> I : lam", "column 10: give lam a value"),
        ("S -> I : a = 0.1\nI -> R : a = 0.2", "Line 2, column 10: a is already 0.1"),
        ("S -> I : steps = 0.1", "means something else"),
        ("S + I -> I + R : 0.1", "changes only the first node"),
        ("S -> S : 0.1", "does nothing"),
        ("states: S, I\nS -> R : 0.1", "Line 2, column 6: R is not among"),
        ("S -> I : __import__('os').getcwd()", "column 20: the end of the rule"),
        (
            "S + I -> I : 0.3\nI -> R : 0.1\nR -> S : 0.1",
            "Line 3.*S → I → R → S. DMP needs one-way",
        ),
    ],
)
def test_a_mistake_gets_its_line_and_column(text, message):
    with pytest.raises(dv.InputError, match=message):
        parse(text)


def test_vaccinated_nodes_do_not_count_as_reached():
    assert parse("S + I -> I : 0.3; I -> R : 0.2; S -> V : 0.1").reached_states == ("I", "R")
    assert dv.SI(0.1, nu=0.1).reached_states == ("I",)
