"""Files that are ambiguous, broken or too large."""

import gzip
import pickle
from contextlib import suppress

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import CSV, EDGES, edge_set, pairs, workbook, written, zipped
from test_files import DIRECTED, SAME

import dmpviz as dv
from dmpviz.reading.options import FileLimits, ReadOptions
from dmpviz.reading.upload import Upload

TIMED = "".join(f"{100 + 20 * n} {n % 3} {(n + 1) % 3}\n" for n in range(6))


@pytest.mark.parametrize(
    ("content", "answer", "edges"),
    [
        ("0 1 0\n1 0 1\n0 1 0\n", {"format": "matrix"}, ["0 1", "1 2"]),
        ("0 1 0\n1 0 1\n0 1 0\n", {"format": "edges"}, ["0 1"]),
        ("who,knows\nann,bob\ncy,di\n", {"header": True}, ["ann bob", "cy di"]),
        ("4 4\n1 2\n2 3\n3 4\n4 1\n", {"header": True}, ["1 2", "2 3", "3 4", "4 1"]),
        (
            "one,two,three\n1,2,3\n2,3,1\n5,1,2\n4,1,2\n",
            {"ends": ("two", "three")},
            ["2 3", "3 1", "1 2"],
        ),
        (
            "28820 492 938\n28860 267 272\n29300 181 826\n29320 1 2\n",
            {"ends": (1, 2)},
            ["492 938", "267 272", "181 826", "1 2"],
        ),
        (
            "140 1157 1232 MED ADM\n160 1157 1191 MED MED\n",
            {"ends": (1, 2)},
            ["1157 1232", "1157 1191"],
        ),
        (TIMED, {"ends": (1, 2)}, ["0 1", "1 2", "2 0"]),
        ("from,to\nИван,Олег\n".encode("cp1251"), {"encoding": "cp1251"}, ["Иван Олег"]),
        ("from,to\nŁódź,x\n".encode("cp1250"), {"encoding": "cp1250"}, ["Łódź x"]),
        ("from,to\nZoë,x\n".encode("mac-roman"), {"encoding": "mac-roman"}, ["Zoë x"]),
        ('from,to,w\na,b,"1,234"\n', {"decimal": ","}, ["a b"]),
        ("from,to\na,b\n#tag,a\n", {"comments": False}, ["a b", "#tag a"]),
        ("from,to\na,b\n#tag,a\n", {"comments": True}, ["a b"]),
        (zipped(one="1 2", two="3 4"), {"member": "two"}, ["3 4"]),
        (workbook(May=[[1, 2]], June=[[3, 4]]), {"member": "June"}, ["3 4"]),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_an_ambiguous_file_names_the_argument_that_settles_it(content, answer, edges, saved):
    ((argument, value),) = answer.items()
    with pytest.raises(dv.AmbiguityError, match=f"{argument}=") as asked:
        dv.load_network(saved(content))
    assert value in asked.value.choices.values()
    assert edge_set(dv.load_network(saved(content), **answer)) == pairs(*edges)


GRAPHML = written(nx.write_graphml, nx.path_graph(3)).decode()
MARKET = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("# only this\n", "no rows"),
        ("source,target\n", "a header and no rows"),
        ("a\nb\n", "line 1: 'a' is one value"),
        ("source,target\n\na,b\nc\n", "line 4: this edge lacks an end"),
        ("source,target\na,b\nSmith, J,b\n", "line 3: this row has 3 value.*quotation"),
        ("1 2\n2 3\n4\n5 6\n", "line 3: this row has 1 value"),
        ("Id,Label\n1,Ann\n2,Bob\n3,Cy\n", "a table of nodes"),
        ("a;b;c;d\nb;c\nc;d;e\nd;e\n", "line 1: .*adjacency list"),
        ("0,1,0,0\n1,0,1\n0,1,0,1\n0,0,1,0\n", "line 2: this row has 3"),
        ("1 2 3 4\n2 3\n3 5\n", "line 1: this row has 4 value"),
        ('source,target\na,b\n"c,d\ne,f\n', "line 3: a quotation mark"),
        (CSV + "a,b,much\n", "line 8: the weight 'much' is not a number"),
        ("a b {'w': open('x')}\n", "line 1: .* not a dictionary of plain values"),
        ("Jean Valjean Cosette {}\n", "line 1: a label holds a space"),
        (",a,b,c,d\na,0,1,0,0\nb,1,0,0,0\nz,0,0,0,1\nd,0,0,1,0\n", "line 4: the row 'z' has no"),
        ("source,weight\na,0.5\nb,1\nc,2\n", "an edge needs two ends"),
        (",a,b,c\na,0,1,0\nb,1,0,x\nc,0,1,0\n", "line 3: 'x' is not a number"),
        ("0 1 0 0 1\n1 0 1 0 0\n0 1 0 1\n0 0 1 0 1\n1 0 0 1 0\n", "line 3: this row has 4"),
        ("0 1 0 0 1\n1 0 1 0 0\n0 1 0 1 0\n", "must be square"),
        ("é,b\n".encode() + "é,c\n".encode("cp1252"), "line 2: this is not UTF-8"),
        (GRAPHML.replace("</graph>", ""), r"line \d+: the XML is broken"),
        (GRAPHML.replace('target="2"', 'target="9"'), "line 8: this edge ends at '9'"),
        ('<!DOCTYPE g [<!ENTITY a "aaaa">]><graphml>&a;</graphml>', "entities"),
        ("<html></html>", "not GraphML or GEXF"),
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ]\n]", "line 3: the node '1' is declared twice"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1\n", "line 3: this edge is opened"),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: '3' is not a vertex"),
        (MARKET + "3 3 2\n1 2 1\n", "line 2: 2 entries are announced, and 1 follow"),
        (MARKET + "3 3 1\n1 4 1\n", "line 3: '1 4 1' is no entry"),
        ('{"nodes": [],\n"links": [}', "line 2: the JSON is broken"),
        ('{"links": [{"source": 1}]}', "Entry 1: this edge has no target"),
        (pickle.dumps(nx.path_graph(2)), "pickle"),
        (gzip.compress(pickle.dumps([])), "pickle"),
        (gzip.compress(CSV.encode())[:-12], "damaged or cut short"),
        (workbook(Data=EDGES)[:-30], "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00", "not text"),
    ],
    ids=lambda value: "",
)
def test_a_broken_file_gets_its_line_and_cause(content, message, saved):
    with pytest.raises(dv.InputError, match=f"^network.txt.*{message}"):
        dv.load_network(saved(content))


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (gzip.compress(b"1 2\n" * 10**6), "MB unpacked"),
        (zipped(edges="1 2\n" * 10**6), "MB unpacked"),
        ("".join(f"{n} {n + 1}\n" for n in range(3000)), "2,500 edges"),
        ("," * 40_000 + "\na,b\n", "cells"),
        ("*Vertices 999999999999\n", "2,500 nodes"),
        (MARKET + "999999999999 999999999999 0\n", "2,500 nodes"),
    ],
    ids=lambda value: "",
)
def test_a_file_past_the_limits_is_refused(content, limit, saved):
    with pytest.raises(dv.LimitError, match=limit):
        dv.load_network(saved(content), max_memory=1e6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sep": ","}, "Unknown reading option 'sep'"),
        ({"encoding": "punycode"}, "Unknown encoding"),
        ({"ends": ("source", "nobody")}, "Unknown column 'nobody'"),
        ({"header": "yes"}, "header must be true or false"),
        ({"time": "when"}, "Unknown time column"),
    ],
)
def test_bad_options(options, message, saved):
    with pytest.raises(dv.InputError, match=message):
        dv.load_network(saved(CSV), **options)


FORMS = [
    content.encode() if isinstance(content, str) else content
    for content in [*SAME.values(), *DIRECTED.values()]
]


@settings(max_examples=500)
@given(
    st.sampled_from(FORMS),
    st.floats(0, 1),
    st.integers(0, 40),
    st.text('\n ,;"#%[]{}<>01a.-', max_size=5).map(str.encode) | st.binary(max_size=3),
)
def test_a_damaged_file_is_read_or_refused(content, where, removed, added):
    at = int(where * len(content))
    upload = Upload(
        "f",
        content[:at] + added + content[at + removed :],
        ReadOptions(),
        FileLimits(10**6, 10**4, 10**4),
    )
    with suppress(dv.InputError, dv.LimitError):
        network = upload.network(None)
        assert network.report.edges == network.to_networkx().number_of_edges()
