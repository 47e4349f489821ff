"""A file's nodes and edges as it lists them, with repeats and self-loops still in."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dmpviz.base.arrays import Flags, Ints
from dmpviz.base.checks import counted, shown
from dmpviz.base.errors import InputError, LineError
from dmpviz.base.guesses import Guess
from dmpviz.networks.contacts import Ending
from dmpviz.networks.network import Column, as_floats
from dmpviz.reading.options import MAX_COLUMNS, End, Reading
from dmpviz.reading.tables.locate import simplified
from dmpviz.reading.tables.numbers import as_column

NODE_TIMES = "The nodes' own times are not used: a node is there throughout."
_PROGRESS_EVERY = 50_000


@dataclass(frozen=True, eq=False)
class Timeline:
    """The spells in which edges are there, where a format states them apart from its columns."""

    rows: Ints  # each spell's edge
    begin: Column  # missing where it has always been there
    end: Column  # missing where it stays
    ending: Ending = Ending.INCLUDED


@dataclass(frozen=True, eq=False)
class Listing:
    format: str  # in words
    labels: Sequence[Hashable]
    ends: Ints  # (rows, 2) indices into the labels
    one_way: Flags | None = None  # for each row; None if the file does not say
    edge_columns: Mapping[str, Column] = field(default_factory=dict)
    node_columns: Mapping[str, Column] = field(default_factory=dict)
    end_names: tuple[str, str] | None = None
    positions: Mapping[str, int] = field(default_factory=dict)  # of edge columns, in their table
    line_of: Callable[[int], int] | None = None  # of a row
    notes: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    guesses: tuple[Guess, ...] = ()
    revisions: tuple[str, ...] = ()
    timeline: Timeline | None = None
    aliases: Mapping[str, str] = field(default_factory=dict)  # other names of labels
    end_columns: tuple[End, End] | None = None  # as the option ``ends`` would give them
    several: str | None = None  # as that option would say, of one column against several
    has_header: bool | None = None  # of a table
    layers: tuple[tuple[str, ...], Ints] | None = None  # their names, and each row's as bits

    @property
    def is_directed(self) -> bool:
        return self.one_way is not None and bool(self.one_way.any())


def finished(listing: Listing, reading: Reading) -> Listing:
    """With all that was noted while it was read."""
    return replace(
        listing,
        notes=tuple(reading.notes),
        assumptions=tuple(reading.assumptions),
        guesses=tuple(reading.guesses),
        revisions=tuple(reading.revisions),
    )


def edge_column(listing: Listing, wanted: str | int | None, role: str) -> str | None:
    """The one of this name, or at this position in its table."""
    if wanted is None:
        return None
    names, spelled = list(listing.edge_columns), simplified(str(wanted))
    placed = [n for n, at in listing.positions.items() if spelled in (str(at), f"column{at + 1}")]
    named = [name for name in names if name == wanted]
    named += [name for name in names if simplified(name) == spelled]
    for name in placed if isinstance(wanted, int) else [*named, *placed]:
        return name
    known = ", ".join(map(shown, names)) or "none"
    raise InputError(f"Unknown {role} column {shown(wanted)}. The edges have: {known}.")


def with_default_weight(listing: Listing, reading: Reading) -> Listing:
    """For formats in which an edge that states no weight has the weight 1."""
    name = next((name for name in listing.edge_columns if name.lower() == "weight"), None)
    if name is None or np.asarray(listing.edge_columns[name]).dtype == object:
        return listing
    weights = as_floats(listing.edge_columns[name])
    if not (missing := int(np.isnan(weights).sum())):
        return listing
    note = f"No weight is stated for {counted(missing, 'edge')}, which in {listing.format} means 1."
    reading.notes.append(note)
    reading.revisions.append(note)
    filled = np.where(np.isnan(weights), 1.0, weights)
    return replace(listing, edge_columns={**listing.edge_columns, name: filled})


class Attributes:
    """Values that arrive a record at a time, and need not be on every record."""

    def __init__(self) -> None:
        self._found: dict[str, tuple[list[int], list[Any]]] = defaultdict(lambda: ([], []))

    def add(self, row: int, record: Mapping[str, Any]) -> None:
        for name, value in record.items():
            rows, values = self._found[name]
            rows.append(row)
            values.append(value)
        if len(self._found) > MAX_COLUMNS:
            raise InputError(f"The file has more than the limit of {MAX_COLUMNS} attributes.")

    def columns(self, size: int, reading: Reading) -> dict[str, Column]:
        reading.limits.check("cells", size * len(self._found))
        return {name: as_column(values, rows, size) for name, (rows, values) in self._found.items()}


class Collector:
    """Builds a `Listing` from formats that describe one node or edge at a time.

    A ``place`` is a position in the file. ``line_at`` turns it into a line number, and
    ``last_place`` is the file's end.
    """

    def __init__(
        self, reading: Reading, last_place: int, line_at: Callable[[int], int] | None = int
    ) -> None:
        self.reading, self.last_place, self.line_at = reading, last_place, line_at
        self._index: dict[str, int] = {}
        self._ends: list[str] = []
        self._places: list[int] = []
        self._one_way: list[bool | None] = []
        self._of_nodes, self._of_edges = Attributes(), Attributes()
        self._spells: list[tuple[int, object, object]] = []

    def refuse(self, place: int, cause: str) -> InputError:
        if self.line_at is None:
            return InputError(f"Entry {place + 1}: {cause}")
        return LineError(self.line_at(place), cause)

    def node(self, place: int, key: str | None, attributes: Mapping[str, Any]) -> None:
        if not key:
            raise self.refuse(place, "this node has no id.")
        if key in self._index:
            raise self.refuse(place, f"the node {shown(key)} is declared twice.")
        self._of_nodes.add(len(self._index), attributes)
        self._index[key] = len(self._index)
        self.reading.limits.check("nodes", len(self._index))

    def edge(
        self,
        place: int,
        tail: str | None,
        head: str | None,
        one_way: bool | None,
        attributes: Mapping[str, Any],
    ) -> None:
        """With ``one_way=None`` the edge follows the graph's default."""
        if not tail or not head:
            raise self.refuse(place, f"this edge has no {'target' if tail else 'source'}.")
        row = len(self._places)
        if attributes:
            self._of_edges.add(row, attributes)
        self._ends += tail, head
        self._places.append(place)
        self._one_way.append(one_way)
        if row % _PROGRESS_EVERY == 0:
            self.reading.limits.check("edges", row)
            self.reading.progress(0.7 * min(1, place / max(self.last_place, 1)))

    def spell(self, begin: object, end: object) -> None:
        """Of the edge that came last. None leaves a side open."""
        self._spells.append((len(self._places) - 1, begin, end))
        self.reading.limits.check("edges", len(self._spells))

    def listing(
        self, title: str, directed: bool | None, name: str | None = None, went_by_id: bool = False
    ) -> Listing:
        """The node attribute ``name`` gives the labels, if it tells all nodes apart.

        ``went_by_id`` says that the first release labelled such a file's nodes by their ids.
        """
        index = self._index or {key: i for i, key in enumerate(dict.fromkeys(self._ends))}
        ends = np.array([index.get(key, -1) for key in self._ends], dtype=np.int64)
        if (ends < 0).any():
            at = int(ends.argmin())
            cause = f"this edge ends at {shown(self._ends[at])}, which is not among the nodes."
            raise self.refuse(self._places[at // 2], cause)
        one_way = None
        if directed is not None or any(flag is not None for flag in self._one_way):
            stated = [directed if flag is None else flag for flag in self._one_way]
            one_way = np.array(stated, dtype=np.bool_)
        labels, columns = list(index), self._of_nodes.columns(len(index), self.reading)
        if name in columns:
            labels = self._named(labels, columns, str(name))
        aliases = {
            k: label for k, label in zip(index, labels, strict=True) if went_by_id and k != label
        }
        if aliases:
            self.reading.revisions.append(
                f"Nodes now go by their {name}, and are still found by their ids."
            )
        places, line_at = np.array(self._places, dtype=np.int64), self.line_at
        return Listing(
            title,
            labels,
            ends.reshape(-1, 2),
            one_way,
            self._of_edges.columns(len(places), self.reading),
            columns,
            line_of=None if line_at is None else lambda row: line_at(int(places[row])),
            timeline=self._timeline(),
            aliases=aliases,
        )

    def _timeline(self) -> Timeline | None:
        if not any(begin is not None or end is not None for _, begin, end in self._spells):
            return None
        timed = {row for row, _, _ in self._spells}
        if always := [(row, None, None) for row in range(len(self._places)) if row not in timed]:
            self.reading.notes.append(
                f"With no time stated, {counted(len(always), 'edge')} will be there throughout."
            )
        rows, *sides = zip(*self._spells, *always, strict=True)
        begin, end = (as_column(side, range(len(rows)), len(rows)) for side in sides)
        return Timeline(np.array(rows, dtype=np.int64), begin, end)

    def _named(self, keys: list[str], columns: dict[str, Column], name: str) -> list[str]:
        names = [
            key if value is None or value == "" else str(value)
            for key, value in zip(keys, columns[name], strict=True)
        ]
        if len(set(names)) < len(names):
            self.reading.notes.append(f"Some nodes share a {name}, so their ids are the labels.")
            return keys
        del columns[name]
        if names != keys:
            columns.setdefault("id", np.array(keys, dtype=object))
            self.reading.notes.append(f"Nodes go by their {name}; the id is kept as a column.")
        return names
