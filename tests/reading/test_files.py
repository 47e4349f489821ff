"""Files that must read like a clean one."""

import bz2
import csv
import gzip
import io
import tarfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from samples import CSV, EDGES, GRAPH, edge_set, node_link, pairs, rows, workbook, written, zipped

import dmpviz as dv
from dmpviz.networks.layout import given_positions

FRAME = pd.DataFrame(EDGES, columns=["source", "target", "weight"])
MATRIX = nx.to_pandas_adjacency(GRAPH)


def tarred(name, content):
    buffer, member = io.BytesIO(), tarfile.TarInfo(name)
    member.size = len(content)
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        archive.addfile(member, io.BytesIO(content))
        archive.addfile(tarfile.TarInfo("net/README.net"))
    return buffer.getvalue()


SAME = {
    "clean": CSV,
    "no header": rows("{u},{v},{w}"),
    "byte-order mark": CSV.encode("utf-8-sig"),
    "utf-16": CSV.encode("utf-16"),
    "utf-16 without a mark": CSV.encode("utf-16-be"),
    "utf-32": CSV.encode("utf-32"),
    "crlf": CSV.replace("\n", "\r\n"),
    "old mac": CSV.replace("\n", "\r"),
    "decimal commas": rows("{u};{v};{comma}", "Source;Target;weight"),
    "quoted decimal commas": rows('{u},{v},"{comma}"', "source,target,weight"),
    "tabs": rows("{u}\t{v}\t{w}"),
    "bars": rows("{u} | {v} | {w}"),
    "spaces and quotes": rows('"{u}"  "{v}" {w}'),
    "spaces and decimal commas": rows('"{u}" "{v}" {comma}'),
    "padded": rows(' {u} , "{v}", {w} ,,', "source, target, weight,,"),
    "reordered": rows("{w},{v},{u}", "weight,TARGET,SOURCE"),
    "own names": rows("{w},{u},{v}", "weight,caller,callee"),
    "title": "Who met whom, 2024\nCollected by the class\n\n" + CSV,
    "padded title": "Meetings,,\n,,\n" + CSV.replace("\n", "\n,,\n"),
    "title without a header": "Meetings\n" + rows("{u},{v},{w}"),
    "comments": "# made by hand, twice, badly\n"
    + CSV.replace("\nZoë,7", "\n# it's \"x\n% y\nZoë,7"),
    "edge commented out": CSV + "#NA,7,1\n",
    "header in a comment": "# weight,from,to\n" + rows("{w},{u},{v}"),
    "excel's hint": "sep=;\n" + rows("{u};{v};{w}"),
    "joined files": CSV.replace("\nZoë,7", "\n\ufeffsource,target,weight\nZoë,7"),
    "pandas with its index": FRAME.to_csv(),
    "r": FRAME.to_csv(quoting=csv.QUOTE_NONNUMERIC, sep=" ", index_label=False),
    "gephi": rows("{u},{v},Undirected,,{w}", "Source,Target,Type,Label,weight"),
    "networkx": written(nx.write_edgelist, delimiter=","),
    "networkx weighted": written(nx.write_weighted_edgelist, delimiter="\t"),
    "matrix": MATRIX.to_csv(),
    "matrix with a corner": MATRIX.to_csv(index_label="name", sep=";", decimal=","),
    "matrix with a header": MATRIX.to_csv(index=False),
    "matrix with row labels": MATRIX.to_csv(header=False),
    "matrix with blanks": MATRIX.replace(0, np.nan).to_csv(),
    "matrix in another order": MATRIX[::-1].to_csv(),
    "matrix, upper half": MATRIX.where(np.triu(MATRIX) > 0, 0).to_csv(),
    "xlsx": workbook(Sheet1=[["Meetings"], [], ["source", "target", "weight"], *EDGES]),
    "xlsx off the corner": workbook(Data=[[], *([None, *edge] for edge in EDGES)]),
    "xlsx with two sheets": workbook(Nodes=[["id"], ["NA"]], Edges=EDGES),
    "graphml": written(nx.write_graphml),
    "graphml resaved": written(nx.write_graphml).decode().encode("utf-16"),
    "gexf": written(nx.write_gexf),
    "gml": written(nx.write_gml),
    "pajek": written(nx.write_pajek),
    "json": node_link(),
    "json with links": node_link(edges="links"),
    "gzip": gzip.compress(CSV.encode()),
    "zip": zipped(**{"net.csv": CSV, "README.txt": "Hello", "__MACOSX/._net.csv": "x"}),
    "tar.bz2": bz2.compress(tarred("net/out.net", CSV.encode())),
    "zipped workbook": zipped(**{"a.xlsx": workbook(Data=EDGES)}),
}


def assert_is_the_sample(network):
    graph = network.to_networkx()
    assert not network.directed
    assert set(graph) == set(GRAPH)
    assert {(frozenset(e), w) for *e, w in graph.edges(data="weight")} == {
        (frozenset(e), w) for *e, w in EDGES
    }


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_network(form, saved):
    assert_is_the_sample(dv.load_network(saved(SAME[form])))


def test_a_windows_code_page_is_read_and_said(saved):
    with pytest.warns(UserWarning, match="cp1252.*Zoë"):
        network = dv.load_network(saved(CSV.encode("cp1252")))
    assert_is_the_sample(network)
    assert "cp1252" in str(network.report)


LABELS = st.text("ab1 ,;|\"'\t=<é\\", min_size=1, max_size=6).filter(lambda s: s == s.strip())


@given(
    st.lists(st.tuples(LABELS, LABELS), min_size=1, max_size=8),
    st.sampled_from(",;\t"),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_labels_survive_as_typed(tmp_path_factory, edges, separator, quoting, encoding):
    path = tmp_path_factory.mktemp("csv") / "edges.csv"
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=separator, quoting=quoting).writerows([("from", "to"), *edges])
    network = dv.load_network(path, directed=True)
    assert edge_set(network) == {(u, v) for u, v in edges if u != v}


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1 2", ["1 2"]),
        ("1 2\n2 3\n", ["1 2", "2 3"]),
        ("0 1\n1 2\n", ["0 1", "1 2"]),
        ("1 2\n1 3\n2 3\n", ["1 2", "1 3", "2 3"]),
        ("0 1 2\n0 3 2\n2 3 2\n1 2 1\n", ["0 1", "0 3", "2 3", "1 2"]),
        ("1 2 0.5\n2 3 0.1\n1 3 0.2\n", ["1 2", "2 3", "1 3"]),
        ("1 2 0,5\n2 3 0,1\n", ["1 2", "2 3"]),
        ("1 2\t1\n2 3\t1\n", ["1 2", "2 3"]),
        ("0 1 1\n0 2 1\n0 3 2\n0 4 3\n", ["0 1", "0 2", "0 3", "0 4"]),
        ("1 2 # best friends\n2 3\n3 4\n", ["1 2", "2 3", "3 4"]),
        ("A small network of mine\n1 2\n2 3\n3 4\n", ["1 2", "2 3", "3 4"]),
        ("person friend\n1 2\n2 3\n3 4\n", ["1 2", "2 3", "3 4"]),
        ("5 5 4\n1 2\n2 3\n3 4\n4 5\n", ["1 2", "2 3", "3 4", "4 5"]),
        ("u v\nv w\n", ["u v", "v w"]),
        ("node1,node2\nnode3,node4\n", ["node1 node2", "node3 node4"]),
        ("node1,node2\nann,bob\n", ["ann bob"]),
        ("a,b\nc,d\n", ["a b", "c d"]),
        ("O'Neil d'Arc\nd'Arc x\n", ["O'Neil d'Arc", "d'Arc x"]),
        ("from,to\n#a,#b\n#b,c\n", ["#a #b", "#b c"]),
        ("a -- b\nb -- c\n", ["a b", "b c"]),
        ("a b {'w': np.float64(0.5)}\nb c {}\n", ["a b", "b c"]),
        ("0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", ["0 1", "1 2", "2 3"]),
        (",1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", ["1 2", "2 3"]),
        ("x,u,v,w\nu,0,1,0\nv,1,0,1\nw,0,1,0\n", ["u v", "v w"]),
        ("0,1\nann,bob\nbob,cy\n", ["ann bob", "bob cy"]),
        ("0,1,2,3\n0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n", ["0 1", "1 2", "2 3"]),
        ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,1,0\n', ["1 2", "2 3"]),
        (",A.b,X3\nA-b,0,1\n3,1,0\n", ["A-b 3"]),
        (
            "who,met,start,end\na,b,2020-01-01,2020-01-02\nb,c,2020-01-02,2020-01-03\n",
            ["a b", "b c"],
        ),
        ("who,met,from,to\na,b,2019,2020\nb,c,2020,2021\n", ["a b", "b c"]),
        ("caller,callee,secs\n1,2,30\n2,3,45\n3,1,2\n", ["1 2", "2 3", "3 1"]),
        ("A\tpp\tB\nA\tpp\tC\n", ["A B", "A C"]),
        ("[(1, 2), (2, 'x')]", ["1 2", "2 x"]),
        ("| from | to |\n|---|---|\n| a | b |\n", ["a b"]),
        ("% bip unweighted\n1 1\n1 2\n", None),
    ],
)
def test_short_tables(text, edges, saved):
    expected = pairs(*edges) if edges else {frozenset({"left 1", f"right {n}"}) for n in (1, 2)}
    assert edge_set(dv.load_network(saved(text))) == expected


def test_arrows_between_names(saved):
    network = dv.load_network(saved("Ann Lee -> Bob Ray\nAnn Lee <- Cy\n"))
    assert edge_set(network) == {("Ann Lee", "Bob Ray"), ("Cy", "Ann Lee")}


def test_one_number_in_two_spellings_is_pointed_out(saved):
    with pytest.warns(UserWarning, match="2 and 2.0 are different nodes"):
        dv.load_network(saved("source,target\n1,2.0\n2,3.0\n"))


def test_a_node_table_is_not_joined_by_its_row_numbers(saved):
    table = saved('"","student","mu"\n"1",2,0.2\n"2",1,0.1\n', "nodes.csv")
    assert dv.load_network(saved("1 2"), nodes=table).node_columns["mu"].tolist() == [0.1, 0.2]


def test_a_weighted_symmetric_matrix_is_not_taken_for_a_labelled_one(saved):
    distances = np.abs(np.subtract.outer(range(5), range(5)))
    network = dv.load_network(saved(pd.DataFrame(distances).to_csv(header=False, index=False)))
    assert (len(network.nodes), len(network.edges)) == (5, 10)


ONE_WAY = nx.DiGraph([("1", "2"), ("2", "3"), ("3", "1"), ("2", "1"), ("3", "4")])
LIST = "1\t2\n2\t3\n3\t1\n2\t1\n3\t4\n"
DIRECTED = {
    "snap": "# Directed graph: x.txt\n# Nodes: 4 Edges: 5\n# FromNodeId\tToNodeId\n" + LIST,
    "konect": "% asym unweighted\n% 5 4 4\n" + LIST,
    "gephi": "Source,Target,Type\n1,2,Undirected\n2,3,Directed\n3,1,Directed\n3,4,Directed\n",
    "arrows": LIST.replace("\t", " -> "),
    "matrix": nx.to_pandas_adjacency(ONE_WAY).to_csv(),
    "mtx": written(lambda g, file: scipy.io.mmwrite(file, nx.adjacency_matrix(g)), ONE_WAY),
    "dense mtx": written(lambda g, file: scipy.io.mmwrite(file, nx.to_numpy_array(g)), ONE_WAY),
    "graphml": written(nx.write_graphml, ONE_WAY),
    "gexf": written(nx.write_gexf, ONE_WAY),
    "json": node_link(ONE_WAY),
    "pajek lists": "A note\n\n*Vertices 4\n*Arcslist\n2 3\n3 1 4\n*Edges\n1 2 1\n",
    "pajek matrix": "*vertices 4\n*matrix\n0 1 0 0\n1 0 1 0\n1 0 0 1\n0 0 0 0\n",
    "gml without labels, and with a repeat": 'Creator "x"\ngraph\n[ directed 1\n'
    + "".join(f"node [ id {n} ]\n" for n in ONE_WAY)
    + "".join(f"edge [ source {u} target {v} ]\n" for u, v in [*ONE_WAY.edges, "34"])
    + "]",
}


@pytest.mark.parametrize("form", DIRECTED)
def test_direction_follows_the_file_and_can_be_switched(form, saved):
    path = saved(DIRECTED[form])
    assert edge_set(dv.load_network(path)) == set(ONE_WAY.edges)
    assert dv.load_network(path).report.direction_from_file
    assert edge_set(dv.load_network(path, directed=False)) == pairs("1 2", "2 3", "3 1", "3 4")


def test_a_list_is_undirected_unless_asked_and_a_stated_edge_acts_both_ways(saved):
    assert not dv.load_network(saved(LIST)).directed
    assert edge_set(dv.load_network(saved(LIST), directed=True)) == set(ONE_WAY.edges)
    both = dv.load_network(saved(written(nx.write_gml, nx.path_graph(2))), directed=True)
    assert edge_set(both) == {("0", "1"), ("1", "0")}


@pytest.mark.parametrize("dense", [False, True])
def test_symmetric_matrix_market(dense, saved):
    matrix = (nx.to_numpy_array if dense else nx.adjacency_matrix)(GRAPH)
    content = written(lambda _, file: scipy.io.mmwrite(file, matrix, symmetry="symmetric"))
    read = nx.to_numpy_array(dv.load_network(saved(content)).to_networkx())
    np.testing.assert_array_equal(read, nx.to_numpy_array(GRAPH))


def test_tuple_labels_from_networkx(saved):
    grid = nx.grid_2d_graph(2, 3)
    network = dv.load_network(saved(written(nx.write_edgelist, grid)))
    assert edge_set(network) == {frozenset(map(str, edge)) for edge in grid.edges}


def test_graphml_with_defaults_and_padded_values(saved):
    content = """
    <graphml><key id="a" for="node" attr.name="old" attr.type="boolean"><default>1</default></key>
    <key id="w" for="edge" attr.name="weight" attr.type="double"/>
    <graph edgedefault="undirected"><edge source="p" target="q"><data key="w"> 2 </data></edge>
    <node id="p"><data key="a">  fAlSe </data><data key="w">stray</data></node><node id="q"/>
    </graph></graphml>"""
    graph = dv.load_network(saved(content)).to_networkx()
    assert dict(graph.nodes(data="old")) == {"p": False, "q": True}
    assert graph["p"]["q"] == {"weight": 2}


def test_the_report_counts_repeats_loops_and_components(saved):
    path = saved("from,to,w\na,b,1\nb,a,2\nc,c,1\nd,e,4\nd,e,4\n")
    report = dv.load_network(path).report
    assert (report.nodes, report.edges, report.components) == (5, 2, 3)
    assert (report.repeats_merged, report.loops_dropped, report.ends) == (2, 1, ("from", "to"))
    assert "The repeats of 1 edge disagree on 'w'" in str(report)
    with pytest.raises(dv.InputError, match=r"'w' of edge \('a', 'b'\) is missing.*repeats"):
        dv.solve(dv.load_network(path), dv.SI(dv.PerContact(0.1, "w")), ["a"])
    for repeats, values in {"sum": [3, 8], "mean": [1.5, 4], "max": [2, 4]}.items():
        graph = dv.load_network(path, repeats=repeats).to_networkx()
        assert [data for *_, data in graph.edges(data=True)] == [
            {"w": value, "count": 2} for value in values
        ]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.234,5", "2"], [1234.5, 2]),
        (["1,234.5", "2"], [1234.5, 2]),
        (["1,234", "2"], [1.234, 2]),
        (["1 234", "−2e1"], [1234, -20]),
        (["30%", "2,5 %"], [0.3, 0.025]),
        (["NA", "2"], [None, 2]),
    ],
)
def test_numbers_as_spreadsheets_write_them(cells, values, saved):
    graph = dv.load_network(saved("from;to;w\na;b;{}\nb;c;{}\n".format(*cells))).to_networkx()
    assert [w for *_, w in graph.edges(data="w")] == values


def test_a_whole_number_names_the_label_with_those_digits(saved):
    network = dv.load_network(saved("1 2\n2 007\n"))
    assert dv.solve(network, dv.SI(1), [2], 1)["I"].tolist() == [[0, 1, 0], [1, 1, 1]]
    with pytest.raises(dv.InputError, match="Unknown source"):
        dv.solve(network, dv.SI(1), [7])


PLACED = nx.Graph([("a", "b"), ("b", "c")])
for node, (x, y) in {"a": (0.0, 0.0), "b": (4.0, 0.0), "c": (4.0, 2.0)}.items():
    PLACED.add_node(node, x=x, y=y, viz={"position": {"x": x, "y": y, "z": 0.0}})
FLAT = nx.Graph(PLACED)
for _, data in FLAT.nodes(data=True):
    del data["viz"]


@pytest.mark.parametrize(
    "content",
    [
        written(nx.write_gexf, PLACED),
        written(nx.write_graphml, FLAT),
        written(nx.write_gml, FLAT),
        node_link(FLAT),
        '*Vertices 3\n1 "a" 0.1 0.5\n2 "b" 0.9 0.5\n3 "c" 0.9 0.1\n*Edges\n1 2\n2 3\n',
    ],
    ids=["gexf", "graphml", "gml", "json", "pajek"],
)
def test_positions_in_the_file_are_the_layout(content, saved):
    positions = given_positions(dv.load_network(saved(content)))
    np.testing.assert_allclose(positions, [[-1, 0.5], [1, 0.5], [1, -0.5]], atol=1e-12)


def test_a_node_table_gives_rates_and_first_states(saved):
    table = saved("Status;Recovery;Id\nI;1;a\nS;0,5;b\nR;0;z\n", "nodes.csv")
    network = dv.load_network(saved("a b\n"), nodes=table)
    result = dv.solve(network, dv.SIR(1, "Recovery"), initial="Status", steps=2)
    assert network.nodes == ("a", "b", "z")
    assert result["R"].tolist() == [[0, 0, 1], [1, 0, 1], [1, 0.5, 1]]
    assert "added 1 node" in str(network.report)


def test_a_node_table_for_a_bundled_network(saved):
    network = dv.load_network("karate", nodes=saved("node,state\n33,I\n"))
    assert dv.solve(network, dv.SI(0), initial="state")["I"][-1].nonzero()[0].tolist() == [33]
    with pytest.raises(dv.InputError, match="line 3: the network has no node '34'"):
        dv.load_network("karate", nodes=saved("node,state\n33,I\n34,I\n"))
    with pytest.raises(dv.InputError, match="line 3: the node '3' has a row already"):
        dv.load_network("karate", nodes=saved("node,state\n3,I\n3,S\n"))
