"""The dialog for a user's own network. The scenario changes only when a file has been read."""

from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from dmpviz.base.errors import AmbiguityError, InputError, LimitError
from dmpviz.networks.catalogue import UPLOAD
from dmpviz.networks.network import Network
from dmpviz.reading.edge_roles import (
    SHARED,
    TITLES,
    edge_excerpt,
    lack_in,
    of_one_kind,
    options_for,
)
from dmpviz.reading.excerpt import Excerpt, Roles
from dmpviz.reading.listing import Listing
from dmpviz.reading.options import ReadOptions
from dmpviz.reading.upload import Upload
from dmpviz.scenario.value import Scenario
from dmpviz.ui.parts.file_input import file_input
from dmpviz.ui.parts.refusals import ask, reading_cost
from dmpviz.ui.parts.table_view import show_guesses, table_view
from dmpviz.ui.server import upload_room
from dmpviz.ui.server.limits import BUDGET, FILE_LIMITS
from dmpviz.ui.session import dialogs
from dmpviz.ui.session.address import complain
from dmpviz.ui.session.messages import facts, plain, show_error
from dmpviz.ui.session.shared_scenario import SCENARIO
from dmpviz.ui.sidebar.reading_options import reading_options
from dmpviz.views.thumbnail import thumbnail

_DRAFT, _FILE, _PASTED = "upload draft", "network upload", "pasted edges"


@dataclass
class _Draft:
    upload: Upload | None = None
    directed: bool | None = None  # None follows the file
    changing: bool = True  # if the file has times
    failure: tuple[Upload, Exception] | None = None  # so that a bad file is read only once
    roles: Roles | None = None  # while the visitor has not yet chosen enough of them

    def set_options(self, options: dict[str, object]) -> None:
        self.upload, self.roles = self.upload and self.upload.with_options(options), None

    def assign(self, as_read: Excerpt, roles: Roles) -> None:
        if lack_in(roles := of_one_kind(self.roles or as_read.roles, roles)):
            self.roles = roles
            return
        self.set_options(options := options_for(as_read, roles))
        if "time" in options:
            self.changing = options["time"] is not None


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
    draft, (table, network) = _draft(), st.columns([13, 8], gap="medium")
    with table, st.container(gap="xsmall"):
        file_input("Upload a file", _FILE, _take, label_visibility="collapsed")
        if (upload := draft.upload) is None:
            _paste_box()
            network.info("Your table and its network will show here, before anything changes.")
            return
    with network:
        st.markdown(f"**{plain(upload.name)}**")
        proposal = _proposal(draft, upload)
    with table, st.container(gap="xsmall"):
        _table(draft, upload)
        if proposal and not draft.roles and (report := proposal.load().network.report):
            show_guesses(report.guesses, "edges", draft.set_options)
            if report.other_warnings:
                st.warning(plain(" ".join(report.other_warnings)))
        with st.container(horizontal=True):
            with st.popover("Paste edges"), st.container(width=460):
                _paste_box()
            reading_options(upload, draft.set_options)
    with network, st.container(gap="xsmall"):
        if proposal and not draft.roles:
            _show_network(proposal.load().network)
        _switches(draft, upload)
        is_ready = proposal is not None and not draft.roles
        if st.button("Use this network", type="primary", disabled=not is_ready) and proposal:
            SCENARIO.update(lambda old: _adopted(old, proposal))
            _close()
            st.rerun()


def _paste_box() -> None:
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


def _table(draft: _Draft, upload: Upload) -> None:
    try:
        as_read = edge_excerpt(upload, draft.changing)
    except InputError:  # a column of times is wrong, as the dialog says
        as_read = upload.excerpt
    if as_read is None:
        return
    shown = replace(as_read, roles=draft.roles, guessed=()) if draft.roles else as_read
    table_view(shown, TITLES, "edges", partial(draft.assign, as_read), SHARED, "A value")
    if draft.roles:
        st.info(lack_in(draft.roles))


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
    """Without one, it shows the question or the error."""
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
            proposal.load()
    except AmbiguityError as error:
        ask(error, f"upload {upload.digest}", draft.set_options, upload)
    except (InputError, LimitError) as error:
        show_error(error)
    else:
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
        upload.kept.pop("listing", None)
        draft.failure = upload, error
        raise
    finally:
        slot.empty()


def _show_network(network: Network) -> None:
    st.image(thumbnail(network))
    if report := network.report:
        facts(report.summary())
        if notes := [note for note in report.notes if note not in report.warnings]:
            st.caption(plain(" ".join(notes)))


def _switches(draft: _Draft, upload: Upload) -> None:
    if not upload.is_read:
        return
    shown = upload.listing().is_directed if draft.directed is None else draft.directed
    switches = {"directed": ("Directed", shown)}
    if upload.has_times:
        switches["changing"] = "Changes in time", draft.changing
    with st.container(horizontal=True):
        for name, (label, is_on) in switches.items():
            st.session_state[key := f"upload is {name}"] = is_on
            st.toggle(label, key=key, on_change=setattr, args=(draft, name, not is_on))
