"""Surveys, in which each row has a person and then the people that they named."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from dmpviz.base.checks import shown
from dmpviz.reading.options import Reading
from dmpviz.reading.roles.candidates import filled, refers
from dmpviz.reading.tables.grid import Grid, Texts, flags, matches
from dmpviz.reading.tables.locate import Table, simplified
from dmpviz.reading.tables.numbers import NUMERIC, is_missing

_ROWS, _COLUMNS = 5000, 60
_NOMINEE = re.compile(r".*(friend|nomin|alter|choice|contact|partner|peer|neighbou?r).*")


def find_survey(names: Sequence[str], body: Grid) -> tuple[int, tuple[int, ...]] | None:
    """The column of the people who were asked, and those of their answers."""
    if len(names) < 3 or len(body) < 3:
        return None
    first, width = body.select(slice(_ROWS)), min(len(names), _COLUMNS)
    for key in range(3):
        if len(pc.unique(first.column(key))) < len(first):
            continue
        people = body.column(key)
        naming = {
            at: column
            for at in range(width)
            if at != key and _names_people(column := first.column(at), people)
        }
        for group in (*_series({at: names[at] for at in naming}), tuple(naming)):
            if len(group) > 1 and _are_answers([naming[at] for at in group], names, group):
                # A last answer that nobody gave still belongs to the series.
                empty = [at for at in range(width) if not len(filled(first.column(at)))]
                runs = _series({at: names[at] for at in sorted([*group, *empty])})
                return key, next((run for run in runs if set(group) <= set(run)), group)
    return None


def _names_people(column: Texts, people: Texts) -> bool:
    if len(people) == len(column):
        return refers(column, people)
    return len(named := filled(column)) > 0 and flags(pc.is_in(named, people)).mean() > 0.6


def _series(names: dict[int, str]) -> list[tuple[int, ...]]:
    """Columns whose names differ only in a number, the longest run first."""
    stems = defaultdict(list)
    for at, name in names.items():
        if (stem := re.sub(r"\d+", "#", simplified(name))) not in (simplified(name), "column#"):
            stems[stem].append(at)
    return sorted((tuple(run) for run in stems.values() if len(run) > 1), key=len, reverse=True)


def _are_answers(columns: list[Texts], names: Sequence[str], group: tuple[int, ...]) -> bool:
    """Nobody names a person twice, and those with fewer friends leave the last columns empty."""
    gaps = np.array([is_missing(column) for column in columns])
    twice = flags(pc.equal(columns[0], columns[1])) & ~gaps[0]
    if twice.mean() > 0.05:
        return False
    if _series({at: names[at] for at in group}) == [group]:
        is_said = _NOMINEE.fullmatch(simplified(names[group[0]]))
        return bool(is_said or len(group) > 2 or gaps[1].sum() > gaps[0].sum())
    is_packed = (gaps[1:] >= gaps[:-1]).all()
    return bool(is_packed and gaps[0].sum() < gaps[-1].sum() and gaps[1].any() and len(group) > 2)


def is_each_an_end(table: Table, one: int, several: tuple[int, ...], reading: Reading) -> bool:
    """Whether columns that stand against one are answers, or else the parts of a label."""
    if reading.options.several is not None:
        return reading.options.several == "each"
    people = table.body.column(one)
    answers = [known for at in several if len(known := filled(table.body.column(at)))]
    is_shared = bool(answers) and all(flags(pc.is_in(each, people)).any() for each in answers)
    if _series({at: table.names[at] for at in several}) == [tuple(several)]:
        return True
    if not any(flags(pc.is_in(each, people)).any() for each in answers):
        return False
    if is_shared and not matches(people, NUMERIC).all():  # numbers can agree by chance
        return True
    listed = ", ".join(shown(table.names[at]) for at in several)
    if is_shared and len(pc.unique(people)) == len(people):
        reading.guess(f"Each of {listed} names a node.", "several", "each", "joined")
        return True
    reading.guess(f"Together, {listed} make one label.", "several", "joined", "each")
    return False
