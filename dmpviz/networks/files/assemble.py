"""From a file's rows to a `Network`: loops dropped, repeats merged, and a report of both."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Ints
from dmpviz.base.checks import counted, shown
from dmpviz.base.errors import LineError
from dmpviz.networks.contacts import Contacts
from dmpviz.networks.files.listing import Listing
from dmpviz.networks.files.node_table import NodeTable
from dmpviz.networks.files.options import ReadOptions
from dmpviz.networks.files.times import read_times, time_column
from dmpviz.networks.network import Column, Network
from dmpviz.networks.report import Report
from dmpviz.networks.structure import component_count


def assemble(
    listing: Listing, options: ReadOptions, directed: bool | None, step_length: float | None = None
) -> Network:
    size = len(listing.labels)
    directed = listing.is_directed if directed is None else directed
    rows = np.flatnonzero(listing.ends[:, 0] != listing.ends[:, 1])
    ends, listed = listing.ends[rows], len(rows)
    if directed and listing.one_way is not None:  # an edge that has no direction acts both ways
        mutual = ~listing.one_way[rows]
        ends, rows = np.vstack([ends, ends[mutual, ::-1]]), np.append(rows, rows[mutual])
    tail, head = ends.T if directed else (ends.min(axis=1), ends.max(axis=1))
    edge_of, _ = pd.factorize(tail * size + head)
    # Codes rise in order of first mention, so each new maximum is a new edge.
    first = np.flatnonzero(np.diff(np.maximum.accumulate(edge_of), prepend=-1))

    notes, columns = [*listing.assumptions, *listing.notes], {}
    times = time_column(listing, options)
    for name, values in listing.edge_columns.items():
        merge = "min" if name == times else options.repeats
        columns[name], clashes = _merged(np.asarray(values)[rows], edge_of, first, merge)
        if clashes and name != times and np.asarray(values).dtype != object:
            notes.append(
                f"The repeats of {counted(clashes, 'edge')} disagree on {shown(name)}, so it is "
                "missing there. Set repeats to sum, mean or max to combine them."
            )
    if len(first) < len(rows):
        columns.setdefault("count", np.bincount(edge_of).astype(np.float64))
    contacts = None
    if step_length is not None:
        moments, dated = read_times(listing, options)
        contacts = Contacts.cut(edge_of, moments[rows], step_length, dated)
        notes.append(f"The times are in {shown(times)}. {contacts.describe()}")

    network = Network(
        listing.labels, ends[first], directed, listing.node_columns, columns, contacts
    )
    network.report = Report(
        listing.format,
        size,
        len(first),
        directed,
        listing.one_way is not None and directed == listing.is_directed,
        component_count(network),
        listing.end_names,
        tuple(
            (str(listing.labels[u])[:30], str(listing.labels[v])[:30]) for u, v in ends[first[:3]]
        ),
        tuple(columns),
        tuple(listing.node_columns),
        listed - int((first < listed).sum()),
        len(listing.ends) - listed,
        tuple(notes),
    )
    return network


def _merged(values: Column, edge_of: Ints, first: Ints, how: str | None) -> tuple[Column, int]:
    """One value for each edge, and on how many edges the rows left it undecided."""
    values = np.asarray(values)
    if len(first) == len(values):
        return values, 0
    if values.dtype == object:  # a word cannot be combined, so the first one stands
        return values[first], 0
    groups = pd.Series(values).groupby(edge_of)
    if how is not None:
        merged = groups.sum(min_count=1) if how == "sum" else groups.agg(how)
        return np.asarray(merged), 0
    lowest, highest = np.asarray(groups.min()), np.asarray(groups.max())
    return np.where(lowest < highest, np.nan, lowest), int((lowest < highest).sum())


def with_node_table(network: Network, table: NodeTable, may_grow: bool) -> Network:
    """With ``may_grow``, rows for unknown labels become nodes without edges."""
    index = {str(label): at for at, label in enumerate(network.nodes)}
    for label, line in zip(table.labels, table.lines, strict=True):
        if label not in index:
            if not may_grow:
                raise LineError(line, f"the network has no node {shown(label)}.")
            index[label] = len(index)
    added = list(index)[len(network.nodes) :]

    def spread(values: Column, rows: list[int] | slice) -> Column:
        is_numeric = isinstance(values, np.ndarray) and values.dtype != object
        column = np.full(len(index), np.nan if is_numeric else None)
        column[rows] = values if is_numeric else np.fromiter(values, object, len(values))
        return column

    rows, old = [index[label] for label in table.labels], slice(len(network.nodes))
    columns = {name: spread(values, old) for name, values in network.node_columns.items()}
    columns |= {name: spread(values, rows) for name, values in table.columns.items()}
    grown = Network(
        [*network.nodes, *added],
        network.edges,
        network.directed,
        columns,
        network.edge_columns,
        network.contacts,
    )
    if report := network.report:
        notes = [f"The node table was joined by its column {shown(table.key)}.", *table.assumptions]
        if added:
            notes.append(
                f"It added {counted(len(added), 'node')} without edges, such as {shown(added[0])}."
            )
        if absent := len(index) - len(rows):
            notes.append(f"It has no row for {counted(absent, 'node')}.")
        grown.report = replace(
            report,
            nodes=len(index),
            components=report.components + len(added),
            node_columns=tuple(columns),
            notes=(*report.notes, " ".join(notes)),
            node_table_fits=not (added or absent),
        )
    return grown
