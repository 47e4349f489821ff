"""Rows that lack an end: its cell is empty, or holds a stand-in such as −1."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dmpviz.base.arrays import Flags
from dmpviz.base.checks import counted
from dmpviz.base.errors import AmbiguityError, InputError
from dmpviz.reading.options import Reading
from dmpviz.reading.roles.ends import Ends
from dmpviz.reading.tables.grid import Texts, flags, matches, texts
from dmpviz.reading.tables.locate import Table

_MOST_STAND_INS = 3


def find_blanks(table: Table, ends: Ends, reading: Reading) -> Flags:
    """(rows, 2): which ends are not there. It asks what to do about them, unless that was said."""
    body, told = table.body, reading.options.blanks
    cells = {at: body.column(at) for at in (*ends[0], *ends[1])}
    empty = {at: flags(pc.equal(column, "")) for at, column in cells.items()}
    if told in (None, "keep") and (lacking := np.any(list(empty.values()), axis=0)).any():
        row = int(lacking.argmax())
        name = next(table.names[at] for at in empty if empty[at][row])
        raise blanks_question(f"this edge lacks an end: {name} is empty.", int(body.lines[row]))
    blank = np.column_stack([np.any([empty[at] for at in end], axis=0) for end in ends])
    if told == "keep" or len(cells) > 2:
        return blank
    if not (stand_ins := _stand_ins(*cells.values())):
        return blank
    nobody = np.column_stack([flags(pc.is_in(c, texts(stand_ins))) for c in cells.values()])
    if told is not None:
        return np.asarray(blank | nobody)
    rows = np.flatnonzero(nobody.any(axis=1))
    cause = f"{' or '.join(stand_ins)} often stands for nobody, and is an end in "
    cause += f"{counted(len(rows), 'row')}."
    if len(table.names) > 2:
        raise blanks_question(cause, int(body.lines[rows[0]]), may_be_nodes=True)
    reading.guess(f"{cause} It is a node here.", "blanks", "keep", "skip")
    return blank


def blanks_question(cause: str, line: int | None, may_be_nodes: bool = False) -> AmbiguityError:
    choices = {"Pass over such rows": "skip", "Keep their other end, as a node": "nodes"}
    choices |= {"It is a node like any other": "keep"} if may_be_nodes else {}
    return AmbiguityError(f"{cause} What is to become of such rows?", "blanks", choices, line)


def note_blanks(blank: Flags, reading: Reading) -> Flags:
    """Says in the report what is passed over, and gives the rows that are left."""
    whole: Flags = ~(blank[:, 0] | blank[:, 1])
    if not whole.any():
        raise InputError("No row has both ends of an edge.")
    if passed := len(whole) - int(whole.sum()):
        kept = " Their other ends are nodes." * (reading.options.blanks == "nodes")
        reading.notes.append(f"Passed over {counted(passed, 'row')} without an end.{kept}")
    return whole


def _stand_ins(tail: Texts, head: Texts) -> list[str]:
    """A database's mark for nothing, or a few negative numbers among many that are not."""
    odd = pa.concat_arrays(
        [c.filter(pc.or_(pc.starts_with(c, "-"), pc.equal(c, "\\N"))) for c in (tail, head)]
    ).unique()
    if not 0 < len(odd) <= _MOST_STAND_INS or not matches(odd, r"^(-[129]9*|\\N)$").all():
        return []
    others = len(pa.concat_arrays([tail, head]).unique()) - len(odd)
    both_sides = all(flags(pc.is_in(odd, column)).any() for column in (tail, head))
    return sorted(odd.to_pylist()) if others > len(odd) and not (both_sides and others < 10) else []
