"""What the first release took for ends, times and a node table's key.

Its scenario files and sweep journals do not record that, so it is worked out here. It is only ever
compared with today's reading. Where that release asked, the answer is in the file's options.
"""

from itertools import combinations

import pyarrow.compute as pc

from dmpviz.reading.listing import Listing
from dmpviz.reading.roles.candidates import ARROW, DATE
from dmpviz.reading.roles.header import SAMPLE_ROWS, TIME, WEIGHT, named_ends
from dmpviz.reading.roles.key import KEY
from dmpviz.reading.tables.grid import Texts, flags, matches
from dmpviz.reading.tables.locate import Table, is_row_numbers, simplified
from dmpviz.reading.tables.numbers import NUMERIC

_FRACTION_OR_EMPTY = r"^(-?\d*[.,]\d+([eE].*)?|)$"


def former_ends(table: Table) -> tuple[int, int]:
    named = named_ends(table.names, by_roles=False) if table.has_header else None
    if named:
        is_vague = simplified(table.names[named[0]]) in ("start", "from", "von") and min(named) > 1
        if not (
            is_vague and matches(table.body.column(named[0])[:100], f"{NUMERIC}|{DATE}|:").all()
        ):
            return named
    if len(table.names) == 2:
        return 0, 1
    sample = table.body.select(slice(None, None, 1 + len(table.body) // SAMPLE_ROWS))
    cells = {}
    for at, name in enumerate(map(simplified, table.names[:12])):
        column = sample.column(at)
        if not (
            WEIGHT.fullmatch(name)
            or TIME.fullmatch(name)
            or matches(column, ARROW).all()
            or (table.has_header and name == "column1" and is_row_numbers(table, at))
            or matches(column, f"{_FRACTION_OR_EMPTY}|{DATE}").mean() > 0.5
        ):
            cells[at] = column
    if len(cells) == 2:
        return min(cells), max(cells)
    worded = [at for at, column in cells.items() if not matches(column, NUMERIC).all()]
    if len(worded) < 2 or sum(at < worded[0] for at in cells) > 1:
        return 0, 1
    labels = {at: set(cells[at].to_pylist()) - {""} for at in worded}
    shared = [(a, b) for a, b in combinations(worded, 2) if labels[a] & labels[b]]
    if shared:
        return max(shared, key=lambda pair: len(labels[pair[0]] | labels[pair[1]]))
    return worded[0], next((at for at in worded[1:] if len(labels[at]) > 1), worded[1])


def former_key(table: Table, labels: Texts) -> int:
    columns = map(table.body.column, range(len(table.names)))
    found = [int(flags(pc.is_in(pc.unique(column), labels)).sum()) for column in columns]
    is_numbered = table.has_header and table.names[0] == "column 1" and is_row_numbers(table, 0)
    if is_numbered and max(found[1:], default=0) >= found[0]:
        found[0] = 0
    named = [
        at for at, name in enumerate(table.names) if found[at] and KEY.fullmatch(simplified(name))
    ]
    return max(named or range(len(found)), key=found.__getitem__)


def former_time(listing: Listing) -> str | None:
    named = [name for name in listing.edge_columns if TIME.fullmatch(simplified(name))]
    is_clear = len(named) == 1 or list(map(simplified, named)) == ["date", "time"]
    return named[0] if is_clear else None
