"""Columns of text as numbers, in the spellings that spreadsheets use."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dmpviz.base.arrays import Flags, Floats
from dmpviz.base.checks import is_number, shown
from dmpviz.base.errors import AmbiguityError
from dmpviz.networks.network import Column
from dmpviz.reading.options import DECIMALS
from dmpviz.reading.tables.grid import Texts, flags, matches

PLAIN = r"^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$"
# Anything that `to_numbers` might read, for telling numbers from names.
NUMERIC = r"^[-+−]?[.,]?[0-9]([0-9.,]|['’ \xa0\x{202f}][0-9]{3})*([eE][-+]?[0-9]+)?\s?%?$"
# What R, databases and spreadsheets write where there is no value.
NOTHING_MARKS: tuple[str, ...] = (
    "\\N",
    "NA",
    "N/A",
    "#N/A",
    "<NA>",
    "NULL",
    "null",
    "NaN",
    "nan",
    "None",
)
NOTHING_MARKS += ("n/a", "none", "unknown", "Unknown", "?", "-", ".")
_MISSING = r"(?i)^(|na|n/a|#n/a|nan|null|none|-|\?|\\N)$"
_COMMA_LAST, _POINT_LAST = r",[0-9]*([eE].*)?$", r"\.[0-9]*([eE].*)?$"


def is_missing(values: Texts) -> Flags:
    return matches(values, _MISSING)


def runs_in_order(numbers: Floats) -> bool:
    """They rise, but for a rare step back such as where two files were joined."""
    steps = np.diff(numbers[np.isfinite(numbers)])
    return bool((steps > 0).sum() > 30 * (steps < 0).sum())


def to_numbers(values: Texts, decimal: str | None, separator: str = "") -> Floats:
    """NaN where a value is no number."""
    scale: Floats | float = 1.0
    plain = matches(values, PLAIN)
    if decimal == "," or not plain.all():
        values = pc.if_else(matches(values, NUMERIC), values, "")
        scale = np.where(flags(pc.ends_with(values, "%")), 100.0, 1.0)
        values = pc.replace_substring_regex(values, r"[%'’\s\xa0\x{202f}]", "")
        values = pc.replace_substring(values, "−", "-")
        mark = decimal or _decimal_mark(values, separator)
        grouping = r"\." if mark == "," else ","
        grouped = matches(values, rf"^[-+]?[1-9][0-9]{{0,2}}({grouping}[0-9]{{3}})+([{mark}]|$)")
        values = pc.if_else(grouped, pc.replace_substring_regex(values, grouping, ""), values)
        if mark == ",":
            values = pc.replace_substring(values, ",", ".")
        plain = matches(values, PLAIN)
    numbers = pc.if_else(plain, values, "nan").cast(pa.float64())
    return np.asarray(numbers.to_numpy(zero_copy_only=False) / scale)


def _decimal_mark(values: Texts, separator: str) -> str:
    either = matches(values, r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")  # 1,234 could be both
    grouped_by_commas = matches(values, r",[0-9]{3},|,.*\.")
    commas = matches(values, _COMMA_LAST) & ~grouped_by_commas
    points = matches(values, _POINT_LAST) & ~matches(values, r"\..*\.")
    if (commas & ~either).any() or matches(values, r"^[0-9]{1,3}(\.[0-9]{3}){2,}$").any():
        return ","
    if not commas.any() or (points & ~either).any() or grouped_by_commas.any():
        return "."
    if separator == ";":  # spreadsheets turn to semicolons when the comma is their decimal mark
        return ","
    example = values[int(commas.argmax())].as_py()
    choices = {title: mark for mark, title in DECIMALS.items()}
    question = f"The value {shown(example)} can be read in two ways. What is the decimal mark?"
    raise AmbiguityError(question, "decimal", choices)


def typed(values: Texts, decimal: str | None, separator: str) -> Column:
    """Floats if all values are numbers. Otherwise a stray word stays, for an error to quote."""
    numbers = to_numbers(values, decimal, separator)
    unread = np.isnan(numbers)
    if not unread.any() or not (words := unread & ~is_missing(values)).any():
        return numbers
    if words.sum() > (~unread).sum():
        return _as_objects(values)
    mixed = np.where(words, _as_objects(values), numbers)
    mixed[unread & ~words] = None
    return mixed


def _as_objects(values: Texts) -> Column:
    """Equal texts share one object."""
    coded = values.dictionary_encode()
    distinct = np.array([text or None for text in coded.dictionary.to_pylist()], dtype=object)
    return np.asarray(distinct[coded.indices.to_numpy()])


def as_column(values: Sequence[Any], rows: Sequence[int], size: int) -> Column:
    """A column of ``size`` entries, with these values in these rows and the rest missing."""
    kinds = set(map(type, values))
    if kinds <= {int, float} or all(value is None or is_number(value) for value in values):
        numbers = np.full(size, np.nan)
        try:
            numbers[rows] = np.array(values, dtype=np.float64)
        except OverflowError:
            pass
        else:
            return numbers
    objects = np.full(size, None)
    objects[rows] = np.fromiter(values, dtype=object, count=len(values))
    return objects
