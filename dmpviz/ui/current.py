"""The scenario that the pages share, how a link sets it, and what is said when it cannot run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dmpviz.base.errors import AmbiguityError, InputError, LimitError
from dmpviz.networks.catalogue import UPLOAD
from dmpviz.networks.upload import Upload
from dmpviz.scenario.link import Fields
from dmpviz.scenario.value import Scenario
from dmpviz.ui.chrome import plain, show_error
from dmpviz.ui.limits import within_limits
from dmpviz.ui.linked import Setting, complain

SCENARIO = Setting("scenario", Scenario(), within_limits)

_OF_COLUMNS = r"nodes|start|(column|contacts)\..*"
_FEW_CHOICES = 4


def left_behind(choice: str) -> dict[str, Scenario]:
    """Each network and model keeps its settings for when it is chosen again."""
    kept: dict[str, Scenario] = st.session_state.setdefault(f"settings by {choice}", {})
    kept[getattr(SCENARIO.value, choice)] = SCENARIO.value
    return kept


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
            _OF_COLUMNS + "|network|directed|step_length|source|own" * (lost == "network")
        )
        complain(
            f"This link was made with an uploaded {lost}, and a link cannot carry one. Its other "
            "settings are on show. Upload the file again, or load a saved scenario."
        )
    return base.updated(fields)


def ask(error: AmbiguityError, key: str, answer: Callable[[dict[str, object]], None]) -> None:
    """A file's question. ``answer`` gets the reading option that was chosen."""
    st.warning(plain(error.question), icon=":material/help:")
    key = f"{key} {error.question}"

    def answered() -> None:
        answer({error.argument: error.choices[st.session_state[key]]})

    common: dict[str, Any] = {
        "index": None,
        "key": key,
        "on_change": answered,
        "label_visibility": "collapsed",
    }
    if len(error.choices) <= _FEW_CHOICES:
        st.radio("Your answer", error.choices, format_func=plain, **common)
    else:
        st.selectbox("Your answer", error.choices, **common)


def with_options(upload: Upload, options: dict[str, Any]) -> Upload:
    return replace(upload, options=replace(upload.options, **options))


def _answer_for_upload(options: dict[str, object]) -> None:
    SCENARIO.update(lambda s: replace(s, upload=s.upload and with_options(s.upload, options)))


def show_refusal(error: InputError | LimitError, own_steps: bool = False) -> None:
    """The message, and buttons for what would mend the scenario.

    With ``own_steps``, the page does not take its steps from the scenario.
    """
    if isinstance(error, AmbiguityError):
        ask(error, "refusal", _answer_for_upload)
        return
    show_error(error)
    mends: dict[str, dict[str, Any]] = {}
    if isinstance(error, LimitError) and not own_steps:
        mends = {f"Use {value:,} {name}": {name: value} for name, value in error.fits.items()}
    elif str(error).startswith(("Unknown source", "count, the number")):
        mends = {"Use the usual source": {"pick": "labels", "sources": None, "count": 1}}
    with st.container(horizontal=True):
        for label, changes in mends.items():
            st.button(label, on_click=SCENARIO.update, args=(partial(replace, **changes),))
