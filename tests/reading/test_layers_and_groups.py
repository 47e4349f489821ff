import io

import pandas as pd
import pytest
from driving import dmpviz

import dmpviz as dv

pytestmark = pytest.mark.filterwarnings("error")

MEETINGS = """source,target,setting,hours,day
a,b,home,8,1
b,c,school,2,1
b,a,school,1,2
c,d,home,3,2
"""
PEOPLE = "name,age,household,school\nAnn,8,1,X\nBob,41,1,\nCy,8,2,X\nDi,41,2,NA\nEd,70,,\n"


def both(saved, text):
    return saved(text), pd.read_csv(io.StringIO(text))


def by_layer(network):
    edges = network.to_networkx().edges(data=True)
    return {
        name: sorted("".join(sorted(map(str, (u, v)))) for u, v, d in edges if f"layer:{name}" in d)
        for name in network.layer_names
    }


def test_an_edge_keeps_its_own_values_in_each_layer(saved):
    lam = dv.ByLayer({"home": dv.PerContact(0.1, "hours"), "school": dv.PerContact(0.5, "hours")})
    for source in both(saved, MEETINGS):
        network = dv.load_network(source, layers="setting")
        assert by_layer(network) == {"home": ["ab", "cd"], "school": ["ab", "bc"]}
        assert "Layers: home, school" in str(network.report)
        assert "disagree" not in str(network.report)
        assert dv.solve(network, dv.SI(lam), ["a"], 1)["S"][1, 1] == pytest.approx(0.9**8 * 0.5)


def test_a_contact_acts_in_its_own_layer_and_step(saved):
    nodes = saved("id,age\na,1\ne,2\n", "nodes.csv")
    network = dv.load_network(saved(MEETINGS), layers="setting", step_length=1, nodes=nodes)
    escapes = dv.solve(network, dv.SI(dv.ByLayer({"home": 0.2, "school": 0.5})), ["a"], 2)["S"]
    assert escapes[:, 1] == pytest.approx([1, 0.8, 0.4])


def test_groups_are_cliques_and_a_blank_is_no_group(saved):
    for source in both(saved, PEOPLE):
        network = dv.load_network(source, groups=["household", "school"])
        assert network.nodes == ("Ann", "Bob", "Cy", "Di", "Ed")
        assert by_layer(network) == {"household": ["AnnBob", "CyDi"], "school": ["AnnCy"]}
        assert network.node_columns["age"].tolist() == [8, 41, 8, 41, 70]


def test_people_go_by_their_rows_or_by_a_key_that_may_be_a_guess(saved):
    people = pd.DataFrame({"home": [1, 1, 2], "age": [5, 5, 9]}, index=[7, 8, 9])
    assert by_layer(dv.load_network(people, groups="home")) == {"home": ["78"]}
    path = saved("home,age\n1,5\n1,30\n2,9\n")
    with pytest.warns(dv.GuessWarning, match="key='age', or change it, as in key=''"):
        assert dv.load_network(path, groups="home").nodes == ("5", "30", "9")
    assert dv.load_network(path, groups="home", key="").nodes == ("0", "1", "2")


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (MEETINGS, {"layers": "place"}, "Unknown column 'place' in layers"),
        (MEETINGS + "d,e,,1,1\n", {"layers": "setting"}, "Row 5 of the edges has no layer"),
        (PEOPLE, {"groups": ["household", "shool"]}, "Unknown column 'shool' in groups"),
        (PEOPLE + "Ann,1,1,X\n", {"groups": ["school"]}, "line 7: the node 'Ann' has a row"),
        (PEOPLE, {"groups": ["school"], "layers": "age"}, "takes no ends or layers"),
    ],
)
def test_mistakes_are_named(saved, text, options, words):
    with pytest.raises(dv.InputError, match=words):
        dv.load_network(saved(text), **options)


def test_a_huge_group_is_refused_before_its_edges_are_made():
    with pytest.raises(dv.LimitError, match="'all' in 'town', whose 200,000 members"):
        dv.load_network(pd.DataFrame({"town": ["all"] * 200_000}), groups=["town"])


def test_the_command_reads_groups_and_sets_a_layers_rate(saved):
    flags = "--read", "groups=household,school", "--model", "sir", "--steps", 1, "--source", "Ann"
    done = dmpviz("run", "--network", saved(PEOPLE), *flags, "--set", "lam.school=0.75")
    table = pd.read_csv(io.StringIO(done.out)).query("t == 1 and state == 'S'")
    assert table.probability.tolist() == pytest.approx([0, 0.7, 0.25, 1, 1])
