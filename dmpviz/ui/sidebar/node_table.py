"""A visitor's node table: its place in the sidebar, and the dialog that shows how it is joined."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dmpviz.base.errors import AmbiguityError, InputError, LimitError
from dmpviz.networks.catalogue import NamedNetwork
from dmpviz.reading.upload import Upload
from dmpviz.scenario.value import Scenario
from dmpviz.ui.parts.file_input import file_input
from dmpviz.ui.parts.refusals import ask
from dmpviz.ui.parts.table_view import file_view
from dmpviz.ui.session import dialogs
from dmpviz.ui.session.messages import plain, show_error
from dmpviz.ui.session.shared_scenario import SCENARIO

NODE_TABLE = "node table"
_UPLOADER, _DRAFT = "node table upload", "node table draft"


def node_table_controls(scenario: Scenario, named: NamedNetwork | None) -> None:
    if not scenario.node_table:
        about = "CSV or xlsx with a row for each node: its label, then its rates, state, x and y."
        file_input("Node table", _UPLOADER, _take, help=about)
        return
    st.button(
        plain(scenario.node_table.name),
        icon=":material/table:",
        help="See how the table is joined to the network.",
        width="stretch",
        wrap=False,
        key="open node table",
        on_click=_show,
        args=(scenario.node_table,),
    )
    if named and (report := named.network.report):
        (st.caption if report.node_table_fits else st.warning)(plain(report.notes[-1]))
    st.button("Remove the node table", on_click=SCENARIO.update, args=(_without_table,))


def _show(table: Upload) -> None:
    st.session_state[_DRAFT] = table
    dialogs.show(NODE_TABLE)


def _take(table: Upload | None) -> None:
    """A table that leaves nothing open is joined at once."""
    if table is None:
        return
    try:
        replace(SCENARIO.value, node_table=table).load()
    except (InputError, LimitError):
        _show(table)
    else:
        (_show if table.guesses else _join)(table)


def _join(table: Upload) -> None:
    SCENARIO.update(lambda old: replace(old, node_table=table))


def _close() -> None:
    dialogs.close()
    st.session_state.pop(_DRAFT, None)


@st.dialog("Your node table", width="large", on_dismiss=_close)
def dialog() -> None:
    table: Upload = st.session_state[_DRAFT]

    def answer(options: dict[str, object]) -> None:
        _show(table.with_options(options))

    st.markdown(f"**{plain(table.name)}**")
    view, joined, network = st.container(gap="xsmall"), None, None
    try:
        network = replace(SCENARIO.value, node_table=None, edits=()).load().network
        joined = table.joined_to(network)
    except AmbiguityError as error:
        ask(error, NODE_TABLE, answer, table, network)
    except (InputError, LimitError) as error:
        show_error(error)
    with view:
        file_view(table, {"key": "Node"}, "nodes", answer, "A value")
    if joined and joined.report:
        st.caption(plain(joined.report.notes[-1]))
    if st.button("Use this table", type="primary", disabled=joined is None):
        _join(table)
        _close()
        st.rerun()


def _without_table(scenario: Scenario) -> Scenario:
    """What took its values from the table goes with it."""
    bare = replace(scenario, node_table=None)
    left = bare.load().network.node_columns
    on_edges = {p.name for p in scenario.entry.parameters if p.per == "edge"}

    def kept(group: Any) -> dict[str, str]:
        return {
            name: column for name, column in group.items() if name in on_edges or column in left
        }

    roles = "start", "susceptibility", "infectiousness"
    named: dict[str, Any] = {role: "" for role in roles if getattr(bare, role) not in left}
    return replace(bare, columns=kept(bare.columns), contacts=kept(bare.contacts), **named)
