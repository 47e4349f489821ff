"""One visitor's moves of sliders, from the browser to their settings.

The browser numbers its moves, and reports ``values``: for each slider that it has moved, the number
of its last move and its value. So a report that comes late, or twice, does no harm.
"""

import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

if TYPE_CHECKING:
    from dmpviz.ui.session.address import Setting

Change = Callable[[Any, Any], Any]  # from a setting's value and a control's, to the setting's next


def is_report(value: object) -> bool:
    if not (isinstance(value, dict) and isinstance(values := value.get("values"), dict)):
        return False
    are_pairs = all(isinstance(each, list) and len(each) == 2 for each in values.values())
    return are_pairs and all(
        type(number) is int for number in (value.get("move"), *(n for n, _ in values.values()))
    )


@dataclass(eq=False)
class Moves:
    ticket: str = field(default_factory=secrets.token_urlsafe)  # a secret, that names this visitor
    last: int = 0  # the last move that changed the settings
    has_ended: bool = True
    sliders: dict[str, tuple["Setting[Any]", Change]] = field(default_factory=dict)
    reporters: set[str] = field(default_factory=set)  # the keys of the sliders' components

    def changes(
        self, report: dict[str, Any], after: int
    ) -> Iterator[tuple["Setting[Any]", Callable[[Any], Any]]]:
        """What a report does to each setting, in the order of its moves."""
        for name, (number, value) in sorted(report["values"].items(), key=lambda item: item[1][0]):
            if number > after and name in self.sliders:
                setting, change = self.sliders[name]
                yield setting, partial(_changed, change, value)

    def take(self) -> None:
        """Apply what the sliders have reported for this run, unless that is done."""
        states = (st.session_state.get(key) or {} for key in self.reporters)
        reports = [state["change"] for state in states if is_report(state.get("change"))]
        ours = [report for report in reports if report.get("ticket") == self.ticket]
        report = max(ours, key=lambda report: report["move"], default=None)
        if report is None or report["move"] < self.last:
            return
        after, self.last = self.last, report["move"]
        self.has_ended = report.get("stage") == "ended" or (self.has_ended and after == self.last)
        for setting, change in self.changes(report, after):
            setting.update(change)


def _changed(change: Change, value: object, old: object) -> object:
    return change(old, value)


def moves() -> Moves:
    if "moves" not in st.session_state:
        st.session_state["moves"] = Moves()
    found: Moves = st.session_state["moves"]
    return found
