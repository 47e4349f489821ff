"""The Patient zero page's settings."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from dmpviz.base.checks import MAX_SEED, look_up, shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter
from dmpviz.networks.catalogue import UPLOAD
from dmpviz.reading.upload import Upload
from dmpviz.scenario.link import Fields, Query, parse_number
from dmpviz.scenario.value import Scenario
from dmpviz.studies.source.ranking import MAX_STEPS
from dmpviz.ui.parts.sliders import slider
from dmpviz.ui.session.address import Binding, Setting, complain, sync_address
from dmpviz.ui.session.shared_scenario import SCENARIO, scenario_in

SNAPSHOT, TESTS = "snapshot", "tests"
_GAMES = {SNAPSHOT: "One snapshot", TESTS: "A few tests"}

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
_SPAN = replace(_AGE, name="span", help="The last step of the picture.", default=5)
_KIT = Parameter("kit", "", "Tests to spend", "How many tests you have.", 8, 1, 30, 1)
_ERROR = Parameter(
    "error",
    "",
    "Chance that a test errs",
    "A test that errs gives any of the other states.",
    0.0,
    0,
    0.3,
    0.01,
)
_NUMBERS = (_AGE, _HIDDEN, _SPAN, _KIT, _ERROR)
# No typed rate can have one of these names.
_LINKS = {"game": "game-of", "span": "tests.span", "kit": "tests.kit", "error": "tests.error"}
_SPENT = "tests.spent"


@dataclass(frozen=True)
class Puzzle:
    outbreak: int = 1
    age: int = 3
    hidden: float = 0.0
    known: bool = True  # whether the search is told the age
    file: Upload | None = None  # the user's own observations, in place of an outbreak
    game: str = SNAPSHOT  # with a file: whether that has times
    began: str = ""  # the date of step 0, for a file with dates
    span: int = 5
    kit: int = 8
    error: float = 0.0
    tests: tuple[tuple[str, int], ...] = ()  # a label and a step each
    tested_in: str = ""  # the `hunt_key` that those belong to

    def __post_init__(self) -> None:
        whole_number("outbreak", self.outbreak, high=MAX_SEED)
        look_up("game", self.game, _GAMES)
        for parameter in _NUMBERS:
            parameter.check(getattr(self, parameter.name))

    def hunt_key(self, scenario: Scenario) -> str:
        return f"{bare(scenario, self.span).key} hunt {self.outbreak}"

    def spent(self, scenario: Scenario) -> tuple[tuple[str, int], ...]:
        """Other settings give another outbreak, on which no test has been spent."""
        return self.tests[: self.kit] if self.tested_in == self.hunt_key(scenario) else ()

    def having_spent(self, scenario: Scenario, tests: tuple[tuple[str, int], ...]) -> "Puzzle":
        return replace(self, tests=tests, tested_in=self.hunt_key(scenario))


PUZZLE = Setting("mystery", Puzzle())


def bare(scenario: Scenario, steps: int) -> Scenario:
    """All that an outbreak depends on."""
    return replace(scenario.without_start().plain(), steps=steps, runs=0, seed=0)


def linked_puzzle() -> tuple[Scenario, Puzzle]:
    def read(fields: Fields) -> list[tuple[Setting[Any], Any]]:
        usual, file = Puzzle(), PUZZLE.value.file
        if not fields.text("snapshot", ""):
            file = None
        elif file is None:
            complain("A link cannot carry your file, so this is a drawn outbreak. Upload it again.")
        own: dict[str, Any] = {
            name: fields.number(_LINKS.get(name, name), getattr(usual, name))
            for name in ("outbreak", *(parameter.name for parameter in _NUMBERS))
        }
        known, game = fields.flag("known", usual.known), fields.text(_LINKS["game"], SNAPSHOT)
        puzzle = Puzzle(**own, known=known, game=game, file=file, began=PUZZLE.value.began)
        tests = tuple(_test_in(text, puzzle.span) for text in fields.texts(_SPENT) or ())
        whole_number("The number of tests", len(tests), high=puzzle.kit)
        scenario = scenario_in(fields)
        return [(SCENARIO, scenario), (PUZZLE, puzzle.having_spent(scenario, tests))]

    def write() -> Query:
        scenario, puzzle = SCENARIO.value, PUZZLE.value
        names, own = ["outbreak", "age", "hidden", "known"], {}
        if puzzle.game == TESTS:
            names += _LINKS
            if tests := [f"{t}:{label}" for label, t in puzzle.spent(scenario)]:
                own[_SPENT] = tests
        if puzzle.file:
            own["snapshot"] = [UPLOAD]
        values = {_LINKS.get(name, name): [str(getattr(puzzle, name)).lower()] for name in names}
        return scenario.to_query() | values | own

    sync_address(read, write)
    return SCENARIO.value, PUZZLE.value


def _test_in(text: str, span: int) -> tuple[str, int]:
    step, colon, label = text.partition(":")
    if not colon:
        raise InputError(f"{_SPENT} must be a step and a node, such as 2:16, not {shown(text)}.")
    return label, whole_number("A test's step", parse_number("A test's step", step), high=span)


def _field(puzzle: Puzzle, name: str) -> Binding:
    return PUZZLE.control(name, getattr(puzzle, name), lambda old, new: replace(old, **{name: new}))


def puzzle_controls(puzzle: Puzzle) -> None:
    def number(parameter: Parameter) -> None:
        slider(parameter, getattr(puzzle, parameter.name), _field(puzzle, parameter.name))

    if puzzle.game == TESTS:
        for parameter in (_SPAN, _ERROR) if puzzle.file else (_SPAN, _KIT, _ERROR):
            number(parameter)
        return
    if puzzle.known or not puzzle.file:
        number(_AGE)
    about = f"If not, each candidate gets its best time up to {MAX_STEPS} steps."
    st.toggle("The search is told T", help=about, **_field(puzzle, "known"))
    if not puzzle.file:
        number(_HIDDEN)


def game_switch(puzzle: Puzzle) -> None:
    """With a file on show, neither game is."""
    st.segmented_control(
        "Game",
        _GAMES,
        format_func=_GAMES.__getitem__,
        required=not puzzle.file,
        label_visibility="collapsed",
        **PUZZLE.control(
            "game",
            None if puzzle.file else puzzle.game,
            lambda old, new: replace(old, game=new or old.game, file=None),
        ),
    )


def next_outbreak() -> None:
    PUZZLE.update(lambda old: replace(old, outbreak=(old.outbreak + 1) % MAX_SEED, file=None))
