"""A table with a row for each person, whose columns name their household, class or workplace."""

import re
from collections.abc import Callable, Hashable, Sequence

import pyarrow.compute as pc

from dmpviz.base.checks import shown
from dmpviz.base.errors import InputError
from dmpviz.networks.layers import cliques
from dmpviz.networks.network import Column
from dmpviz.reading.listing import Listing
from dmpviz.reading.node_table import row_labels
from dmpviz.reading.options import Reading
from dmpviz.reading.roles.choice import told_column
from dmpviz.reading.tables.grid import matches
from dmpviz.reading.tables.locate import Table, simplified
from dmpviz.reading.tables.numbers import NUMERIC, is_missing

PERSON = re.compile(r"(node|person|member|individual|participant|student|p)?(id|label|name)?|who")


def read_groups(
    table: Table,
    reading: Reading,
    values_of: Callable[[int], Column],
    row_names: Sequence[Hashable] | None = None,
) -> Listing:
    """Each of the option's ``groups`` is a layer of cliques. ``row_names`` are a DataFrame's."""
    reading.options.refuse_others(["groups", "key"], "a table of groups")
    columns = tuple(table.position(name, "groups") for name in reading.options.groups or ())
    reading.roles["groups"] = columns
    if (key := _key(table, reading)) is None:
        labels: Sequence[Hashable] = row_names or list(map(str, range(len(table.body))))
        reading.notes.append("No column names the people, so they go by their rows.")
    else:
        words = table.body.column(key).to_pylist()
        labels = row_labels(table, words, words, reading)[1]
        if row_names is not None:  # a DataFrame's labels keep their type
            labels = list(map(_whole_if_it_can_be, values_of(key)))
    if len(set(labels)) < len(labels):
        raise InputError("Two rows have the same name. Give key, the column that tells them apart.")
    cells = {table.names[at]: table.body.column(at) for at in columns}
    groups = {name: pc.if_else(is_missing(c), "", c).to_pylist() for name, c in cells.items()}
    edges, layers = cliques(groups, reading.limits.edges)
    of_people = {name: values_of(at) for at, name in enumerate(table.names) if at != key}
    return Listing(
        "Table of groups",
        labels,
        edges,
        node_columns=of_people,
        layers=(layers.names, layers.bits),
        has_header=table.has_header,
    )


def _key(table: Table, reading: Reading) -> int | None:
    """An empty name says that there is none."""
    if reading.options.key is not None:
        return told_column(table, reading, "key")
    free = [at for at in range(len(table.names)) if at not in reading.roles["groups"]]
    named = [at for at in free if PERSON.fullmatch(simplified(table.names[at]))]
    distinct = [at for at in free if len(pc.unique(table.body.column(at))) == len(table.body)]
    if not (likely := [at for at in named if at in distinct] or named or distinct):
        return None
    key, *others = likely
    if others or not (named or (key == 0 and not matches(table.body.column(0), NUMERIC).all())):
        name, other = table.names[key], table.names[others[0]] if others else ""
        reading.guess(f"The people are named in {shown(name)}.", "key", name, other)
    reading.roles["key"] = (key,)
    return key


def _whole_if_it_can_be(value: Hashable) -> Hashable:
    return int(value) if isinstance(value, float) and value.is_integer() else value
