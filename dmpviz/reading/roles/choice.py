"""Giving a role to one column of a table: it is stated, guessed or unclear."""

import re
from collections.abc import Sequence

from dmpviz.base.checks import shown
from dmpviz.base.errors import AmbiguityError, InputError
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.locate import Table, simplified

MOST_CHOICES = 15


def choose_column(
    table: Table,
    reading: Reading,
    argument: str,
    what: str,
    names: re.Pattern[str] | None = None,
    likely: Sequence[int] = (),
    has_lead: bool = False,
) -> int:
    """The column that holds ``what``, such as "the states". The option ``argument`` states it.

    So does a header whose simplified name alone matches ``names``. Otherwise it is among
    ``likely``: all columns that could serve, the best first. A single one is the only reading
    there is. Of several, the first is a guess if it ``has_lead``, and if not, we ask.
    """
    if (told := told_column(table, reading, argument)) is not None:
        return told
    taken = {at for columns in reading.roles.values() for at in columns}
    free = [at for at in range(len(table.names)) if at not in taken]
    named = [at for at in free if names and names.fullmatch(simplified(table.names[at]))]
    likely = [at for at in likely if at in free]
    if named:  # other columns never stand in for one that the header names
        likely = [at for at in likely if at in named] or named
    if getattr(reading.options, argument) == "":
        raise column_question(table, argument, what, [*likely, *free])
    if not free:
        raise InputError(f"No column is left for {what}. The table has: {table.listed}.")
    if not likely or (len(likely) > 1 and not has_lead):
        raise column_question(table, argument, what, [*likely, *free])
    if len(likely) > 1:
        best, other = (table.names[at] for at in likely[:2])
        reading.guess(f"{what.capitalize()} are in {shown(best)}.", argument, best, other)
    reading.roles[argument] = (likely[0],)
    return likely[0]


def told_column(table: Table, reading: Reading, argument: str) -> int | None:
    """The one that the option states. An empty name says that no column has the role."""
    if (told := getattr(reading.options, argument)) in (None, ""):
        return None
    column = table.position(told, argument)
    for role, columns in reading.roles.items():
        if column in columns and role != argument:
            raise InputError(f"The column {shown(told)} cannot be both {role} and {argument}.")
    reading.roles[argument] = (column,)
    return column


def column_question(
    table: Table, argument: str, what: str, columns: Sequence[int]
) -> AmbiguityError:
    names = [table.names[at] for at in dict.fromkeys(columns)][:MOST_CHOICES]
    return AmbiguityError(f"Which column holds {what}?", argument, {name: name for name in names})
