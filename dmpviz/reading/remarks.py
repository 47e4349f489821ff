"""What a file states about its edges that plays no part in the spread."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from dmpviz.base.checks import counted, shown
from dmpviz.base.guesses import Guess
from dmpviz.networks.network import Columns, as_floats, weight_column
from dmpviz.reading.options import ReadOptions
from dmpviz.reading.tables.locate import simplified

_RELATION = re.compile(r"(edge|tie|link)?(relation(ship)?|type|kind|layer|interaction)(type)?")


def guesses_on(columns: Columns, options: ReadOptions) -> Iterator[Guess]:
    """``columns`` have a value for each edge."""
    weight = weight_column(columns)
    if weight is not None and options.zeros is None:
        weights = as_floats(columns[weight])
        if zeros := int((weights == 0).sum()):
            choice = f"{zeros:,} of {len(weights):,} edges have {weight} 0, and still transmit."
            yield Guess(choice, "zeros", "keep", "drop")


def notes_on(columns: Columns) -> Iterator[str]:
    """``columns`` have a value for each row."""
    for name, values in columns.items():
        word = simplified(name)
        if name == weight_column(columns) or word in ("sign", "rating"):
            if negative := int((as_floats(values) < 0).sum()):
                yield (
                    f"The {name} is negative in {counted(negative, 'row')}. Signs are not used, "
                    "so those edges transmit like the others."
                )
        elif _RELATION.fullmatch(word):
            kinds = pd.Series(np.asarray(values)).dropna().astype(str).unique()
            if len(kinds) > 1:
                yield (
                    f"The column {shown(name)} names {len(kinds):,} relations, such as "
                    f"{shown(kinds[0])} and {shown(kinds[1])}. All of them transmit alike, "
                    "unless it is given as the layers."
                )
