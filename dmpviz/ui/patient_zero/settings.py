"""The Patient zero page's settings."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from dmpviz.base.checks import MAX_SEED, whole_number
from dmpviz.base.parameters import Parameter
from dmpviz.networks.catalogue import UPLOAD
from dmpviz.reading.upload import Upload
from dmpviz.scenario.link import Fields, Query
from dmpviz.scenario.value import Scenario
from dmpviz.studies.source.ranking import MAX_STEPS
from dmpviz.studies.source.snapshot_file import read_snapshot
from dmpviz.ui.parts.file_input import file_input
from dmpviz.ui.parts.widgets import slider
from dmpviz.ui.session.address import Binding, Setting, complain, sync_address
from dmpviz.ui.session.messages import plain
from dmpviz.ui.session.shared_scenario import SCENARIO, scenario_in

_AGE = Parameter(
    "age",
    "T",
    "steps since the start",
    "How old the outbreak is when you see it.",
    3,
    1,
    MAX_STEPS,
    1,
)
_HIDDEN = Parameter(
    "hidden",
    "",
    "Share of nodes hidden",
    "Neither you nor the search sees their states.",
    0.0,
    0,
    0.9,
    0.05,
)
_UPLOADER = "snapshot upload"


@dataclass(frozen=True)
class Puzzle:
    outbreak: int = 1
    age: int = 3
    hidden: float = 0.0
    known: bool = True  # whether the search is told the age
    file: Upload | None = None  # the user's own snapshot, in place of an outbreak

    def __post_init__(self) -> None:
        whole_number("outbreak", self.outbreak, high=MAX_SEED)
        _AGE.check(self.age)
        _HIDDEN.check(self.hidden)


PUZZLE = Setting("mystery", Puzzle())


def linked_puzzle() -> tuple[Scenario, Puzzle]:
    def read(fields: Fields) -> list[tuple[Setting[Any], Any]]:
        usual, file = Puzzle(), PUZZLE.value.file
        if not fields.text("snapshot", ""):
            file = None
        elif file is None:
            complain(
                "A link cannot carry a snapshot, so this is a drawn outbreak. Upload it again."
            )
        numbers: dict[str, Any] = {
            n: fields.number(n, getattr(usual, n)) for n in ("outbreak", "age", "hidden")
        }
        puzzle = Puzzle(**numbers, known=fields.flag("known", usual.known), file=file)
        return [(SCENARIO, scenario_in(fields)), (PUZZLE, puzzle)]

    def write() -> Query:
        own = {
            name: [str(value).lower()]
            for name, value in vars(PUZZLE.value).items()
            if name != "file"
        }
        return (
            SCENARIO.value.to_query() | own | ({"snapshot": [UPLOAD]} if PUZZLE.value.file else {})
        )

    sync_address(read, write)
    return SCENARIO.value, PUZZLE.value


def puzzle_controls(puzzle: Puzzle) -> None:
    def field(name: str) -> Binding:
        return PUZZLE.control(
            name, getattr(puzzle, name), lambda old, new: replace(old, **{name: new})
        )

    if puzzle.known or not puzzle.file:
        slider(_AGE, puzzle.age, field("age"))
    about = f"If not, each candidate gets its best time up to {MAX_STEPS} steps."
    st.toggle("The search is told T", help=about, **field("known"))
    if not puzzle.file:
        slider(_HIDDEN, puzzle.hidden, field("hidden"))


def next_outbreak() -> None:
    PUZZLE.update(lambda old: replace(old, outbreak=(old.outbreak + 1) % MAX_SEED, file=None))


def snapshot_menu(scenario: Scenario, puzzle: Puzzle) -> None:
    key = f"{_UPLOADER} {puzzle.outbreak}"  # a new outbreak empties the uploader

    def take(upload: Upload | None, old: Puzzle) -> Puzzle:
        if upload is None:
            return replace(old, file=None)
        read_snapshot(
            upload,
            scenario.load().network,
            tuple(scenario.build_model().states),
            scenario.entry.meanings,
        )
        return replace(old, file=upload)

    with st.popover("Your own snapshot"), st.container(width=380):
        states = ", ".join(scenario.build_model().states)
        st.caption(
            plain(
                f"A table with two columns: a node's label, and its state ({states}). "
                "Nodes that you leave out count as hidden."
            )
        )
        file_input("Snapshot", key, lambda upload: PUZZLE.update(partial(take, upload)))
