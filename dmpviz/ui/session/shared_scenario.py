"""The scenario that the pages share, and how a link sets it."""

from dataclasses import replace

import streamlit as st

from dmpviz.base.errors import InputError
from dmpviz.models.rules import leads_back
from dmpviz.networks.catalogue import UPLOAD
from dmpviz.scenario.link import Fields
from dmpviz.scenario.value import Scenario
from dmpviz.ui.server.limits import within_limits
from dmpviz.ui.session.address import Setting, complain

SCENARIO = Setting("scenario", Scenario(), within_limits)

_OF_COLUMNS = r"nodes|start|(column|contacts)\..*"


def left_behind(choice: str) -> dict[str, Scenario]:
    """Each network and model keeps its settings for when it is chosen again."""
    kept: dict[str, Scenario] = st.session_state.setdefault(f"settings by {choice}", {})
    kept[getattr(SCENARIO.value, choice)] = SCENARIO.value
    return kept


def require_one_way(scenario: Scenario, page: str) -> None:
    if leads_back(scenario.build_model()):
        raise InputError(
            f"{page} needs one-way rules, and in this model a node can return to an earlier state. "
            "Its state then does not show whether it was ever reached. Choose another model, or "
            "see this one on Explore or Sweep."
        )


def scenario_in(fields: Fields) -> Scenario:
    """A link names no file. It can only mean those that this visitor has uploaded."""
    base = Scenario()
    now = left_behind("network").get(next(iter(fields.peek("network")), ""), base)
    wants_file, wants_table = fields.peek("network") == [UPLOAD], "nodes" in fields
    if wants_file and now.upload:
        base = Scenario(UPLOAD, upload=now.upload)
    elif wants_table:
        base = Scenario(now.network)
    if wants_table:
        base = replace(base, node_table=now.node_table)
    if (wants_file and not base.upload) or (wants_table and not base.node_table):
        lost = "network" if wants_file and not base.upload else "node table"
        fields.discard(
            _OF_COLUMNS
            + "|network|directed|step_length|start-time|source|own|edit" * (lost == "network")
        )
        complain(
            f"This link was made with an uploaded {lost}, and a link cannot carry one. Its other "
            "settings are on show. Upload the file again, or load a saved scenario."
        )
    return base.updated(fields)
