"""From a file's rows to a `Network`: loops dropped, repeats merged, and a report of both."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dmpviz.base.arrays import Flags, Ints
from dmpviz.base.checks import counted, shown
from dmpviz.base.errors import LineError
from dmpviz.networks.contacts import Contacts
from dmpviz.networks.layers import layer_bits
from dmpviz.networks.network import Aliases, Column, Network, as_floats, weight_column
from dmpviz.networks.report import Report
from dmpviz.networks.structure import component_count
from dmpviz.reading.listing import Listing, edge_column
from dmpviz.reading.node_table import NodeTable
from dmpviz.reading.options import FileLimits, ReadOptions
from dmpviz.reading.remarks import guesses_on, notes_on
from dmpviz.reading.repeats import clash_notes, merged_by_layer, merged_rows
from dmpviz.reading.roles.time_columns import time_columns
from dmpviz.reading.times import Times, read_times

_CONTACTS_A_ROW = 4  # that fit in the memory of one


@dataclass(frozen=True)
class Steps:
    """How times are cut."""

    length: float
    start_time: str | None
    limits: FileLimits


def assemble(
    listing: Listing, options: ReadOptions, directed: bool | None, steps: Steps | None = None
) -> Network:
    size = len(listing.labels)
    directed = listing.is_directed if directed is None else directed
    is_loop, notes = listing.ends[:, 0] == listing.ends[:, 1], list(listing.notes)
    rows = np.flatnonzero(~is_loop & ~_dropped_zeros(listing, options, notes))
    ends, listed = listing.ends[rows], len(rows)
    if directed and listing.one_way is not None:  # an edge that has no direction acts both ways
        mutual = ~listing.one_way[rows]
        ends, rows = np.vstack([ends, ends[mutual, ::-1]]), np.append(rows, rows[mutual])
    elif listing.is_directed:
        notes.append("The file states directions, and they are not used.")
    tail, head = ends.T if directed else (ends.min(axis=1), ends.max(axis=1))
    edge_of, _ = pd.factorize(tail * size + head)

    found, layered = time_columns(listing, options), listing.layers
    of_rows = {name: np.asarray(values)[rows] for name, values in listing.edge_columns.items()}
    if (column := edge_column(listing, options.layers, "layers")) is not None:
        layered = layer_bits(listing.edge_columns[column], column)
        del of_rows[column]
    ways = dict.fromkeys(of_rows, options.repeats) | {
        found.time or "": "min",
        found.until or "": "max",
    }
    merged = merged_rows(of_rows, edge_of, ways)
    first, columns, clashes, layers = merged.first, merged.columns, merged.clashes, None
    if layered:
        layers, clashes = merged_by_layer(layered[0], layered[1][rows], of_rows, edge_of, ways)
    clashes = {name: n for name, n in clashes.items() if name not in (found.time, found.until)}
    notes += clash_notes(clashes, of_rows, edge_of, None if directed else ends)
    notes += notes_on({name: c for name, c in listing.edge_columns.items() if name != column})
    warnings, guesses = list(listing.assumptions), [*listing.guesses, *guesses_on(columns, options)]
    contacts = None
    if steps is not None:
        times = read_times(listing, options, found)
        contacts = _contacts(times, rows, edge_of, len(listing.ends), steps, layered and layered[1])
        guesses += [found.guess] if found.guess and not listing.timeline else []
        notes.append(f"{times.note} {contacts.describe()}")
        if unused := [name for name in found.likely if name not in (found.time, found.until)]:
            notes[-1] += f" Other columns of times: {', '.join(map(shown, unused))}."
    elif listing.timeline or found.time or found.likely:
        place = "" if listing.timeline else f" in {shown(found.time or found.likely[0])}"
        (warnings if listing.timeline else notes).append(
            f"The times{place} are not used, so every edge is always there. With a step_length, "
            "the network changes in time."
        )

    warnings[:0] = map(str, guesses)
    network = Network(
        listing.labels, ends[first], directed, listing.node_columns, columns, contacts, layers
    )
    network.aliases = Aliases(listing.aliases)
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
        int(is_loop.sum()),
        (*warnings, *notes),
        warnings=tuple(warnings),
        guesses=tuple(guesses),
        layers=network.layer_names,
    )
    return network


def _dropped_zeros(listing: Listing, options: ReadOptions, notes: list[str]) -> Flags:
    weight = weight_column(listing.edge_columns)
    if options.zeros != "drop" or weight is None:
        return np.zeros(len(listing.ends), dtype=np.bool_)
    zeros: Flags = as_floats(listing.edge_columns[weight]) == 0
    notes.append(f"Dropped {counted(int(zeros.sum()), 'row')} of {weight} 0. Their nodes stay.")
    return zeros


def _contacts(
    times: Times, rows: Ints, edge_of: Ints, listed: int, steps: Steps, row_bits: Ints | None
) -> Contacts:
    """``rows`` are those of the listing that are left, and one that acts both ways stands twice."""
    copies = np.full((2, listed), -1)
    is_second = np.maximum.accumulate(np.diff(rows, prepend=-1) <= 0)
    copies[is_second.astype(np.int64), rows] = edge_of
    edges = copies[:, times.rows]
    spells = np.nonzero(edges >= 0)[1]
    lasting = times.lasting and replace(
        times.lasting, until=times.lasting.until[spells], most=_CONTACTS_A_ROW * steps.limits.edges
    )
    bits = None if row_bits is None else row_bits[times.rows[spells]]
    cutting = steps.length, times.dated, lasting, steps.start_time
    return Contacts.cut(edges[edges >= 0], times.begin[spells], *cutting, layer_bits=bits)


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
        network.layers,
    )
    grown.aliases = replace(network.aliases, node_columns=table.former_names)
    if report := network.report:
        notes = [f"The node table was joined by its column {shown(table.key)}.", *table.notes]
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
            notes=(*report.notes, *map(str, table.guesses), " ".join(notes)),
            warnings=(*report.warnings, *map(str, table.guesses)),
            guesses=(*report.guesses, *table.guesses),
            node_table_fits=not (added or absent),
        )
    return grown
