"""Tables, matrices and graphs with repeats, in memory. They are listed and merged as a file is."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Protocol, runtime_checkable

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from dmpviz.base.checks import counted, shown
from dmpviz.base.errors import AmbiguityError, InputError
from dmpviz.networks.convert import columns_of
from dmpviz.networks.network import Column, Columns
from dmpviz.reading.formats.entries import filled_entries, from_square, from_two_modes
from dmpviz.reading.group_table import read_groups
from dmpviz.reading.labels import with_twins_settled
from dmpviz.reading.listing import Listing, finished
from dmpviz.reading.options import ON_EDGES, Reading, ReadOptions
from dmpviz.reading.roles.blanks import Mentions, blanks_question
from dmpviz.reading.roles.ends import find_ends
from dmpviz.reading.roles.header import SAMPLE_ROWS, named_ends
from dmpviz.reading.roles.pairs import on_nodes, pairs_of, personal_columns
from dmpviz.reading.roles.survey import find_survey
from dmpviz.reading.tables.frames import as_labels, frame_table, with_index_as_columns
from dmpviz.reading.tables.grid import texts
from dmpviz.reading.tables.numbers import as_column

_EDGE_LIST_WIDTH = 4


@runtime_checkable
class IGraph(Protocol):
    """What is used of igraph's Graph, which is never imported."""

    vs: Any
    es: Any

    def vcount(self) -> int: ...
    def get_edgelist(self) -> list[tuple[int, int]]: ...
    def is_directed(self) -> bool: ...


def list_object(source: Any, reading: Reading) -> Listing | None:
    """None for what is no such object."""
    if isinstance(source, pd.DataFrame) and reading.options.groups:
        people = with_index_as_columns(source).dropna(how="all")
        table, rows = frame_table(people), list(people.index)
        found = read_groups(table, reading, lambda at: _as_values(people.iloc[:, at]), rows)
        return finished(found, reading)
    reading.options.refuse_others(ON_EDGES, "a list of edges")
    if isinstance(source, pd.DataFrame):
        listing = _from_frame(source, reading)
    elif isinstance(source, np.ndarray) or sparse.issparse(source):
        listing = _from_matrix(source, reading)
    elif isinstance(source, nx.MultiGraph):
        listing = _from_multigraph(source)
    elif isinstance(source, IGraph):
        listing = _from_igraph(source, reading)
    else:
        return None
    if loops := int((listing.ends[:, 0] == listing.ends[:, 1]).sum()):
        reading.assumptions.append(
            f"Ignored {counted(loops, 'self-loop')}: a node does not act on itself."
        )
    return finished(listing, reading)


def _from_matrix(matrix: Any, reading: Reading) -> Listing:
    kind = reading.options.format
    if (
        (kind == "edges" or reading.options.ends)
        and isinstance(matrix, np.ndarray)
        and matrix.ndim == 2
    ):
        return _from_edges(pd.DataFrame(matrix), reading)
    if kind == "two-mode":
        return from_two_modes(*filled_entries(matrix, reading), matrix.shape, reading)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"An adjacency matrix must be square, not of shape {matrix.shape}. If it is something "
            "else, give format='edges' or format='two-mode'."
        )
    return from_square("Matrix", matrix, range(matrix.shape[0]), reading)


def _from_frame(frame: pd.DataFrame, reading: Reading) -> Listing:
    if frame.empty:
        raise InputError("The DataFrame is empty. A network needs at least one node.")
    if _needs_its_index(frame, reading.options):
        return _from_edges(with_index_as_columns(frame), reading, frame.shape[1])
    kind = reading.options.format or ("edges" if reading.options.ends else _kind_of(frame))
    if kind == "edges":
        return _from_edges(frame, reading)
    down, across = list(map(str, frame.index)), list(map(str, frame.columns))
    try:
        entries = frame.to_numpy(dtype=np.float64, na_value=0.0)
    except (TypeError, ValueError) as error:
        raise InputError(f"A matrix's entries must be numbers: {error}.") from None
    if kind == "two-mode":
        return from_two_modes(*filled_entries(entries, reading), frame.shape, reading, down, across)
    labels = list(frame.columns if _is_numbered(frame.index) else frame.index)
    if not (_is_numbered(frame.index) or _is_numbered(frame.columns)) or set(down) == set(across):
        if stray := sorted(set(down) ^ set(across)):
            raise InputError(
                "An adjacency DataFrame needs the same labels down and across, and "
                f"{shown(stray[0])} is on one side only."
            )
        labels, place = list(frame.index), {label: at for at, label in enumerate(across)}
        entries = entries[:, [place[label] for label in down]]
    if not len(set(down)) == len(set(across)) == len(down) == len(across):
        raise InputError("An adjacency DataFrame must be square, and have each label once.")
    return from_square("Adjacency DataFrame", entries, labels, reading)


def _is_numbered(axis: pd.Index) -> bool:
    return isinstance(axis, pd.RangeIndex) and axis.equals(pd.RangeIndex(len(axis)))


def _kind_of(frame: pd.DataFrame) -> str:
    if not all(map(pd.api.types.is_numeric_dtype, frame.dtypes)):
        return "edges"
    is_square, down = frame.shape[0] == frame.shape[1], set(map(str, frame.index))
    is_shared = len(down & set(map(str, frame.columns))) > max(frame.shape) / 2
    if is_shared and not _is_numbered(frame.index):
        return "matrix"
    if is_square and is_shared:
        entries = frame.to_numpy(dtype=np.float64, na_value=0.0)
        ends = entries[:, :2]
        may_be_edges = 1 < len(frame) <= _EDGE_LIST_WIDTH and (ends == ends.round()).all()
        if not may_be_edges or (ends[:, 0] == ends[:, 1]).any() or not entries.diagonal().any():
            return "matrix"
        choices = {"A list of edges": "edges", "An adjacency matrix": "matrix"}
        raise AmbiguityError("Is this DataFrame a matrix or a list of edges?", "format", choices)
    has_names = not pd.api.types.is_numeric_dtype(frame.index.dtype)
    if frame.shape[1] > 2 and (frame.fillna(0) == 0).to_numpy().mean() > 0.4:
        choices = {"An adjacency matrix": "matrix"} if is_square and not has_names else {}
        choices |= {"Two kinds of node": "two-mode", "A list of edges": "edges"}
        table = frame_table(frame[:SAMPLE_ROWS])
        if not (named_ends(table.names) or find_survey(table.names, table.body)):
            raise AmbiguityError("Much of this DataFrame is 0. What is it?", "format", choices)
    return "edges"


def _from_edges(frame: pd.DataFrame, reading: Reading, own_width: int | None = None) -> Listing:
    """Any columns after the first ``own_width`` were its index."""
    if frame.shape[1] < 2:
        raise InputError("A DataFrame of edges needs a column for each of the two ends.")
    table = frame_table(frame, 1 + len(frame) // SAMPLE_ROWS)
    names, has_header = list(table.names), table.has_header
    series = [frame.iloc[:, at] for at in range(len(names))]
    # Its rows are all of one length, so they are never an adjacency list.
    as_edges = replace(reading, options=replace(reading.options, format="edges"))
    levels = range(len(names) if own_width is None else own_width, len(names))
    ends = find_ends(table, as_edges, levels=levels)
    sides = [as_labels([series[at] for at in columns]) for columns in ends.label_columns]
    try:
        codes, labels = pd.factorize(np.column_stack(sides).ravel())
    except TypeError as error:
        raise InputError(f"A node's label must be hashable: {error}.") from None

    def lacks(row: int, _: int) -> AmbiguityError:
        return blanks_question(f"The row {shown(frame.index[row])} lacks an end.", None)

    mentions = Mentions(codes.reshape(len(frame), -1), texts(map(str, labels)), lacks)
    pairs, people = pairs_of(mentions, ends, reading)
    others = [at for at in range(len(names)) if at not in ends.columns]
    if not has_header and others[:1] == [2] and pd.api.types.is_numeric_dtype(series[2]):
        names[2] = "weight"
    positions = {names[at]: at for at in others}
    of_people = {
        name: on_nodes(_as_values(series[positions.pop(name)]), people, len(pairs.labels))
        for name in personal_columns(list(positions), people, reading)
    }
    listing = Listing(
        "DataFrame of edges",
        list(labels[pairs.labels]),
        pairs.ends,
        np.ones(len(pairs.ends), dtype=np.bool_) if ends.each else None,
        {name: _as_values(series[at].iloc[pairs.rows]) for name, at in positions.items()},
        of_people,
        end_names=ends.in_words(names),
        positions=positions,
        has_header=has_header,
    )
    return with_twins_settled(listing, reading)


def _needs_its_index(frame: pd.DataFrame, options: ReadOptions) -> bool:
    """Whether the index may hold an end, as after a ``groupby``, or a column that is asked for."""
    levels = [str(name) for name in frame.index.names if name is not None]
    columns = list(map(str, frame.columns))
    if options.format not in (None, "edges") or not (levels or frame.index.nlevels > 1):
        return False
    told = [options.time, options.until, options.layers]
    told += [part for end in options.ends or () for part in np.atleast_1d(end).tolist()]
    if set(levels) & set(told) - set(columns):
        return True
    if options.ends or named_ends(columns):
        return False
    if named_ends([*columns, *levels]) or len(columns) < 2:
        return True
    return len(levels) > 1 and set(map(str, frame.index[:100])).isdisjoint(columns)


def _as_values(column: pd.Series) -> Column:
    if pd.api.types.is_timedelta64_dtype(column):
        column = column.dt.total_seconds()
    if pd.api.types.is_numeric_dtype(column):
        return np.asarray(column.to_numpy(dtype=np.float64, na_value=np.nan))
    if pd.api.types.is_datetime64_any_dtype(column):
        column = column.astype(str).where(column.notna())
    return as_column(as_labels([column]), range(len(column)), len(column))


def _from_multigraph(graph: nx.MultiGraph) -> Listing:
    index = {label: at for at, label in enumerate(graph)}
    rows = list(graph.edges(data=True))
    return _from_graph(
        "Multigraph",
        list(graph),
        [(index[u], index[v]) for u, v, _ in rows],
        graph.is_directed(),
        columns_of([data for _, _, data in rows]),
        columns_of([data for _, data in graph.nodes(data=True)]),
    )


def _from_igraph(graph: IGraph, reading: Reading) -> Listing:
    of_edges, of_nodes = (
        {name: each[name] for name in each.attributes()} for each in (graph.es, graph.vs)
    )
    labels: Sequence[Hashable] = range(graph.vcount())
    if "name" in of_nodes and len(set(of_nodes["name"]) - {None}) == len(labels):
        labels = of_nodes.pop("name")
    elif "name" in of_nodes:
        reading.assumptions.append(
            "Some nodes share a name or have none, so all go by their index."
        )
    return _from_graph(
        "igraph Graph", labels, graph.get_edgelist(), graph.is_directed(), of_edges, of_nodes
    )


def _from_graph(
    title: str,
    labels: Sequence[Hashable],
    pairs: list[tuple[int, int]],
    directed: bool,
    of_edges: Columns,
    of_nodes: Columns,
) -> Listing:
    def typed(columns: Mapping[str, Any], size: int) -> Columns:
        return {str(name): as_column(values, range(size), size) for name, values in columns.items()}

    ends, one_way = np.array(pairs, dtype=np.int64).reshape(-1, 2), np.full(len(pairs), directed)
    return Listing(
        title, labels, ends, one_way, typed(of_edges, len(ends)), typed(of_nodes, len(labels))
    )
