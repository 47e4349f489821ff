"""The Patient zero page's settings, and the snapshot that they lead to."""

import zlib
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dmpviz.base.arrays import Ints
from dmpviz.base.checks import whole_number
from dmpviz.base.errors import InputError
from dmpviz.base.parameters import Parameter
from dmpviz.base.progress import Progress
from dmpviz.networks.catalogue import UPLOAD
from dmpviz.networks.files.options import ReadOptions
from dmpviz.networks.upload import Upload
from dmpviz.scenario.link import Fields, Query
from dmpviz.scenario.value import MAX_SEED, Scenario
from dmpviz.solvers.problem import Problem
from dmpviz.studies.source.random_outbreak import Outbreak, draw_outbreak
from dmpviz.studies.source.ranking import HIDDEN, MAX_STEPS, rank_sources
from dmpviz.studies.source.snapshot_file import read_snapshot
from dmpviz.ui import jobs
from dmpviz.ui.chrome import plain
from dmpviz.ui.current import SCENARIO, scenario_in
from dmpviz.ui.limits import BULK_BUDGET, FILE_LIMITS, MAX_UPLOAD_MB, budget_for
from dmpviz.ui.linked import Setting, complain, sync_address
from dmpviz.ui.widgets import slider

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
    "Neither you nor DMP sees their states.",
    0.0,
    0,
    0.9,
    0.05,
)
_UPLOADER = "snapshot upload"


@dataclass(frozen=True)
class Mystery:
    outbreak: int = 1
    age: int = 3
    hidden: float = 0.0
    known: bool = True  # whether DMP is told the age
    file: Upload | None = None  # the user's own snapshot, in place of an outbreak

    def __post_init__(self) -> None:
        whole_number("outbreak", self.outbreak, high=MAX_SEED)
        _AGE.check(self.age)
        _HIDDEN.check(self.hidden)


MYSTERY = Setting("mystery", Mystery())


def linked_mystery() -> tuple[Scenario, Mystery]:
    def read(fields: Fields) -> list[tuple[Setting[Any], Any]]:
        usual, file = Mystery(), MYSTERY.value.file
        if not fields.text("snapshot", ""):
            file = None
        elif file is None:
            complain(
                "A link cannot carry a snapshot, so this is a drawn outbreak. Upload it again."
            )
        numbers: dict[str, Any] = {
            n: fields.number(n, getattr(usual, n)) for n in ("outbreak", "age", "hidden")
        }
        mystery = Mystery(**numbers, known=fields.flag("known", usual.known), file=file)
        return [(SCENARIO, scenario_in(fields)), (MYSTERY, mystery)]

    def write() -> Query:
        own = {
            name: [str(value).lower()]
            for name, value in vars(MYSTERY.value).items()
            if name != "file"
        }
        return (
            SCENARIO.value.to_query() | own | ({"snapshot": [UPLOAD]} if MYSTERY.value.file else {})
        )

    sync_address(read, write)
    return SCENARIO.value, MYSTERY.value


def mystery_controls(mystery: Mystery) -> None:
    def field(name: str) -> dict[str, Any]:
        return MYSTERY.control(
            name, getattr(mystery, name), lambda old, new: replace(old, **{name: new})
        )

    if mystery.known or not mystery.file:
        slider(_AGE, mystery.age, field("age"))
    about = f"If not, each candidate gets its best time up to {MAX_STEPS} steps."
    st.toggle("DMP is told T", help=about, **field("known"))
    if not mystery.file:
        slider(_HIDDEN, mystery.hidden, field("hidden"))


def next_outbreak() -> None:
    MYSTERY.update(lambda old: replace(old, outbreak=(old.outbreak + 1) % MAX_SEED, file=None))


def snapshot_menu(scenario: Scenario, mystery: Mystery) -> None:
    key = f"{_UPLOADER} {mystery.outbreak}"  # a new outbreak empties the uploader

    def take(old: Mystery) -> Mystery:
        if (file := st.session_state[key]) is None:
            return replace(old, file=None)
        upload = Upload(file.name, file.getvalue(), ReadOptions(), FILE_LIMITS)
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
        st.file_uploader(
            "Snapshot",
            max_upload_size=MAX_UPLOAD_MB,
            key=key,
            on_change=MYSTERY.update,
            args=(take,),
        )


@dataclass(frozen=True, eq=False)
class Case:
    puzzle: str  # the same for one outbreak, however much of it is shown
    key: str
    problem: Problem  # over the time that DMP searches
    snapshot: Ints
    outbreak: Outbreak | None


def open_case(scenario: Scenario, mystery: Mystery, area: DeltaGenerator) -> Case:
    if scenario.entry.needs_company and scenario.rates["threshold"] > 1:
        raise InputError(
            "This page looks for a single source, and with a threshold above 1 a single source "
            "infects nobody. Set the threshold to 1, or choose another model."
        )
    bare = replace(scenario.without_start(), steps=mystery.age, runs=0, seed=0)
    problem = bare.problem()
    searched = problem if mystery.known else replace(problem, steps=MAX_STEPS)
    drawn = f"{bare.key} {mystery.file.digest if mystery.file else mystery.outbreak}"
    key = f"{drawn} {mystery.hidden} {mystery.known}"
    jobs.keep_only(outbreak=drawn, ranking=key)
    if mystery.file:
        return Case(
            drawn,
            key,
            searched,
            read_snapshot(mystery.file, problem.network, problem.states, scenario.entry.meanings),
            None,
        )

    # Other settings give another source, or one answer would give away the rest.
    rng = np.random.default_rng([mystery.outbreak, zlib.crc32(bare.key.encode())])
    size = len(problem.initial)
    order = rng.permutation(size)
    least = min(int(np.clip(size // 6, 3, 15)), mystery.age + 2, size)
    work = partial(draw_outbreak, problem, least, rng, budget_for(problem.network))
    outbreak = jobs.result_of("outbreak", drawn, work, area, "Drawing an outbreak")
    snapshot = outbreak.last_states
    clue = order[snapshot[order] > 0][-1]  # one touched node always stays on show
    snapshot[order[order != clue][: int(mystery.hidden * size)]] = HIDDEN
    return Case(drawn, key, searched, snapshot, outbreak)


def ranking(case: Case, known: bool, area: DeltaGenerator) -> pd.DataFrame:
    def work(progress: Progress) -> pd.DataFrame:
        budget = budget_for(case.problem.network, BULK_BUDGET)
        return rank_sources(case.problem, case.snapshot, known, budget, progress)

    return jobs.result_of("ranking", case.key, work, area, "Passing messages from every candidate")
