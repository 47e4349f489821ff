"""What the caller can say about a file, and how large it may be."""

import codecs
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeAlias

from dmpviz.base.checks import is_number, look_up, shown
from dmpviz.base.errors import InputError, LimitError
from dmpviz.base.guesses import Guess
from dmpviz.base.progress import Progress, ignore_progress
from dmpviz.reading.excerpt import Excerpt

FORMATS = {
    "edges": "Edge list",
    "matrix": "Adjacency matrix",
    "two-mode": "Two-mode matrix",
    "adjlist": "Adjacency list",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "gml": "GML",
    "pajek": "Pajek",
    "mtx": "Matrix Market",
    "json": "Node-link JSON",
    "dl": "UCINET DL",
    "lgl": "LGL",
    "tgf": "TGF",
}
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
DECIMALS = {".": "A point, as in 0.5", ",": "A comma, as in 0,5"}
REPEATS = {"sum": "Add them up", "mean": "Take their mean", "max": "Take the largest"}
BLANKS = {"skip": "Pass over them", "nodes": "Keep their one node", "keep": "−1 or NA is a node"}
SEVERAL = {"each": "Each is an end", "joined": "Together they make a label"}
TWINS = {"keep": "Keep them apart", "merge": "Make them one node"}
ZEROS = {"keep": "Keep them", "drop": "Drop them"}
NODE_OPTIONS = "node_options"
ON_EDGES = ("missing", "several", "layers")
_ON_ROLES = (*ON_EDGES, "groups", "key", "state", "run")
MAX_COLUMNS = 200
BYTES_A_ROW = 400  # that an edge or a node takes once it is read

# Python also has codecs that are no character sets, and some of those take quadratic time.
_CHARACTER_SET = re.compile(r"utf-(8|16|32)|cp\d|iso8859|mac-|koi8|shift_jis|gb|big5|euc_|ascii")

# A column's name or position, or several that make a label together.
End: TypeAlias = str | int | tuple[str | int, ...]


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to the file. docs/files.md describes each.

    A file's digest depends on their order, so new ones go last.
    """

    format: str | None = None
    member: str | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    comments: bool | None = None
    ends: tuple[End, End] | None = None
    repeats: str | None = None
    time: str | int | None = None
    day_first: bool | None = None
    until: str | int | None = None
    blanks: str | None = None
    zeros: str | None = None
    missing: tuple[str, ...] | None = None
    several: str | None = None
    twins: str | None = None
    layers: str | int | None = None
    groups: tuple[str | int, ...] | None = None
    key: str | int | None = None  # of a table with a row for each node
    # Of snapshots and observations.
    state: str | int | None = None
    run: str | int | None = None

    def __post_init__(self) -> None:
        choices = {"format": FORMATS, "decimal": DECIMALS, "repeats": REPEATS}
        choices |= {"blanks": BLANKS, "zeros": ZEROS, "several": SEVERAL, "twins": TWINS}
        for name, value in self.given().items():
            if name in choices:
                look_up(name, value, choices[name])
            elif name in ("header", "comments", "day_first"):
                if not isinstance(value, bool):
                    raise InputError(f"{name} must be true or false, not {shown(value)}.")
            elif name == "ends":
                object.__setattr__(self, name, _checked_ends(value))
            elif name in ("missing", "groups"):
                object.__setattr__(self, name, _checked_list(name, value))
            elif name in ("time", "until", "layers", "key", "state", "run"):
                if not _is_column(value):
                    raise InputError(
                        f"{name} must be a column's name, or its position from 0, "
                        f"not {shown(value)}."
                    )
            elif not isinstance(value, str):
                raise InputError(f"{name} must be text, not {shown(value)}.")
        if self.groups is not None and (self.ends or self.layers is not None):
            raise InputError(
                "groups makes the edges and their layers, so it takes no ends or layers."
            )
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise InputError(f"separator must be one character, not {shown(self.separator)}.")
        if self.encoding is not None and not is_character_set(self.encoding):
            raise InputError(f"Unknown encoding {shown(self.encoding)}. Try utf-8 or cp1252.")

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "ReadOptions":
        for name in values:
            look_up("reading option", name, {option.name: option for option in fields(cls)})
        return cls(**values)

    def refuse_others(self, applying: Collection[str], what: str) -> None:
        """An option on the roles of columns must not be given where it would do nothing."""
        for name in self.given():
            if name in _ON_ROLES and name not in applying:
                raise InputError(f"{name} does not apply to {what}.")

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


def _is_column(value: object) -> bool:
    return isinstance(value, str) or (is_number(value) and isinstance(value, int) and value >= 0)


def _checked_list(name: str, value: object) -> tuple[str | int, ...]:
    """One value can stand for a list of it."""
    values = tuple(value) if isinstance(value, list | tuple) else (value,)
    if name == "missing" and all(isinstance(each, str) or is_number(each) for each in values):
        return tuple(map(str, values))
    if name == "groups" and values and all(map(_is_column, values)):
        return values
    kind = "labels, such as ['NA']" if name == "missing" else "columns' names, or positions from 0"
    raise InputError(f"{name} must be a list of {kind}, not {shown(value)}.")


def _checked_ends(ends: object) -> tuple[End, ...]:
    def is_end(end: object) -> bool:
        is_several = (
            isinstance(end, list | tuple)
            and 0 < len(end) < MAX_COLUMNS
            and all(map(_is_column, end))
        )
        return is_several or _is_column(end)

    if not (isinstance(ends, list | tuple) and len(ends) == 2 and all(map(is_end, ends))):
        raise InputError(f"ends must be two column names, or positions from 0, not {shown(ends)}.")
    return tuple(tuple(end) if isinstance(end, list) else end for end in ends)


def is_character_set(name: str) -> bool:
    try:
        return bool(_CHARACTER_SET.match(codecs.lookup(name).name))
    except (LookupError, ValueError):
        return False


@dataclass(frozen=True)
class FileLimits:
    bytes: int  # after unpacking
    edges: int  # as listed, before repeats are merged
    nodes: int

    @classmethod
    def for_memory(cls, memory: float) -> "FileLimits":
        """Reading holds several copies of the text."""
        return cls(int(memory / 6), int(memory / BYTES_A_ROW), int(memory / BYTES_A_ROW))

    @property
    def cells(self) -> int:
        return 12 * self.edges

    def check(self, what: str, count: float) -> None:
        """``what`` is the name of a limit."""
        if count > (limit := getattr(self, what)):
            amount = f"{limit / 1e6:,.4g} MB unpacked" if what == "bytes" else f"{limit:,} {what}"
            raise LimitError(f"The file holds more than the limit of {amount}.")


@dataclass
class Reading:
    """One file being read. ``notes`` gathers what was decided on the way, for the report."""

    options: ReadOptions
    limits: FileLimits
    progress: Progress = ignore_progress
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)  # notes that deserve a warning
    guesses: list[Guess] = field(default_factory=list)
    # What the first release read otherwise, for those who open a scenario that it saved.
    revisions: list[str] = field(default_factory=list)
    most_rows: int | None = None  # of a table, for a preview
    is_cut_short: bool = False  # by ``most_rows``
    implied: tuple[str, ...] = ()  # options that are our likeliest answers, and nobody's word
    within: str = ""  # the caller's argument that holds the options, if they are not its own
    roles: dict[str, tuple[int, ...]] = field(default_factory=dict)  # the columns of each
    unusable: list[str] = field(default_factory=list)  # columns that hold no plain values
    head: Excerpt | None = None  # of the table, once that is found

    @property
    def excerpt(self) -> Excerpt | None:
        guessed = {guess.argument for guess in self.guesses}
        roles = [role for role in self.roles if role.partition(" ")[0] in guessed]
        return self.head and replace(self.head, roles=dict(self.roles), guessed=roles)

    def was_told(self, option: str) -> bool:
        return option in self.options.given() and option not in self.implied

    def guess(self, choice: str, argument: str, value: object, other: object = None) -> None:
        if not self.was_told(argument):
            self.guesses.append(Guess(choice, argument, value, other, self.within))
