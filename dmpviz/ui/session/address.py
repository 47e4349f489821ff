"""Settings as frozen values, kept in the session and mirrored in the address bar.

Streamlit's own ``bind="query-params"`` drops a bad field without a word, writes display titles
instead of stable names, and leaves out defaults. None of that suits a link meant to last.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import streamlit as st

from dmpviz.base.errors import InputError, LimitError
from dmpviz.scenario.link import Fields, Query
from dmpviz.ui.session.messages import show_error
from dmpviz.ui.session.moves import Change, moves
from dmpviz.ui.session.page_frame import PAGE_KEY

T = TypeVar("T")


@dataclass
class _Address:
    query: Query | None = None  # as last written
    edited: bool = False
    seen_on: dict[str, object] = field(default_factory=dict)  # each control's last page
    complaint: str = ""
    complained_at: Query | None = None


def _address() -> _Address:
    address: _Address = st.session_state.setdefault("address", _Address())
    return address


def _values() -> dict[str, Any]:
    """Apart from the widgets' keys, so that no name can clash with one."""
    values: dict[str, Any] = st.session_state.setdefault("settings", {})
    return values


def complain(message: str) -> None:
    """Shown at the top of the page, until the next change."""
    _address().complaint, _address().complained_at = message, None


def all_settings() -> dict[str, Any]:
    """A copy, by name, of those that have been set."""
    return dict(_values())


class Binding(dict[str, Any]):
    """A widget's arguments. Our own slider also uses what they were made from."""

    def __init__(self, key: str, setting: "Setting[Any]", change: Change) -> None:
        def on_change() -> None:
            setting.update(lambda value: change(value, st.session_state[key]))

        super().__init__(key=key, on_change=on_change)
        self.setting, self.change = setting, change


@dataclass(frozen=True)
class Setting(Generic[T]):
    """One value for each visitor. ``check`` raises `InputError` for what the app does not allow."""

    name: str
    default: T
    check: Callable[[T], T] = lambda value: value

    @property
    def value(self) -> T:
        value: T = _values().get(self.name, self.default)
        return value

    def set(self, value: T) -> None:
        _values()[self.name] = self.check(value)

    def update(self, change: Callable[[T], T]) -> None:
        """For callbacks. A refused change leaves the value as it was, and is explained."""
        moves().take()  # a slider was let go before this, though its callback may come later
        _address().edited = True
        complain("")
        try:
            self.set(change(self.value))
        except (InputError, LimitError) as error:
            complain(str(error))

    def control(self, key: str, shown: object, change: Callable[[T, Any], T]) -> Binding:
        """Arguments that make a widget show ``shown`` and apply ``change`` when it is moved."""
        # Setting an equal value would snap back a slider that is still being dragged. On another
        # page, though, the browser has a new widget, which learns its value only if it is set.
        seen_on, page = _address().seen_on, st.session_state.get(PAGE_KEY)
        if (
            key not in st.session_state
            or st.session_state[key] != shown
            or seen_on.get(key) != page
        ):
            st.session_state[key], seen_on[key] = shown, page
        return Binding(key, self, change)


def sync_address(
    read: Callable[[Fields], list[tuple[Setting[Any], Any]]], write: Callable[[], Query]
) -> None:
    """Open the address if it is new, and otherwise write the settings to it.

    ``read`` says which values the fields give to which settings. All are set, or none.
    """
    address, notices = _address(), st.container()
    query = {name: st.query_params.get_all(name) for name in st.query_params}
    # During quick edits the browser can report an address that is already out of date.
    if query and query != address.query and not address.edited:
        try:
            fields = Fields(query)
            changes = [(setting, setting.check(value)) for setting, value in read(fields)]
            fields.finish()
        except InputError as error:
            with notices:  # the address stays as it is, so that it can be mended
                show_error(f"This link was not opened, so other settings are on show. {error}")
            return
        for setting, value in changes:
            setting.set(value)
    if moves().has_ended:  # so that a drag writes the address once
        address.query = write()
        if address.query != query:
            st.query_params.from_dict(address.query)
    address.edited, address.complained_at = False, address.complained_at or address.query
    if address.complained_at != address.query:
        complain("")
    if address.complaint:
        with notices, st.container(horizontal=True, vertical_alignment="center"):
            show_error(address.complaint)
            st.button("Dismiss", on_click=complain, args=("",))
