"""Observations from wherever the user keeps them, as tables of node, t and state."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from dmpviz.base.checks import shown, whole_number
from dmpviz.base.errors import InputError
from dmpviz.models.rules import RuleBased
from dmpviz.models.spelling import state_finder
from dmpviz.networks.network import Network
from dmpviz.reading.any_table import TableLike
from dmpviz.reading.observations import OPTIONS, Clock, Vocabulary, read_observations

_MEANINGS = {"S": "susceptible", "E": "exposed", "I": "infected", "R": "recovered"}


@dataclass(frozen=True)
class TableOptions:
    """How to read tables that are not in that form already."""

    step_length: object = None
    start_time: object = None
    table_options: Mapping[str, Any] | None = None


def read_tables(
    network: Network,
    model: RuleBased,
    sources: Mapping[str, TableLike | None],
    steps: int | None,
    how: TableOptions,
) -> tuple[dict[str, pd.DataFrame | None], str]:
    """``sources`` has the moves and the tests. Also gives a sentence on how times became steps."""
    if not isinstance(how.table_options, Mapping | None):
        raise InputError(f"{OPTIONS} must be a dict, not {shown(how.table_options)}.")
    onset = model.spreading_state
    recovery = next((rule.target for rule in model.rules if rule.source == onset), None)
    states, tables = tuple(model.states), {}
    words = Vocabulary(states, state_finder(states, _MEANINGS), onset, recovery)
    clock = Clock.of(network, how.step_length, how.start_time)
    for role, source in sources.items():
        if source is None or (_is_ready(source) and how == TableOptions()):
            tables[role] = source
            continue
        table = tables[role] = read_observations(
            source, role, network, words, clock, how.table_options
        )
        if "t" not in table:
            if steps is None:
                raise InputError("The tests have no times. Give steps to say when they were taken.")
            table["t"] = whole_number("steps", steps, high=2**53)
    return tables, clock.note


def _is_ready(source: TableLike) -> bool:
    """Such a table keeps its labels as they are, and may be empty."""
    if not (isinstance(source, pd.DataFrame) and {"node", "t", "state"} <= set(source.columns)):
        return False
    is_in_steps = pd.to_numeric(source["t"], errors="coerce").count() == source["t"].count()
    return source.columns.is_unique and source["t"].dtype.kind not in "mM" and is_in_steps
