"""Which column of a table names the nodes. The network's own labels show it."""

import re

import pyarrow.compute as pc

from dmpviz.base.checks import shown
from dmpviz.base.errors import LineError
from dmpviz.networks.network import Network
from dmpviz.reading.options import Reading
from dmpviz.reading.roles.choice import column_question, told_column
from dmpviz.reading.tables.grid import Texts, flags, texts
from dmpviz.reading.tables.locate import Table, is_row_numbers, simplified
from dmpviz.reading.tables.numbers import is_missing

KEY = re.compile(r"(node|vertex)?(id|label|name)?")
_RIVAL_SHARE = 0.5  # of the labels that the best column holds


def labels_of(network: Network) -> Texts:
    return texts([*map(str, network.nodes), *network.aliases.labels])


def choose_key(table: Table, reading: Reading, network: Network, once: bool = True) -> int:
    """With ``once``, a node has one row at most, so a column with repeats is no rival."""
    labels, told = labels_of(network), told_column(table, reading, "key")
    cells = [table.body.column(at) for at in range(len(table.names))]
    found = [int(flags(pc.is_in(pc.unique(column), labels)).sum()) for column in cells]
    if told is not None:
        if not found[told]:
            raise _no_labels(table, f"{shown(table.names[told])} holds none of", told)
        return told
    taken = {at for columns in reading.roles.values() for at in columns}
    holders = [at for at, count in enumerate(found) if count and at not in taken]
    if not holders:
        raise _no_labels(table, "no column holds", 0)
    named = [at for at, name in enumerate(table.names) if KEY.fullmatch(simplified(name))]
    if once:
        holders = [at for at in holders if at in named or _is_distinct(cells[at])] or holders
    # R's and pandas' row numbers match small labels by chance.
    is_numbered = table.has_header and table.names[0] == "column 1" and is_row_numbers(table, 0)
    holders.sort(key=lambda at: (-found[at], at not in named, is_numbered and at == 0))
    best = holders[0]
    # A header that names the key holds against a stray number, but not against a full set.
    if not (once and found[best] == len(network.nodes)):
        best = next((at for at in holders if at in named), best)
    if reading.options.key == "":
        raise column_question(table, "key", "the nodes", [best, *holders])
    others = [at for at in holders if not cells[at].equals(cells[best])]
    if best in named:
        rivals = [at for at in others if found[at] >= found[best] + (at not in named)]
    else:
        rivals = [*named, *(at for at in others if found[at] >= _RIVAL_SHARE * found[best])]
    if rivals:
        name, other = table.names[best], table.names[rivals[0]]
        choice = (
            f"The nodes are in {shown(name)}, which holds {found[best]:,} of the network's "
            f"{len(network.nodes):,} labels, where {shown(other)} holds {found[rivals[0]]:,}."
        )
        reading.guess(choice, "key", name, other if found[rivals[0]] else None)
    reading.roles["key"] = (best,)
    return best


def _is_distinct(cells: Texts) -> bool:
    cells = cells.filter(~is_missing(cells))
    return len(pc.unique(cells)) == len(cells)


def _no_labels(table: Table, subject: str, column: int) -> LineError:
    example = shown(table.body.column(column)[0].as_py())
    return LineError(table.body.lines[0], f"{subject} the network's labels; {example} is none.")
