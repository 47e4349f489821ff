"""Tables that are no networks: how they are opened, and how a column gets its role."""

import re
import warnings

import networkx as nx
import pandas as pd
import pytest

import dmpviz as dv
from dmpviz.reading.any_table import opened_table
from dmpviz.reading.excerpt import Excerpt
from dmpviz.reading.options import FileLimits, ReadOptions
from dmpviz.reading.roles.choice import choose_column
from dmpviz.reading.roles.key import choose_key
from dmpviz.reading.upload import Upload

STATE = re.compile("state")
NETWORK = dv.load_network(nx.path_graph(["ann", "bob", "cy"]))


def roles(source, likely=(), has_lead=False, **options):
    with opened_table(source, "tests", STATE, options, "test_options") as (table, reading):
        key = choose_key(table, reading, NETWORK, once=False)
        state = choose_column(table, reading, "state", "the states", STATE, likely, has_lead)
        return table.body.column(key).to_pylist(), table.names[state]


def test_a_path_an_upload_and_a_frame_give_the_same_table(saved):
    frame = pd.DataFrame({"who": ["bob", "ann", "bob"], "t": [1, 2, 3], "state": list("ISR")})
    text = frame.to_csv(index=False)
    upload = Upload("f", text.encode(), ReadOptions(), FileLimits(1000, 100, 100))
    with warnings.catch_warnings(action="error"):
        for source in (saved(text), upload, frame, frame.set_index("who")):
            assert roles(source, [1]) == (["bob", "ann", "bob"], "state")
    assert upload.excerpt.roles == {"key": (0,), "state": (2,)}
    assert upload.excerpt.rows[1] == ["ann", "2", "S"]


def test_a_role_is_stated_guessed_or_unclear(saved):
    path = saved("who,t,first,second\nann,1,S,I\nbob,2,I,I\n")
    with warnings.catch_warnings(action="error"):
        assert roles(path, [2])[1] == "first"
        assert roles(path, [2, 3], state="second")[1] == roles(path, state=3)[1] == "second"
    with pytest.warns(dv.GuessWarning, match="test_options={'state': 'first'}") as caught:
        assert roles(path, [3, 2], has_lead=True)[1] == "second"
    assert [each.message.arguments for each in caught] == [{"test_options": {"state": "second"}}]
    with pytest.raises(dv.AmbiguityError, match="goes in test_options") as question:
        roles(path, [3, 2])
    assert list(question.value.choices.values()) == ["second", "first", "t"]
    with pytest.raises(dv.InputError, match="both key and state"):
        roles(path, state="who")


def test_a_new_role_swaps_with_its_holder_unless_it_is_shared():
    excerpt = Excerpt("abc", [], 0, {"key": (0,), "state": (1,)})
    assert excerpt.with_role(1, "key") == {"key": (1,), "state": (0,)}
    assert excerpt.with_role(2, "key") == {"key": (2,), "state": (1,)}
    assert excerpt.with_role(2, "state", ["state"]) == {"key": (0,), "state": (1, 2)}
    assert excerpt.stating(excerpt.with_role(1, None)) == {"key": "a", "state": ""}
