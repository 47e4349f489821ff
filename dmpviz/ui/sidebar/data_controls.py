"""Controls that take rates and first states from the network's columns, or from a node table."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from dmpviz.base.checks import is_number
from dmpviz.base.parameters import Parameter
from dmpviz.networks.catalogue import NamedNetwork
from dmpviz.networks.network import Column, Columns, as_floats
from dmpviz.scenario.value import Scenario
from dmpviz.ui.session.messages import plain
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.ui.sidebar.node_table import node_table_controls

_NO_RATES = {"x", "y", "time", "timestamp"}


def data_controls(scenario: Scenario, named: NamedNetwork | None, with_start: bool) -> None:
    with st.expander("Weights and node table", key="data"):
        if named is not None:
            network = named.network
            for parameter in scenario.entry.parameters:
                columns = {"edge": network.edge_columns, "node": network.node_columns}
                _rate_source(scenario, parameter, columns.get(parameter.per, {}))
            _factors(scenario, network.node_columns)
            if with_start:
                _start_source(scenario, network.node_columns)
        node_table_controls(scenario, named)


def _is_numeric(column: Column) -> bool:
    if isinstance(column, np.ndarray) and column.dtype != object:
        return True
    return any(map(is_number, column[:100]))


def _runnable(scenario: Scenario) -> Scenario:
    replace(scenario, pick="labels", sources=()).problem()
    return scenario


def _rate_source(scenario: Scenario, parameter: Parameter, columns: Columns) -> None:
    name, choices = parameter.name, {"": "The slider"}
    used = {group: getattr(scenario, group).get(name) for group in ("columns", "contacts")}
    numeric = [c for c, values in columns.items() if _is_numeric(values) and c not in _NO_RATES]
    for column in dict.fromkeys([*numeric, *filter(None, used.values())]):
        highest = np.nanmax(as_floats(columns.get(column, [])), initial=0)
        if highest <= 1 or not parameter.is_chance or column == used["columns"]:
            role = "a probability" if parameter.is_chance else "the value"
            choices[f"columns:{column}"] = f"{column}, as {role}"
        if parameter.is_chance:
            choices[f"contacts:{column}"] = f"{column}, as contacts"
    if len(choices) == 1:
        return

    def change(old: Scenario, choice: str) -> Scenario:
        group, _, column = choice.partition(":")
        groups: dict[str, Any] = {
            each: {k: v for k, v in getattr(old, each).items() if k != name} for each in used
        }
        if not group:
            return replace(old, **groups)
        groups[group][name] = column
        return _runnable(replace(old, **groups))

    symbol = plain(parameter.symbol)
    about = f"Each {parameter.per} can have its own."
    st.selectbox(
        f"{symbol} comes from",
        choices,
        format_func=choices.__getitem__,
        help=about + f" A column of w contacts gives 1 − (1 − {symbol})ʷ." * parameter.is_chance,
        **SCENARIO.control(
            f"{scenario.model}.{name}.source",
            next((f"{group}:{column}" for group, column in used.items() if column), ""),
            change,
        ),
    )


def _factors(scenario: Scenario, columns: Columns) -> None:
    def change(role: str, old: Scenario, column: str) -> Scenario:
        chosen: dict[str, Any] = {role: column}
        return _runnable(replace(old, **chosen))

    numeric = [c for c, values in columns.items() if _is_numeric(values) and c not in _NO_RATES]
    if not (numeric and any(p.is_chance for p in scenario.entry.parameters)):
        return
    for role, whose in (("susceptibility", "receiver"), ("infectiousness", "sender")):
        now = getattr(scenario, role)
        st.selectbox(
            f"{role.capitalize()} comes from",
            list(dict.fromkeys(["", *numeric, now])),
            format_func=lambda name: name or "All are alike",
            help=f"The chance of catching it is multiplied by the {whose}'s value.",
            **SCENARIO.control(role, now, partial(change, role)),
        )


def _first_word(column: Column) -> str:
    return str(next((value for value in column if value is not None), "")).casefold()


def _start_source(scenario: Scenario, columns: Columns) -> None:
    states = {state.casefold() for state in scenario.build_model().states}
    worded = [
        name
        for name, values in columns.items()
        if not _is_numeric(values) and _first_word(values) in states
    ]
    if not (scenario.start or worded):
        return

    def change(old: Scenario, name: str) -> Scenario:
        return _runnable(replace(old, start=name)) if name else replace(old, start="")

    st.selectbox(
        "First states come from",
        list(dict.fromkeys(["", *worded, scenario.start])),
        format_func=lambda name: name or "The sources",
        help="A column that names each node's state. Where it is empty, that is the first state.",
        **SCENARIO.control("start", scenario.start, change),
    )
