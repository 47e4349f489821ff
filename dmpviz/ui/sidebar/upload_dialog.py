"""The dialog for a user's own network. The scenario changes only when a file has been read."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from dmpviz.base.errors import AmbiguityError, InputError, LimitError
from dmpviz.networks.catalogue import UPLOAD
from dmpviz.networks.network import as_floats, weight_column
from dmpviz.networks.report import Report
from dmpviz.reading.listing import Listing
from dmpviz.reading.opening.decoding import CODE_PAGES
from dmpviz.reading.options import BLANKS, FORMATS, REPEATS, SEPARATORS, ReadOptions
from dmpviz.reading.upload import Upload
from dmpviz.scenario.value import Scenario
from dmpviz.ui.parts.file_input import file_input
from dmpviz.ui.parts.refusals import ask, reading_cost
from dmpviz.ui.server import upload_room
from dmpviz.ui.server.limits import BUDGET, FILE_LIMITS
from dmpviz.ui.session import dialogs
from dmpviz.ui.session.address import complain
from dmpviz.ui.session.messages import facts, plain, show_error
from dmpviz.ui.session.shared_scenario import SCENARIO

_DRAFT, _FILE, _PASTED = "upload draft", "network upload", "pasted edges"
_OPTIONS: dict[str, tuple[str, dict[Any, str]]] = {
    "format": ("Format", FORMATS),
    "encoding": ("Encoding", {"utf-8": "UTF-8", **CODE_PAGES}),
    "separator": ("Separator", {mark: name.capitalize() for mark, name in SEPARATORS.items()}),
    "header": ("First row", {True: "A header", False: "An edge"}),
}


@dataclass
class _Draft:
    upload: Upload | None = None
    directed: bool | None = None  # None follows the file
    changing: bool = True  # if the file has times
    failure: tuple[Upload, Exception] | None = None  # so that a bad file is read only once

    def set_options(self, options: dict[str, object]) -> None:
        self.upload = self.upload and self.upload.with_options(options)


def _draft() -> _Draft:
    if _DRAFT not in st.session_state:
        now = SCENARIO.value
        found = _Draft(now.upload, now.directed, now.step_length > 0) if now.upload else _Draft()
        st.session_state[_DRAFT] = found
    draft: _Draft = st.session_state[_DRAFT]
    return draft


def _close() -> None:
    dialogs.close()
    st.session_state.pop(_DRAFT, None)


def _take(upload: Upload | None) -> None:
    if upload is not None:
        st.session_state[_DRAFT] = _Draft(upload)


def _take_pasted() -> None:
    if text := st.session_state[_PASTED].strip("\n"):
        _take(Upload("pasted-edges.txt", text.encode(errors="replace"), ReadOptions(), FILE_LIMITS))


@st.dialog("Your own network", width="large", on_dismiss=_close)
def dialog() -> None:
    draft, (way_in, understood) = _draft(), st.columns(2, gap="medium")
    with way_in:
        file_input("Upload a file", _FILE, _take)
        st.text_area(
            "Or paste edges, one on each line",
            placeholder="Ann, Bob\nBob, Cy\nCy, Ann",
            height=100,
            key=_PASTED,
            on_change=_take_pasted,
            persist_state="session",
        )
        st.button("Read the pasted edges", on_click=_take_pasted)
        st.caption(
            "Contact, edge or adjacency lists and matrices, as text, xlsx, Parquet, npy, npz or "
            "mat; GraphML, GEXF, GML, Pajek, DL, LGL, TGF or JSON; plain or packed; up to "
            f"{FILE_LIMITS.edges:,} edges. Only you can see it. A node table goes in the sidebar, "
            "under Weights and node table."
        )
    with understood, st.container(gap="xsmall"):
        if draft.upload is None:
            st.info("What is understood from your file will show here, before anything changes.")
            return
        st.markdown(f"**{plain(draft.upload.name)}**")
        proposal = _proposal(draft, draft.upload)
        _switches(draft, draft.upload)
        if st.button("Use this network", type="primary", disabled=proposal is None) and proposal:
            SCENARIO.update(lambda old: _adopted(old, proposal))
            _close()
            st.rerun()
    with way_in:
        _reading_options(draft, draft.upload)


def _adopted(old: Scenario, proposal: Scenario) -> Scenario:
    """A corrected file, or the same one read in another way, keeps its settings if they fit."""
    before, file = old.upload, proposal.upload
    if not (before and file and (before.name == file.name or before.content == file.content)):
        return old.moved_to(proposal)
    same = replace(
        old,
        upload=file,
        directed=proposal.directed,
        step_length=proposal.step_length,
        start_time=old.start_time if proposal.step_length else "",
    )
    try:
        same.problem()
    except InputError as error:
        if old.node_table or old.columns or old.contacts:
            complain(f"The weights and node table were left out, since they no longer fit. {error}")
        return old.moved_to(proposal)
    return same


def _proposal(draft: _Draft, upload: Upload) -> Scenario | None:
    """Shows the report, or else the question or the error."""
    try:
        if draft.failure and draft.failure[0] is upload:
            raise draft.failure[1]
        directed = _listing(draft, upload).is_directed if draft.directed is None else draft.directed
        length = 0.0
        if draft.changing and upload.has_times:
            now = SCENARIO.value
            length = (now.upload is upload and now.step_length) or upload.usual_step_length()
        proposal = Scenario(UPLOAD, directed=directed, upload=upload, step_length=length)
        with st.spinner("Building the network…"):
            report = proposal.load().network.report
    except AmbiguityError as error:
        ask(error, f"upload {upload.digest}", draft.set_options, upload)
    except (InputError, LimitError) as error:
        show_error(error)
    else:
        if report:
            _show_report(report)
        return proposal
    return None


def _listing(draft: _Draft, upload: Upload) -> Listing:
    if upload.is_read:
        return upload.listing()
    slot, cost = st.empty(), reading_cost(upload)
    try:
        with BUDGET.reserve(cost, 1, lambda done: slot.progress(done, "Reading…")) as progress:
            upload.listing(progress)
        return upload_room.admit(upload).listing()
    except (InputError, LimitError) as error:
        upload.kept.clear()
        draft.failure = upload, error
        raise
    finally:
        slot.empty()


def _show_report(report: Report) -> None:
    facts(report.facts())
    if report.warnings:
        st.warning(plain(" ".join(report.warnings)))
    if notes := [note for note in report.notes if note not in report.warnings]:
        st.caption(plain(" ".join(notes)))


def _switches(draft: _Draft, upload: Upload) -> None:
    listing, tag = upload.listing() if upload.is_read else None, upload.digest[:12]
    if listing is not None:
        with st.container(horizontal=True):
            shown = listing.is_directed if draft.directed is None else draft.directed
            st.toggle(
                "Directed",
                shown,
                key=f"directed {tag}",
                on_change=setattr,
                args=(draft, "directed", not shown),
            )
            weight = weight_column(listing.edge_columns)
            if weight is not None and (as_floats(listing.edge_columns[weight]) == 0).any():
                drops = upload.options.zeros == "drop"
                st.toggle(
                    "Drop weight 0",
                    drops,
                    key=f"zeros {tag}",
                    on_change=draft.set_options,
                    args=({"zeros": None if drops else "drop"},),
                )
            if upload.has_times:
                st.toggle(
                    "Changes in time",
                    draft.changing,
                    key=f"changing {tag}",
                    on_change=setattr,
                    args=(draft, "changing", not draft.changing),
                )


def _reading_options(draft: _Draft, upload: Upload) -> None:
    listing, options = upload.listing() if upload.is_read else None, dict(_OPTIONS)
    if listing is not None and listing.edge_columns:
        options["repeats"] = "Repeats", REPEATS
        options["time"] = "Time column", {name: name for name in listing.edge_columns}
        options["until"] = "End time column", options["time"][1]
    if listing is not None and listing.end_names:
        names = upload.excerpt.names[:8] if upload.excerpt else []
        pairs = {(a, b): f"{a} → {b}" for a in names for b in names if a != b}
        options = {"ends": ("Ends", pairs)} | options | {"blanks": ("Rows without an end", BLANKS)}
    with st.expander("Read it differently"):
        areas = st.columns(3)
        for place, (name, (label, titles)) in enumerate(options.items()):
            with areas[place % 3]:
                _option(draft, upload, name, label, titles)
        if upload.options.given():
            forget = dict.fromkeys(upload.options.given())
            st.button("Forget my answers", on_click=draft.set_options, args=(forget,))


def _in_words(value: object) -> str:
    """An answer that is not on offer here, such as ends by their positions."""
    if not isinstance(value, tuple):
        return str(value)
    ends = (end if isinstance(end, tuple) else [end] for end in value)
    return " → ".join(
        " + ".join(part if isinstance(part, str) else f"column {part + 1}" for part in end)
        for end in ends
    )


def _option(draft: _Draft, upload: Upload, name: str, label: str, titles: dict[Any, str]) -> None:
    value, key = getattr(upload.options, name), f"{name} {upload.digest[:12]}"
    titles = {None: "Must agree" if name == "repeats" else "As detected", **titles}
    titles.setdefault(value, _in_words(value))
    st.selectbox(
        label,
        list(titles),
        list(titles).index(value),
        titles.__getitem__,
        key=key,
        on_change=lambda: draft.set_options({name: st.session_state[key]}),
    )
