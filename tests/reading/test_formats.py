"""Each format's own ways: its defaults, its times, and its other shapes."""

import io
import json
import struct
from contextlib import suppress

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import CSV, EDGES, GRAPH, edge_set, pairs, written, zipped
from scipy import sparse
from shapes import active_steps, asked, shape, size, weights
from test_files import FRAME, MATRIX, assert_is_the_sample

import dmpviz as dv
from dmpviz.reading.options import FileLimits, ReadOptions
from dmpviz.reading.upload import Upload


def arcs(*edges):
    return {tuple(edge.split()) for edge in edges}


@pytest.mark.parametrize(
    ("name", "edges"),
    [
        ("trees.tgf", arcs("ash birch", "birch cedar", "cedar elm")),
        ("ties.dl", arcs("ash birch", "birch cedar", "cedar elm", "elm ash", "ash cedar")),
        ("graphology_directed.json", arcs("a b", "b c")),
        ("graphology_mixed.json", arcs("a b", "b c", "c b")),
        ("cytoscape_flat.json", pairs("a b", "b c")),
        ("float_ids.gexf", pairs("ash birch", "birch cedar")),
        ("yed.graphml", arcs("Ann Bob")),
        ("nested.graphml", arcs("a b", "x a", "a x")),
        ("neighbours.adjlist", pairs("1 2", "1 3", "1 4", "2 3")),
        ("level5.csv.bz2", pairs("a b", "b c")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_content_alone_gives_the_edges(name, edges, saved):
    assert edge_set(dv.load_network(saved(shape(name).read_bytes()))) == edges


def test_weights_follow_the_formats_defaults():
    assert weights(dv.load_network(shape("default_weight.gexf"))) == {"a b": 3, "b c": 1}
    assert weights(dv.load_network(shape("default_weight.net"), repeats="sum")) == {"1 2": 4}
    network = dv.load_network(shape("weighted.lgl"))
    assert (size(network), weights(network)["birch elm"]) == ((4, 5), 7)


def test_nodes_that_went_by_their_ids_are_still_found_so(saved):
    network = dv.load_network(shape("yed.graphml"), nodes=saved("id,mu\nn1,0.5\nAnn,0.25\n"))
    assert (network.index_of("n1"), network.node_columns["mu"].tolist()) == (1, [0.25, 0.5])


def test_relations_are_a_column_and_a_note():
    network = dv.load_network(shape("two_relations.net"))
    assert weights(network, "relation") == {"a b": "likes", "b c": "dislikes"}
    assert "names 2 relations" in str(network.report)


def gexf(*edges):
    return f"<gexf><graph><edges>{''.join(edges)}</edges></graph></gexf>"


AB, BC = '<edge source="a" target="b"', '<edge source="b" target="c"'
SPELLS = '><spells><spell end="1"/><spell start="3" end="3"/></spells></edge>'


@pytest.mark.parametrize(
    ("content", "steps"),
    [
        (shape("timestamps.gexf").read_text(), ([0], [4])),
        (gexf(AB + SPELLS, BC + ' start="0"/>'), ([0, 1, 3], [0, 1, 2, 3])),
        (gexf(AB + ' start="0" endopen="2"/>', BC + "/>"), ([0, 1], [0, 1, 2])),
        (
            gexf(AB + ' timestamps="&lt;[0, 2]>"/>', BC + ' intervals="&lt;[1, 2]>"/>'),
            ([0, 2], [1, 2]),
        ),
        ("*Vertices 3\n1 a\n2 b\n3 c\n*Edges\n1 2 1 [1-2,4]\n2 3 1 [3-*]\n", ([0, 1, 3], [2, 3])),
    ],
    ids=range(5),
)
def test_a_timeline_makes_a_changing_network(content, steps, saved):
    network = dv.load_network(saved(content), step_length=1)
    assert active_steps(network) == dict(zip(["a b", "b c"], steps, strict=True))
    with pytest.warns(UserWarning, match="times are not used"):
        assert "count" not in dv.load_network(saved(content)).edge_columns


def test_dated_spells_act_both_ways_in_a_mixed_graph(saved):
    first = AB + ' type="undirected" start="2020-01-01" end="2020-01-02"/>'
    path = saved(gexf(first, BC + ' type="directed" start="2020-01-03"/>'))
    steps = active_steps(dv.load_network(path, step_length="1 day"))
    assert steps == {"a b": [0, 1], "b a": [0, 1], "b c": [2]}


def test_a_weight_that_changes_is_warned_of():
    with pytest.warns(UserWarning, match="Weight.*last value"):
        dv.load_network(shape("changing_weight.gexf"))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("dl n=3\ndata:\n0 1 0 1 0\n1 0 1 0\n", pairs("1 2", "2 3")),
        ("DL N = 2 labels embedded\ndata:\nx y\nY 0 0\nX 0 2\n", arcs("x y")),
        ('dl n 3 format=lh diagonal absent labels:\n"a" b c\ndata:\n1\n0 1', pairs("a b", "b c")),
        ("dl n=3, format=upperhalf\ndata:\n0 0 1\n0 1\n0\n", pairs("1 3", "2 3")),
        (
            "dl n=3 format=nodelist1\nlabels embedded:\ndata:\na b c\nc a\n",
            arcs("a b", "a c", "c a"),
        ),
        ("dl n=3 format=nodelist1b\ndata:\n2 2 3\n0\n1 1\n", arcs("1 2", "1 3", "3 1")),
        ("dl nr=2 nc=1\nrow labels:\na b\ncol labels:\nx\ndata:\n1\n1\n", pairs("a x", "b x")),
        ("dl nr=2 nc=2 format=el2 labels embedded\ndata:\na x\nb y\n", pairs("a x", "b y")),
        ("# a\nb\nc\n# d\n", pairs("a b", "a c")),
        ("a: b, c\nb: d\n", pairs("a b", "a c", "b d")),
        (written(nx.write_adjlist, nx.path_graph(3)), pairs("0 1", "1 2")),
        ("0 1 4\n1 0 2\n2 1 3\n3 2 4\n4 3 0\n", pairs("0 1", "1 2", "2 3", "3 4", "4 0")),
        ('{"a": ["b", "c"], "b": ["a"], "c": ["a"]}', pairs("a b", "a c")),
        (json.dumps(nx.adjacency_data(nx.DiGraph(["ab", "ba", "bc"]))), arcs("a b", "b a", "b c")),
        ('{"graph": {"directed": true, "edges": [{"source": 1, "target": 2}]}}', arcs("1 2")),
        ("# 2019\n1 2\n# 2020\n2 3\n", pairs("1 2", "2 3")),
        ("# 3\n1 2\n3 2\n", pairs("1 2", "2 3")),
        ("# mine\na,b\nb,c\n", pairs("a b", "b c")),
        ("Ring\n1 2 3\n2 3 4\n3 4 1\n4 5 2\n5 1 3\n", pairs("1 2", "2 3", "3 4", "4 5", "5 1")),
        ("1 2\n1 3\n#\n2 3\n", pairs("1 2", "1 3", "2 3")),
    ],
    ids=range(20),
)
def test_other_shapes(text, edges, saved):
    assert edge_set(dv.load_network(saved(text))) == edges


def test_several_matrices_in_dl_are_relations(saved):
    text = "DL\nN=2 NM=2\nLEVEL LABELS:\nkin\nwork\nDATA:\n0 3\n0 0\n0 0\n1 0\n"
    network = dv.load_network(saved(text))
    assert weights(network, "relation") == {"1 2": "kin", "2 1": "work"}
    assert weights(network) == {"1 2": 3, "2 1": 1}


def test_ragged_rows_are_offered_as_an_adjacency_list(saved):
    path = saved("1 2 3 4\n2 3\n3 5\n")
    assert asked(path, "format") == ["adjlist"]
    assert size(dv.load_network(path, format="adjlist")) == (5, 5)


def test_two_modes(saved):
    assert size(dv.load_network(shape("two_mode.csv"))) == (19, 32)
    counts = saved("plant,a,b,c,d\nash,0,4,0,1\nelm,2,0,0,7\n")
    assert weights(dv.load_network(counts)) == {"ash b": 4, "ash d": 1, "elm a": 2, "elm d": 7}
    with pytest.warns(UserWarning, match="'Total' is read as a node"):
        dv.load_network(saved(counts.read_text() + "Total,2,4,0,8\n"))
    bare = saved("0 1 0 0 1\n1 0 1 0 0\n0 1 0 1 0\n")
    assert asked(bare, "format")[0] == "two-mode"
    assert size(dv.load_network(bare, format="two-mode")) == (8, 6)
    market = saved("%%MatrixMarket matrix coordinate pattern general\n2 3 1\n2 3\n")
    assert edge_set(dv.load_network(market)) == {frozenset({"row 2", "column 3"})}


def stored(save, *values, **more):
    buffer = io.BytesIO()
    save(buffer, *values, **more)
    return buffer.getvalue()


DENSE = nx.to_numpy_array(GRAPH)
ARRAYS = {
    "npy": stored(np.save, np.asfortranarray(DENSE).astype(">f4")),
    "npz": stored(np.savez_compressed, A=DENSE, degree=DENSE.sum(axis=0)),
    **{
        kind: stored(sparse.save_npz, sparse.coo_array(DENSE).asformat(kind), compressed=False)
        for kind in ("csr", "csc", "coo", "dia", "bsr")
    },
    "mat": stored(scipy.io.savemat, {"A": DENSE, "info": np.ones((5, 2)), "note": "hello"}),
    "sparse mat": stored(
        scipy.io.savemat, {"Problem": {"title": "x", "A": sparse.csc_array(DENSE)}}
    ),
    "packed mat": stored(scipy.io.savemat, {"A": sparse.csc_array(DENSE)}, do_compression=True),
}


@pytest.mark.parametrize("form", ARRAYS)
def test_stored_matrices(form, saved):
    network = dv.load_network(saved(ARRAYS[form]))
    assert (network.directed, network.nodes[0]) == (False, "1" if "mat" in form else "0")
    np.testing.assert_array_equal(nx.to_numpy_array(network.to_networkx()), DENSE)


def test_other_arrays(saved):
    edges = np.array([[5, 6], [6, 7], [7, 8]])
    for array in (edges, edges.T, edges.astype(float), edges.astype(str)):
        assert edge_set(dv.load_network(saved(stored(np.save, array)))) == pairs(
            "5 6", "6 7", "7 8"
        )
    logical = stored(scipy.io.savemat, {"A": sparse.csc_array(np.eye(3, k=1, dtype=bool))})
    assert edge_set(dv.load_network(saved(logical))) == arcs("1 2", "2 3")
    several = saved(stored(np.savez, home=DENSE, work=np.eye(2, k=1)))
    assert asked(several, "member") == ["home", "work"]
    assert size(dv.load_network(several, member="work")) == (2, 1)


def test_parquet_and_zstd(saved):
    indexed = FRAME.set_axis([9, 4, 7, 1, 3, 2]).astype({"source": "category"})
    for content in (FRAME.to_parquet(), indexed.to_parquet(), MATRIX.to_parquet()):
        assert_is_the_sample(dv.load_network(saved(content)))
    assert_is_the_sample(dv.load_network(saved(pa.compress(CSV.encode(), "zstd", asbytes=True))))
    times = pd.to_datetime(["2024-01-01 23:00", "2024-01-02 12:00"]).tz_localize("Etc/GMT+5")
    frame = pd.DataFrame({"i": [1, 2], "j": [2.0, 3.0], "time": times, "tags": [[1], [2]]})
    network = dv.load_network(saved(frame.to_parquet()), step_length="1 day")
    assert active_steps(network) == {"1 2": [0], "2 3": [0]}
    assert "tags" in str(network.report)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (shape("commented.dot").read_bytes(), "Graphviz's DOT"),
        ("nodedef>name VARCHAR\na\n", "GDF"),
        ("c made by hand\np edge 3 2\ne 1 2\n", "DIMACS"),
        (b"MATLAB 7.3 MAT-file" + bytes(200), "MATLAB 7.3"),
        (b"RDX3\nX\n\0\0\0\3", "RData"),
        ("⛾ gt\1\0".encode(), "graph-tool"),
        (zipped(Project_xml="x", Workspace_1_xml="y"), "Gephi project"),
        (stored(np.save, np.array([[{}]])), "pickled"),
        (stored(np.savez, A=np.array([[{}]])), "pickled"),
        (stored(np.save, np.ones((2, 2, 2))), r"shape \(2, 2, 2\)"),
        (ARRAYS["npy"].replace(b"(5, 5), }" + b" " * 12, b"(9999999, 9999999), }"), "damaged"),
        (FRAME.to_parquet()[:-20], "Parquet file is damaged"),
        ("dl n=2\ndata:\n0 1\n1\n", "data end before"),
        ("dl n=2 format=edgelist1\ndata:\n1 3\n", "line 3: '3' is not one of the 2 nodes"),
    ],
    ids=range(14),
)
def test_what_is_not_read_is_named(content, message, saved):
    with pytest.raises(dv.InputError, match=message):
        dv.load_network(saved(content))


def test_small_files_that_would_be_large_are_refused(saved):
    long_label = pa.DictionaryArray.from_arrays([0] * 2000, ["x" * 1000])
    table = pa.table({"from": long_label, "to": long_label})
    bombs = [
        stored(lambda file: pq.write_table(table, file, store_schema=False)),
        pd.DataFrame(EDGES * 1000).rename(columns=str).to_parquet(),
        stored(np.savez_compressed, A=np.zeros((500, 500))),
        stored(sparse.save_npz, sparse.coo_array((10**12, 10**12))),
        stored(scipy.io.savemat, {"A": np.zeros((500, 500))}, do_compression=True),
        ARRAYS["sparse mat"].replace(
            struct.pack("<4i", 5, 8, 5, 5), struct.pack("<4i", 5, 8, 2**30, 5)
        ),
        "dl n=999999999999\ndata:\n",
    ]
    for bomb in bombs:
        with pytest.raises(dv.LimitError):
            dv.load_network(saved(bomb), max_memory=1e6)


SHAPES = [path.read_bytes() for path in sorted(shape("ties.dl").parents[1].glob("*/*"))]


@settings(max_examples=200)
@given(
    st.sampled_from([*SHAPES, *ARRAYS.values(), FRAME.to_parquet()]),
    st.floats(0, 1),
    st.integers(0, 3),
    st.text('\n ,:#"[]019a.-', max_size=3).map(str.encode) | st.binary(max_size=3),
)
@pytest.mark.filterwarnings("ignore::SyntaxWarning", "ignore::DeprecationWarning")
def test_a_damaged_file_of_these_kinds_is_read_or_refused(content, where, removed, added):
    at = int(where * len(content))
    damaged = content[:at] + added + content[at + removed :]
    upload = Upload("f", damaged, ReadOptions(), FileLimits(10**6, 10**4, 10**4))
    with suppress(dv.InputError, dv.LimitError):
        network = upload.network(None, upload.usual_step_length() if upload.has_times else None)
        assert network.report.edges == network.to_networkx().number_of_edges()
