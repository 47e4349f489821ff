"""One small network, written in every way that the readers should understand."""

import io
import json
import zipfile

import networkx as nx
import openpyxl

EDGES = [
    ("NA", "007", 0.5),
    ("007", "Zoë", 0.25),
    ("Zoë", "Mary Ann", 1.5),
    ("Mary Ann", "NA", 2.0),
    ("NA", "Zoë", 0.125),
    ("Zoë", "7", 3.0),
]
GRAPH = nx.Graph()
GRAPH.add_weighted_edges_from(EDGES)


def rows(template, header=None):
    lines = [template.format(u=u, v=v, w=w, comma=str(w).replace(".", ",")) for u, v, w in EDGES]
    return "\n".join([header, *lines] if header else lines) + "\n"


CSV = rows("{u},{v},{w}", "source,target,weight")


def written(write, graph=GRAPH, **options):
    buffer = io.BytesIO()
    write(graph, buffer, **options)
    return buffer.getvalue()


def node_link(graph=GRAPH, edges="edges"):
    return json.dumps(nx.node_link_data(graph, edges=edges))


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def edge_set(network):
    pair = tuple if network.directed else frozenset
    return {pair(edge) for edge in network.to_networkx().edges}


def pairs(*edges):
    return {frozenset(edge.split()) for edge in edges}
