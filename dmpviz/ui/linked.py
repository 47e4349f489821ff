"""A page's settings: one frozen value, kept in the session and mirrored in the address bar.

Streamlit's own ``bind="query-params"`` drops a bad field without a word, writes display titles
instead of stable names, and leaves out defaults. None of that suits a link meant to last.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import streamlit as st

from dmpviz.errors import InputError
from dmpviz.links import Query
from dmpviz.ui.chrome import show_error

T = TypeVar("T")


@dataclass
class _Held(Generic[T]):
    value: T
    address: Query | None = None  # as last read or written
    edited: bool = False
    complaint: str = ""


@dataclass(frozen=True)
class Linked(Generic[T]):
    name: str
    read: Callable[[Query], T]  # raises InputError, and gives the defaults for an empty query
    write: Callable[[T], Query]

    @property
    def _held(self) -> _Held[T]:
        if self.name not in st.session_state:
            st.session_state[self.name] = _Held(self.read({}))
        held: _Held[T] = st.session_state[self.name]
        return held

    @property
    def value(self) -> T:
        return self._held.value

    def update(self, change: Callable[[T], T]) -> None:
        """For callbacks. A refused change leaves the settings as they were."""
        held = self._held
        held.edited = True
        try:
            held.value, held.complaint = change(held.value), ""
        except InputError as error:
            held.complaint = str(error)

    def sync(self) -> T:
        """Call once, at the top of the page."""
        held = self._held
        address = {name: st.query_params.get_all(name) for name in st.query_params}
        # During quick edits the browser can report an address that is already out of date.
        if address and address != held.address and not held.edited:
            try:
                held.value = self.read(address)
            except InputError as error:
                # The address stays as it is, so that it can be mended.
                show_error(f"This link was not opened. {error}")
                return held.value
        held.address = self.write(held.value)
        if held.address != address:
            st.query_params.from_dict(held.address)
        held.edited = False
        if held.complaint:
            show_error(held.complaint)
            held.complaint = ""
        return held.value

    def control(self, key: str, shown: object, change: Callable[[T, Any], T]) -> dict[str, Any]:
        """Arguments that make a widget show ``shown`` and apply ``change`` when it is moved."""
        # Setting an equal value would snap back a slider that is still being dragged.
        if key not in st.session_state or st.session_state[key] != shown:
            st.session_state[key] = shown
        return {
            "key": key,
            "on_change": lambda: self.update(lambda value: change(value, st.session_state[key])),
        }
