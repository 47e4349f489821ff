"""Rows that lack an end: its cell is empty, or holds a mark for nobody, such as −1 or NA."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from dmpviz.base.arrays import Flags, Ints
from dmpviz.base.checks import counted
from dmpviz.base.errors import AmbiguityError, InputError
from dmpviz.reading.options import Reading
from dmpviz.reading.tables.grid import Texts, flags, matches, texts
from dmpviz.reading.tables.numbers import NOTHING_MARKS

_MOST_STAND_INS = 3
_NO_ANSWER = r"^(0|-\d+|99+)$"


@dataclass(frozen=True, eq=False)
class Mentions:
    """The cells of a table's ends, with a code for each label."""

    codes: Ints  # (rows, columns), and -1 where a cell is empty
    words: Texts  # of each code
    lacks: Callable[[int, int], AmbiguityError]  # the question on an empty cell, by row and column
    lines: Ints | None = None  # with these, a likely stand-in is asked about and not guessed


@dataclass(frozen=True, eq=False)
class Pairs:
    labels: Ints  # the codes of the nodes, in the order of their first mention
    ends: Ints  # (edges, 2) indices into those
    rows: Ints  # of the table, for each edge


def whole_pairs(mentions: Mentions, reading: Reading) -> Pairs:
    """Of two columns. It asks what to do about rows without an end, unless that was said."""
    codes, told = mentions.codes, reading.options.blanks
    blank = (codes < 0) | _among(mentions, reading.options.missing or ())
    if told in (None, "keep") and blank.any():
        raise mentions.lacks(*divmod(int(blank.argmax()), 2))
    if told != "keep" and reading.options.missing is None:
        blank |= _marked(mentions, bool(blank.any()), reading)
    whole = ~(blank[:, 0] | blank[:, 1])
    if not whole.any():
        raise InputError("No row has both ends of an edge.")
    if not (passed := len(whole) - int(whole.sum())):
        return _numbered(codes, codes[:0, 0], np.arange(len(codes)))
    kept = " Their other ends are nodes." * (told == "nodes")
    reading.notes.append(f"Passed over {counted(passed, 'row')} without an end.{kept}")
    alone = codes[~whole][~blank[~whole]] if told == "nodes" else codes[:0, 0]
    return _numbered(codes[whole], alone, np.flatnonzero(whole))


def survey_pairs(mentions: Mentions, reading: Reading) -> tuple[Pairs, Ints]:
    """Of a survey: its first column against each other one. Also gives each row's own node.

    A blank answer is usual there, and everyone who was asked is a node.
    """
    codes, marks = mentions.codes, reading.options.missing
    if marks is None and reading.options.blanks != "keep":
        marks = _survey_marks(mentions, reading)
    blank = (codes < 0) | _among(mentions, marks or ())
    if blank[:, 0].any() and reading.options.blanks in (None, "keep"):
        raise mentions.lacks(int(blank[:, 0].argmax()), 0)
    rows, places = np.nonzero(~blank[:, 1:] & ~blank[:, :1])
    if not len(rows):
        raise InputError("No row has both ends of an edge.")
    ends = np.column_stack([codes[rows, 0], codes[rows, places + 1]])
    people = codes[~blank[:, 0], 0]
    indices, labels = pd.factorize(np.append(people, ends))
    own = np.full(len(codes), -1)
    own[~blank[:, 0]] = indices[: len(people)]
    return Pairs(labels, indices[len(people) :].astype(np.int64).reshape(-1, 2), rows), own


def _survey_marks(mentions: Mentions, reading: Reading) -> tuple[str, ...]:
    """A mark that is no respondent stands for no answer. Codes such as 0 or 99 are a guess."""
    codes, words = mentions.codes, mentions.words
    answers = codes[:, 1:]
    strangers = np.setdiff1d(answers[answers >= 0], codes[:, 0])
    named = words.take(strangers)
    marks = tuple(word for word in named.to_pylist() if word in NOTHING_MARKS)
    coded = named.filter(matches(named, _NO_ANSWER)).to_pylist()
    if coded:
        listed = " or ".join(coded)
        choice = f"{listed} is no respondent, and stands for no answer."
        reading.guess(choice, "missing", (*marks, *coded), marks)
    return (*marks, *coded)


def _numbered(codes: Ints, alone: Ints, rows: Ints) -> Pairs:
    indices, labels = pd.factorize(np.append(codes.ravel(), alone))
    return Pairs(labels, indices[: codes.size].astype(np.int64).reshape(-1, 2), rows)


def _among(mentions: Mentions, marks: tuple[str, ...] | list[str]) -> Flags:
    if not marks:
        return np.zeros(mentions.codes.shape, dtype=np.bool_)
    is_mark = np.append(flags(pc.is_in(mentions.words, texts(marks))), False)
    return np.asarray(is_mark[mentions.codes])


def _marked(mentions: Mentions, has_blanks: bool, reading: Reading) -> Flags:
    """The cells whose mark counts as blank. One that stays a node is a guess."""
    told, sure = reading.options.blanks, _stand_ins(mentions)
    words = mentions.words.filter(pc.is_in(mentions.words, texts(NOTHING_MARKS))).to_pylist()
    words = [word for word in words if word not in sure]
    if told is not None and not (sure or has_blanks) and words:  # nothing else can be meant
        reading.revisions.append(f"{' or '.join(words)} now stands for nobody, and was a node.")
        return _among(mentions, words)
    if not (marks := words if told else [*sure, *words]):
        return _among(mentions, sure)
    rows = np.flatnonzero(_among(mentions, marks).any(axis=1))
    cause = f"{' or '.join(marks)} often stands for nobody, and is an end in "
    cause += f"{counted(len(rows), 'row')}."
    # A word among labels that are all numbered is hardly one of them.
    if not told and mentions.lines is not None and (sure or _all_numbered(mentions, words)):
        raise blanks_question(cause, int(mentions.lines[rows[0]]), may_be_nodes=True)
    if told:
        reading.guess(f"{cause} It is a node here.", "missing", tuple(sure), (*sure, *words))
    else:
        reading.guess(f"{cause} It is a node here.", "blanks", "keep", "skip")
    return _among(mentions, sure if told else ())


def _all_numbered(mentions: Mentions, marks: list[str]) -> bool:
    return int((~matches(mentions.words, r"^$|\d")).sum()) == len(marks)


def blanks_question(cause: str, line: int | None, may_be_nodes: bool = False) -> AmbiguityError:
    choices = {"Pass over such rows": "skip", "Keep their other end, as a node": "nodes"}
    choices |= {"It is a node like any other": "keep"} if may_be_nodes else {}
    return AmbiguityError(f"{cause} What is to become of such rows?", "blanks", choices, line)


def _stand_ins(mentions: Mentions) -> list[str]:
    """A database's mark for nothing, or a few negative numbers among many that are not."""
    words = mentions.words
    odd = np.flatnonzero(flags(pc.or_(pc.starts_with(words, "-"), pc.equal(words, "\\N"))))
    marks = words.take(odd)
    if not 0 < len(odd) <= _MOST_STAND_INS or not matches(marks, r"^(-[129]9*|\\N)$").all():
        return []
    others = len(words) - len(odd)
    both_sides = all(np.isin(odd, column).any() for column in mentions.codes.T)
    is_apart = others > len(odd) and not (both_sides and others < 10)
    return sorted(marks.to_pylist()) if is_apart else []
