"""What is said when a scenario cannot run, and the ways to mend it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dmpviz.base.errors import (
    AmbiguityError,
    EditError,
    InputError,
    LimitError,
    MethodError,
    SourceError,
)
from dmpviz.networks.network import Network
from dmpviz.reading.preview import previews
from dmpviz.reading.upload import Upload
from dmpviz.scenario.value import Scenario
from dmpviz.solvers.budget import Cost
from dmpviz.ui.server import upload_room
from dmpviz.ui.server.limits import BUDGET
from dmpviz.ui.session.messages import plain, show_error
from dmpviz.ui.session.shared_scenario import SCENARIO

_FEW_CHOICES = 5
_LIST_HEIGHT = 300  # of more than those
_BYTES_A_BYTE = 25  # that reading takes at its peak


def reading_cost(upload: Upload) -> Cost:
    return Cost(_BYTES_A_BYTE * len(upload.content), 1e-7 * len(upload.content))


def ask(
    error: AmbiguityError,
    key: str,
    answer: Callable[[dict[str, object]], None],
    upload: Upload | None = None,
    table_of: Network | None = None,
) -> None:
    """A file's question. ``answer`` gets the reading option that was chosen.

    Each choice shows what ``upload`` would then give, as a network or as this one's node table.
    """
    st.warning(plain(error.question), icon=":material/help:")
    key = f"{key} {error.question}"

    def answered() -> None:
        answer({error.argument: error.choices[st.session_state[key]]})

    captions = upload and _previews(upload, error, table_of)
    is_long = len(error.choices) > _FEW_CHOICES
    with st.container(height=_LIST_HEIGHT if is_long else "content", border=is_long):
        st.radio(
            "Your answer",
            error.choices,
            index=None,
            format_func=plain,
            captions=list(map(plain, captions)) if captions else None,
            key=key,
            on_change=answered,
            label_visibility="collapsed",
        )


def _previews(upload: Upload, error: AmbiguityError, table_of: Network | None) -> list[str]:
    key, slot = ("previews", error.question), st.empty()
    if key not in upload.kept:
        try:
            with BUDGET.reserve(
                reading_cost(upload), 1, lambda done: slot.progress(done, "Trying each answer…")
            ) as progress:
                upload.kept[key] = previews(upload, error, table_of, progress)
        except LimitError:  # the question stands without them
            return []
        finally:
            slot.empty()
    return list(upload.kept[key])


def _ask_for_scenario(error: AmbiguityError) -> None:
    """The question is the node table's, if the network loads without it."""
    scenario = SCENARIO.value
    try:
        name, network = "node_table", replace(scenario, node_table=None).load().network
    except (InputError, LimitError):
        name, network = "upload", None

    def answer(options: dict[str, object], old: Scenario) -> Scenario:
        if (file := getattr(old, name)) is None:
            return old
        changed: dict[str, Any] = {name: upload_room.admit(file.with_options(options))}
        return replace(old, **changed)

    ask(
        error,
        "refusal",
        lambda options: SCENARIO.update(partial(answer, options)),
        getattr(scenario, name),
        network,
    )


def show_refusal(error: InputError | LimitError, own_steps: bool = False) -> None:
    """The message, and buttons for what would mend the scenario.

    With ``own_steps``, the page does not take its steps from the scenario.
    """
    if isinstance(error, AmbiguityError):
        _ask_for_scenario(error)
        return
    show_error(error)
    mends: dict[str, dict[str, Any]] = {}
    if isinstance(error, LimitError) and not own_steps:
        mends = {f"Use {value:,} {name}": {name: value} for name, value in error.fits.items()}
    elif isinstance(error, EditError):
        mends = {"Undo all edits": {"edits": ()}}
    elif isinstance(error, SourceError):
        mends = {"Use the usual source": {"pick": "labels", "sources": None, "count": 1}}
    if isinstance(error, MethodError | LimitError) and SCENARIO.value.method != "dmp":
        mends["Use the usual method"] = {"method": "dmp"}
    with st.container(horizontal=True):
        for label, changes in mends.items():
            st.button(label, on_click=SCENARIO.update, args=(partial(replace, **changes),))
