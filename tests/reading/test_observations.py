import networkx as nx
import pandas as pd
import pytest

import dmpviz as dv
from dmpviz.base.errors import AmbiguityError
from dmpviz.solvers.budget import Budget
from dmpviz.studies.observations.observe import observe

PEOPLE = dv.load_network(nx.path_graph(["ann", "bo", "cy", "di"]))
EXPECTED = {("ann", 0, "I"), ("ann", 2, "R"), ("bo", 1, "I"), ("bo", 4, "R"), ("cy", 3, "I")}


@pytest.fixture
def rows(tmp_path):
    def read(table, role="moves", network=PEOPLE, model=None, **how):
        if isinstance(table, str):
            (path := tmp_path / "cases.csv").write_text(table.replace("; ", "\n"))
        source = {role: path if isinstance(table, str) else table}
        seen = observe(network, model or dv.SIR(0.3, 0.2), budget=Budget(1e8), **source, **how)
        found = seen.moved if role == "moves" else seen.tested
        columns = zip(found.node, found.t, found.state, strict=True)
        return {(network.nodes[i], t, seen.problem.states[s]) for i, t, s in columns if t >= 0}

    return read


@pytest.mark.parametrize(
    "text",
    [
        "node,t,state; ann,0,I; bo,1,I; ann,2,R; cy,3,I; bo,4,R",
        "ann,I,0; bo,I,1; ann,R,2; cy,I,3; bo,R,4",
        "day,who,became; 0,ann,infected; 1,bo,i; 2,ann,Recovered; 3,cy,I; 4,bo,R",
        "id,age,onset,recovery; ann,31,0,2; bo,7,1,4; cy,50,3,; di,44,NA,never",
        "Name,Status,Date of onset,Recovered on; ann,well,2024-02-28,2024-03-01; "
        "bo,well,2024-02-29,2024-03-03; cy,ill,2024-03-02,",
        "name,onset,removal; ann,28/02/2024,1/3/2024; bo,29/02/2024,3/3/2024; cy,2/3/2024,",
    ],
    ids=["moves", "bare", "words", "people", "dates", "day first"],
)
def test_the_same_outbreak_is_read_however_it_is_kept(rows, text):
    assert rows(text) == EXPECTED


def test_a_frame_of_timestamps_takes_a_step_length_and_a_start(rows):
    dates = pd.to_datetime(["2024-01-03", "2024-01-20", None])
    frame = pd.DataFrame({"onset": dates}, pd.Index(["ann", "bo", "cy"], name="person"))
    assert rows(frame, step_length="week") == {("ann", 0, "I"), ("bo", 2, "I")}
    assert rows(frame, step_length="week", start_time="2023-12-25") == {
        ("ann", 1, "I"),
        ("bo", 3, "I"),
    }


def test_dates_use_the_steps_of_a_changing_network(rows):
    calls = pd.DataFrame({"source": "ann", "target": "bo", "date": ["2024-01-01", "2024-01-09"]})
    network = dv.load_network(calls, step_length="2 days")
    text = "id,onset; ann,2024-01-02; bo,2024-01-11"
    assert rows(text, network=network) == {("ann", 0, "I"), ("bo", 5, "I")}
    with pytest.raises(dv.InputError, match="has its own steps"):
        rows(text, network=network, step_length="day")


def test_a_snapshot_needs_to_be_told_its_step(rows):
    text = "node,state; ann,R; bo,I; cy,?"
    assert rows(text, "tests", steps=5) == {("ann", 5, "R"), ("bo", 5, "I")}
    with pytest.raises(dv.InputError, match=r"no times\. Give steps"):
        rows(text, "tests")


def test_someone_may_fall_ill_again_and_not_recover_again(rows):
    sis = dv.RuleModel.parse("S + I -> I : 0.3; I -> S : 0.2", reversible=True)
    found = rows("id,onset,recovery; ann,0,2; ann,5,", model=sis)
    assert found == {("ann", 0, "I"), ("ann", 2, "S"), ("ann", 5, "I")}


def test_an_unclear_column_is_asked_for_and_can_be_stated(rows):
    text = "id,a,b; ann,0,9; bo,1,7"
    with pytest.raises(AmbiguityError, match=r"Which column holds the times.*table_options"):
        rows(text)
    assert rows(text, table_options={"time": "a"}) == {("ann", 0, "I"), ("bo", 1, "I")}


def test_two_likely_onsets_give_a_warning(rows):
    with pytest.warns(dv.GuessWarning, match="onset of fever"):
        rows("id,onset of fever,onset of rash; ann,0,2")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,onset; ann,0; zed,1; yan,2", "cases.csv, line 3: .* no node 'zed', and lacks 1 more"),
        ("id,t,state; ann,0,I; bo,1,Q", "line 3: 'Q' is none of the states S, I, R"),
        ("id,onset; ann,2024-01-01; bo,soon", "line 3: 'soon' is not a time"),
        ("id,onset; ann,0; bo,1.5", "line 3: '1.5' is no whole step"),
        ("id,onset; ann,0; bo,-1", "line 3: '-1' lies before step 0"),
        ("id,onset,recovery; ann,0,1; bo,4,2", "node 'bo' are out of order"),
    ],
)
def test_a_bad_row_is_named(rows, text, message):
    with pytest.raises(dv.InputError, match=message):
        rows(text)
